// Asks for a secret. In raw mode a terminal leaves line editing to the program, and here it is done in secret memory.

import { checkString } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import { cellOf } from '../secret/registry.ts';
import { truncate } from '../secret/resize.ts';
import type { Secret } from '../secret/secret.ts';
import { appendInto, fillSecret } from '../secret/trusted.ts';
import { checkReading, pastLimit, type ReadOptions, takeIn } from './intake.ts';
import { quietly } from './system-error.ts';
import { type Terminal, withRawTerminal } from './terminal.ts';

const CONTROL_C = 0x03;
const CONTROL_D = 0x04;
const BACKSPACE = 0x08;
const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const CONTROL_U = 0x15;
const CONTROL_W = 0x17;
const ESCAPE = 0x1b;
const CONTROL_BACKSLASH = 0x1c;
const SPACE = 0x20;
const DELETE = 0x7f;
const LEFT_BRACKET = 0x5b;
const LETTER_O = 0x4f;

function cancelled(): HardbytesError {
  return new HardbytesError('cancelled', 'the prompt was cancelled before Enter was pressed');
}

/** The length of `line` without its last UTF-8 character, or without its last byte if it is not UTF-8. */
function withoutCharacter(line: Uint8Array): number {
  let start = line.length - 1;
  while (start > 0 && line.length - start < 4 && line[start] >> 6 === 0b10) start--;
  const announced = Math.clz32(~line[start] << 24);
  return announced === line.length - start ? start : Math.max(line.length - 1, 0);
}

function withoutWord(line: Uint8Array): number {
  let length = line.length;
  while (length > 0 && line[length - 1] <= SPACE) length--;
  while (length > 0 && line[length - 1] > SPACE) length--;
  return length;
}

/** Applies keys to `line`, one byte at a time, so that it does not matter where reads cut them. */
export class LineEditor {
  /** Whether Enter was pressed. */
  ended = false;
  readonly #line: Secret;
  readonly #limit: number;
  /** How far into an escape sequence the input is (ECMA-48, 5.4): arrows, function keys, the marks of a paste. */
  #escape: 'outside' | 'begun' | 'inside' = 'outside';
  #problem: HardbytesError | undefined;
  readonly #severalLines: boolean;
  /** The line ends since the last character, which are kept only if another follows. */
  #breaks = 1;
  #previous = 0;

  /** With `severalLines`, what follows the first Enter is kept, with a line feed for each line end. */
  constructor(line: Secret, limit: number, severalLines = false) {
    this.#severalLines = severalLines;
    this.#line = line;
    this.#limit = limit;
  }

  /** Throws `cancelled`. Other errors wait for `finish`, so that the rest of a paste does not reach the shell. */
  press(key: number): void {
    if (this.#skips(key)) return;
    if (this.ended) this.#pressAfterEnd(key);
    else if (key === TAB || (key >= SPACE && key !== DELETE)) this.#type(key);
    else this.#control(key);
    this.#previous = key === RETURN ? RETURN : 0;
  }

  /** Throws `too-long` or `invalid-format` if the line is not all that was entered. */
  finish(): void {
    if (this.#problem !== undefined) throw this.#problem;
  }

  #skips(key: number): boolean {
    const state = this.#escape;
    this.#escape = key === ESCAPE ? 'begun' : 'outside';
    if (state === 'outside' || key < SPACE || key >= DELETE) return key === ESCAPE;
    if (state === 'begun' && key !== LEFT_BRACKET && key !== LETTER_O) return false;
    // Parameters lie under 0x40. The Linux console sends F1 as ESC [ [ A.
    if (state === 'begun' || key < 0x40 || key === LEFT_BRACKET) this.#escape = 'inside';
    return true;
  }

  #type(key: number): void {
    if (this.#line.length < this.#limit) appendInto(this.#line, 1, (tail) => tail.fill(key).length);
    else this.#problem ??= pastLimit(this.#limit);
  }

  #control(key: number): void {
    if (key === RETURN || key === LINE_FEED) this.ended = true;
    else if (key === BACKSPACE || key === DELETE) this.#erase(withoutCharacter);
    else if (key === CONTROL_W) this.#erase(withoutWord);
    else if (key === CONTROL_C || key === CONTROL_BACKSLASH) throw cancelled();
    else if (key === CONTROL_D && this.#line.length === 0) throw cancelled();
    else if (key === CONTROL_U) {
      truncate(cellOf(this.#line), 0);
      this.#problem = undefined;
    }
  }

  #pressAfterEnd(key: number): void {
    if (key === RETURN || (key === LINE_FEED && this.#previous !== RETURN)) this.#breaks++;
    else if (this.#severalLines && (key === TAB || (key >= SPACE && key !== DELETE))) {
      for (; this.#breaks > 0; this.#breaks--) this.#type(LINE_FEED);
      this.#type(key);
    } else if (key > SPACE) {
      this.#problem ??= new HardbytesError(
        'invalid-format',
        'more than one line was pasted: enter one line, or read the secret from a file',
      );
    }
  }

  #erase(shorten: (line: Uint8Array) => number): void {
    truncate(cellOf(this.#line), cellOf(this.#line).trust('read', shorten));
  }
}

const KEYS_AT_ONCE = 256;

function readLine(terminal: Terminal, editor: LineEditor, keys: Uint8Array): void {
  for (;;) {
    const count = editor.ended ? terminal.readWaiting(keys) : terminal.read(keys);
    if (count === 0) break;
    for (let i = 0; i < count; i++) editor.press(keys[i]);
  }
  if (!editor.ended) throw cancelled();
  editor.finish();
}

function ask(terminal: Terminal, prompt: string, editor: LineEditor, keys: Uint8Array): void {
  try {
    terminal.write(prompt);
    readLine(terminal, editor, keys);
  } catch (error) {
    // Whatever is left unread would go to the next reader, which is often a shell with a history file.
    quietly(() => {
      while (terminal.readWaiting(keys) > 0);
    });
    throw error;
  } finally {
    quietly(() => terminal.write('\n'));
  }
}

function converse(prompt: string, options: ReadOptions | undefined, severalLines: boolean): Secret {
  const reading = checkReading(options, ['codec', 'text', 'memory', 'limit']);
  return takeIn(reading, (line) => {
    const editor = new LineEditor(line, reading.limit, severalLines);
    const listen = (keys: Uint8Array): void =>
      withRawTerminal((terminal) => ask(terminal, prompt, editor, keys));
    fillSecret(KEYS_AT_ONCE, listen, { memory: reading.memory }).wipe();
  });
}

/**
 * Shows `prompt` on the process's terminal, and reads one line into secret memory without echo and without making
 * a string. Blocks until Enter, and restores the terminal. Throws `cancelled` for Ctrl-C, Ctrl-D on an empty line
 * or a hang-up, `unsupported` where there is no terminal, `too-long` past `limit`, `invalid-format` for a paste of
 * several lines, or as the codec does. On Windows it gives UTF-8 whatever the code page, and needs `koffi`.
 *
 * @example
 * ```ts
 * import { promptSecret } from 'hardbytes/io';
 *
 * if (process.stdin.isTTY) {
 *   const passphrase = promptSecret('Passphrase: ');
 *   console.log(passphrase.length); // its length in bytes
 *   passphrase.wipe();
 * }
 * ```
 */
export function promptSecret(prompt: string, options?: ReadOptions): Secret {
  return converse(checkString(prompt, 'prompt'), options, false);
}

/** For the command: as {@link promptSecret}, but all the lines of one paste are kept, joined by line feeds. */
export function promptLines(prompt: string, options?: ReadOptions): Secret {
  return converse(prompt, options, true);
}
