import { checkString } from '../core/arguments.ts';
import { fillSecret } from '../secret/lend.ts';
import type { Secret } from '../secret/secret.ts';
import { checkReading, takeIn } from './intake.ts';
import { cancelled, LineEditor } from './line-editor.ts';
import type { ReadOptions } from './options.ts';
import { quietly } from './system-error.ts';
import { type Terminal, withRawTerminal } from './terminal.ts';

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
 * several lines, or as the codec does.
 */
export function promptSecret(prompt: string, options?: ReadOptions): Secret {
  return converse(checkString(prompt, 'prompt'), options, false);
}

/** For the command: as {@link promptSecret}, but all the lines of one paste are kept, joined by line feeds. */
export function promptLines(prompt: string): Secret {
  return converse(prompt, undefined, true);
}
