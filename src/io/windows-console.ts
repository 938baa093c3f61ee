// The Windows console, which holds UTF-16. Read or written as a file, it converts through a code page, and turns what
// that lacks into "?" or a look-alike: two passphrases would become one. Code page 65001 is no way out, since many
// consoles then read all but ASCII as zeros. So input comes from the wide calls of consoleapi.h, through koffi.

import { constants, openSync } from 'node:fs';
import { isatty, WriteStream } from 'node:tty';
import { allocatePinned } from '../core/allocate.ts';
import { HardbytesError } from '../core/errors.ts';
import { rethrowOverflow } from '../core/stack.ts';
import { loadKoffi } from '../guarded/koffi.ts';
import type { Bind } from '../guarded/platform.ts';
import { BROKEN, putUtf8 } from '../reader/encoding.ts';
import { ioFailure, system } from './system-error.ts';

const CONTROL_D = 0x04;
const LINE_FEED = 0x0a;
const CONTROL_Z = 0x1a;
const ESCAPE = 0x1b;

const GENERIC_READ_WRITE = 0xc000_0000;
const SHARE_READ_WRITE = 3;
const OPEN_EXISTING = 3;
const INVALID_HANDLE = -1;

/** The modes in which the console itself acts on Ctrl-C, edits lines, echoes, and sends keys as escape sequences. */
const COOKED_MODES = 0x1 | 0x2 | 0x4 | 0x200;

/** An INPUT_RECORD, and the places of its fields in 16-bit words. */
const RECORD_SIZE = 20;
const FIELD = { type: 0, down: 2, repeats: 4, key: 5, unit: 7 } as const;
const KEY_EVENT = 1;
const ALT_KEY = 0x12;

/** A paste reaches the console in bursts, through another process. This long a silence means that it is over. */
const SETTLE_MS = 100;

/** Stands for a code unit when there is none. */
const NONE = -1;

/** Whether `fd` is a Windows console, which must not be read or written as a file. */
export function isConsole(fd: number): boolean {
  return process.platform === 'win32' && isatty(fd);
}

type Call = (...args: unknown[]) => number;

/** The input of the process's console. Each call but `waitFor` gives 0 for a failure. */
export type ConsoleInput = Readonly<
  Record<'getMode' | 'setMode' | 'readText' | 'readRecords' | 'waitFor' | 'close', Call>
>;

/** Throws `unsupported` if the process has no console. */
export function openInput(bind: Bind): ConsoleInput {
  const handle = bind(
    'intptr_t __stdcall CreateFileW(str16 name, uint32_t access, uint32_t share, void *security, uint32_t how, uint32_t flags, void *like)',
  )('CONIN$', GENERIC_READ_WRITE, SHARE_READ_WRITE, null, OPEN_EXISTING, 0, null);
  if (handle === INVALID_HANDLE) {
    throw new HardbytesError(
      'unsupported',
      'there is no console to ask on: read the secret from a file or a pipe',
    );
  }
  const onHandle = (name: string, parameters: string): Call =>
    bind(`int __stdcall ${name}(intptr_t handle${parameters})`).bind(undefined, handle);
  return {
    getMode: onHandle('GetConsoleMode', ', _Out_ uint32_t *mode'),
    setMode: onHandle('SetConsoleMode', ', uint32_t mode'),
    readText: onHandle('ReadConsoleW', ', void *units, uint32_t room, _Out_ uint32_t *count, void *control'),
    readRecords: onHandle('ReadConsoleInputW', ', void *records, uint32_t room, _Out_ uint32_t *count'),
    waitFor: onHandle('WaitForSingleObject', ', uint32_t milliseconds'),
    close: onHandle('CloseHandle', ''),
  };
}

function kernel32(): Bind {
  try {
    const library = loadKoffi().load('kernel32.dll');
    return ((prototype) => library.func(prototype)) as Bind;
  } catch (error) {
    rethrowOverflow(error);
    const message =
      'the Windows console cannot be read exactly without the optional dependency koffi: run npm install koffi, or use a file or a pipe';
    throw Object.assign(new HardbytesError('unsupported', message), { cause: error });
  }
}

function lostCharacter(): HardbytesError {
  return new HardbytesError(
    'invalid-character',
    'the console could not pass on a character that was entered: use Windows Terminal, or a file or a pipe',
  );
}

/** Turns UTF-16 into UTF-8 a unit at a time, and keeps a character's bytes only until they are taken. */
class Utf8Queue {
  /** Whether half a surrogate pair came, or U+FFFD, which a console puts for what it could not convert. */
  damaged = false;
  readonly #bytes = allocatePinned(4);
  #start = 0;
  #end = 0;
  #high = 0;

  get empty(): boolean {
    return this.#start === this.#end;
  }

  /** The queue must be empty. */
  put(unit: number): void {
    const high = this.#high;
    const isLow = unit >> 10 === 0x37;
    this.#high = unit >> 10 === 0x36 ? unit : 0;
    if (isLow !== (high !== 0) || unit === BROKEN) this.damaged = true;
    if (this.#high !== 0) return;
    const point = isLow ? 0x10000 + ((high & 0x3ff) << 10) + (unit & 0x3ff) : unit;
    this.#start = 0;
    this.#end = putUtf8(point, this.#bytes, 0);
  }

  /** Moves what fits to the start of `into`, and returns the count. */
  take(into: Uint8Array): number {
    let count = 0;
    while (count < into.length && !this.empty) {
      into[count++] = this.#bytes[this.#start];
      this.#bytes[this.#start++] = 0;
    }
    return count;
  }

  clear(): void {
    this.#bytes.fill(0);
    this.#start = this.#end = this.#high = 0;
    this.damaged = false;
  }
}

/** Keys as they are pressed, in UTF-8, without echo. `end` restores the console. */
export class KeyReader {
  readonly #input: ConsoleInput;
  readonly #mode = [0];
  readonly #queue = new Utf8Queue();
  readonly #record = new Uint16Array(allocatePinned(RECORD_SIZE).buffer);

  constructor(input: ConsoleInput = openInput(kernel32())) {
    this.#input = input;
    if (input.getMode(this.#mode) === 0 || input.setMode((this.#mode[0] & ~COOKED_MODES) >>> 0) === 0) {
      input.close();
      throw ioFailure('turn off the echo', { code: 'EIO' });
    }
  }

  /** Gives the count of bytes: 0 if the console has gone or, unless `patient`, if no key is just arriving. */
  read(into: Uint8Array, patient: boolean): number {
    while (this.#queue.empty) {
      const unit = this.#nextUnit(patient);
      if (unit === NONE) return 0;
      // Ctrl-Z is to Windows what Ctrl-D is elsewhere.
      this.#queue.put(unit === CONTROL_Z ? CONTROL_D : unit);
    }
    return this.#queue.take(into);
  }

  /** Throws `invalid-character` if what was read is not what was entered. It waits till now, so as to drain a paste. */
  check(): void {
    if (this.#queue.damaged) throw lostCharacter();
  }

  end(): void {
    this.#record.fill(0);
    this.#queue.clear();
    this.#input.setMode(this.#mode[0]);
    this.#input.close();
  }

  #nextUnit(patient: boolean): number {
    const record = this.#record;
    while (record[FIELD.repeats] === 0) {
      if (!patient && this.#input.waitFor(SETTLE_MS) !== 0) return NONE;
      record.fill(0);
      if (this.#input.readRecords(record, 1, [0]) === 0) return NONE;
      // A character that is not on the keyboard comes when Alt is released, whether it was typed by number or pasted.
      const typed = record[FIELD.down] !== 0 || record[FIELD.key] === ALT_KEY;
      const counts = record[FIELD.type] === KEY_EVENT && typed && record[FIELD.unit] !== 0;
      record[FIELD.repeats] = counts ? Math.max(record[FIELD.repeats], 1) : 0;
    }
    record[FIELD.repeats]--;
    return record[FIELD.unit];
  }
}

/** Lines as the console edits and echoes them, in UTF-8. Ctrl-Z at the start of one ends the input. */
export class LineReader {
  readonly #input: ConsoleInput;
  readonly #queue = new Utf8Queue();
  readonly #unit = new Uint16Array(allocatePinned(2).buffer);
  #atLineStart = true;

  constructor(input: ConsoleInput = openInput(kernel32())) {
    this.#input = input;
  }

  /** Waits for a character, and gives the count of bytes, which is 0 only at the end. */
  read(into: Uint8Array): number {
    const queue = this.#queue;
    while (queue.empty) {
      const first = this.#atLineStart;
      const unit = this.#nextUnit();
      if (first && unit === CONTROL_Z) {
        this.#skipLine();
        return 0;
      }
      queue.put(unit);
      if (queue.damaged) {
        queue.clear();
        this.#skipLine();
        throw lostCharacter();
      }
    }
    return queue.take(into);
  }

  #skipLine(): void {
    while (!this.#atLineStart) this.#nextUnit();
  }

  #nextUnit(): number {
    const count = [0];
    if (this.#input.readText(this.#unit, 1, count, null) === 0) throw ioFailure('read', { code: 'EIO' });
    // Ctrl-C ends the call with nothing read, which must not pass for the end of the input.
    if (count[0] === 0) throw new HardbytesError('cancelled', 'the input was cancelled before its end');
    const unit = this.#unit[0];
    this.#unit[0] = 0;
    this.#atLineStart = unit === LINE_FEED;
    return unit;
  }
}

let lines: LineReader | undefined;

/** As a read of a terminal elsewhere. Throws `unsupported` without koffi, `invalid-character` or `cancelled`. */
export function readConsole(into: Uint8Array): number {
  lines ??= new LineReader();
  return lines.read(into);
}

/** Whether `bytes` are ASCII without an escape sequence, which every console shows alike. It does not branch on them. */
export function isPlainAscii(bytes: Uint8Array): boolean {
  let flags = 0;
  for (let i = 0; i < bytes.length; i++) flags |= bytes[i] | (((bytes[i] ^ ESCAPE) - 1) >> 8);
  return flags >> 7 === 0;
}

let screen: WriteStream | undefined;

/**
 * Shows UTF-8. Node's stream needs no koffi, joins a character that two calls cut, and draws colours on consoles that
 * have no escape sequences. It writes before it returns, and keeps no buffer.
 */
export function writeConsole(bytes: Uint8Array): void {
  screen ??= system('write', () => new WriteStream(openSync('\\\\.\\CONOUT$', constants.O_RDWR))).on(
    'error',
    () => {},
  );
  screen.write(bytes);
  if (screen.errored) throw ioFailure('write', screen.errored);
}
