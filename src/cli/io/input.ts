// Input from a file, standard input or a prompt, read straight into the session's memory, and the bar that shows its progress.

import { closeSync, fstatSync, openSync, read } from 'node:fs';
import { invalidArgument } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';
import { readFully } from '../../io/descriptor.ts';
import { ioFailure, quietly, system, systemCode } from '../../io/system-error.ts';
import { isConsole } from '../../io/windows-console.ts';
import { placeAt } from '../../reader/plain.ts';
import type { Options } from '../arguments.ts';
import { located } from '../failure.ts';
import { END_OF_INPUT, USUAL_COLUMNS } from '../host.ts';
import type { Session } from '../session.ts';

/** Work that is over sooner shows no bar. */
const FIRST_DRAW_MS = 400;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

function amount(bytes: number): string {
  if (bytes >= 1e9) return `${(bytes / 1e9).toFixed(2)} GB`;
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(0)} MB` : `${(bytes / 1e3).toFixed(0)} kB`;
}

/** A bar where the size is known; otherwise the amount and the rate. */
export function progressLine(done: number, total: number, seconds: number): string {
  const rate = `${amount(done / seconds)}/s`;
  if (total < done || done === 0) return `${amount(done)}  ${rate}`;
  const bar = '█'.repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '░');
  const left = Math.ceil(((total - done) * seconds) / done);
  return `${bar} ${Math.floor((100 * done) / total)}%  ${amount(done)} of ${amount(total)}  ${rate}  ${left} s left`;
}

export class Progress {
  readonly #session: Session;
  readonly #total: number;
  readonly #start = Date.now();
  #next = this.#start + FIRST_DRAW_MS;
  #done = 0;
  #drawn = false;

  /** `total` is 0 if it is not known. */
  constructor(session: Session, total: number) {
    this.#session = session;
    this.#total = total;
    if (!session.watched || session.host.env.TERM === 'dumb') this.#next = Number.POSITIVE_INFINITY;
  }

  advance(count: number): void {
    this.#done += count;
    const now = Date.now();
    if (now < this.#next) return;
    this.#next = now + REDRAW_MS;
    this.#drawn = true;
    const { host } = this.#session;
    const line = progressLine(this.#done, this.#total, (now - this.#start) / 1000);
    this.#session.say(CLEAR_LINE + line.slice(0, (host.columns(host.stderr) ?? USUAL_COLUMNS) - 1));
  }

  clear(): void {
    if (this.#drawn) this.#session.say(CLEAR_LINE);
  }
}

export const PIECE = 0x1_0000;
/** The most that is held in memory at once. */
export const MAX_WHOLE = 0x100_0000;
/** Some systems let a process lock only 64 KiB, which a whole `PIECE` would take from the key itself. */
const KEY_PIECE = 0x1000;
const RETRY_MS = 4;

/** Takes bytes in pieces. It may change a piece, and must not keep it. */
export interface Sink {
  write(piece: Uint8Array): void;
  end(): void;
}

/** A sink that may return a promise, as to wait for a prompt. No more is read meanwhile. */
export interface WaitingSink {
  write(piece: Uint8Array): unknown;
  end(): unknown;
}

export interface Source {
  /** Absent or `-` for standard input. */
  readonly file: string | undefined;
  /** What to ask for, if there is no file and standard input is a terminal. */
  readonly question?: string;
  /** The answer may be a paste of several lines. */
  readonly lines?: boolean;
  /** Ask even if standard input is not a terminal, since that holds something else. */
  readonly insist?: boolean;
  /** The result appears only at the end, so a progress bar cannot run into it. */
  readonly silent?: boolean;
  /** The bytes to read at a time, if not `PIECE`. */
  readonly pieceSize?: number;
  /** Is given each full piece in turn, and tells whether the rest of the input is needless. */
  readonly suffices?: (piece: Uint8Array) => boolean;
}

/** Whether a person is to be asked for the input. */
export function isAsked({ host }: Session, file: string | undefined): boolean {
  return file === undefined && host.columns(host.stdin) !== undefined;
}

/** Throws `invalid-argument`, which names `option`, if there is nobody to ask for `what`. */
export function checkCanAsk({ host }: Session, what: string, option: string): void {
  if ([host.stdin, host.stderr].some((fd) => host.columns(fd) !== undefined)) return;
  throw invalidArgument(`there is no terminal to ask for ${what} on: pass --${option}`);
}

/** Throws `invalid-argument` if standard input is named twice among `files` and the values of `options`. */
export function checkStandardInput(
  { args }: Session,
  files: readonly string[],
  options: readonly string[],
): void {
  if ([...files, ...options.flatMap((name) => args.list(name))].filter((path) => path === '-').length > 1) {
    throw invalidArgument('two inputs cannot both come from standard input: name a file for one');
  }
}

/** With `lines`, a paste may have several. */
export async function ask(session: Session, question: string, lines = false): Promise<Uint8Array> {
  // What is typed unseen is taken for a key.
  await session.lockMemory();
  return session.take(await session.host.prompt(`${question} (hidden): `, lines, session.memory));
}

/** As `readFully`, and the event loop turns meanwhile. */
async function readInBackground(fd: number, into: Uint8Array): Promise<number> {
  let filled = 0;
  while (filled < into.length) {
    const [error, count] = await new Promise<[unknown, number]>((resolve) =>
      read(fd, into, filled, into.length - filled, null, (...result) => resolve([result[0], result[1]])),
    );
    if (error ? systemCode(error) === 'EOF' : count === 0) break;
    if (!error) filled += count;
    else if (systemCode(error) === 'EAGAIN') await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    else throw ioFailure('read', error);
  }
  return filled;
}

/** The piece of the last read, for the next. A run may read a million files, and its memory lasts until it ends. */
const sparePieces = new WeakMap<Session, Uint8Array>();

async function drain(session: Session, fd: number, source: Source, sink: WaitingSink): Promise<void> {
  const { silent, suffices, pieceSize = PIECE } = source;
  const { host, output } = session;
  if (host.columns(fd) !== undefined)
    session.note(`Type or paste, then press ${END_OF_INPUT} on an empty line.`);
  const stats = system('read', () => fstatSync(fd));
  const progress = new Progress(session, stats.isFile() ? stats.size : 0);
  const spare = sparePieces.get(session);
  const piece = spare?.length === pieceSize ? spare : session.allocate(pieceSize);
  sparePieces.delete(session);
  try {
    for (let count = pieceSize; count === pieceSize; ) {
      count = output.unfinished && !isConsole(fd) ? await readInBackground(fd, piece) : readFully(fd, piece);
      await sink.write(piece.subarray(0, count));
      if (count === pieceSize && suffices?.(piece)) break;
      if (count === pieceSize && (silent || output.columns === undefined)) progress.advance(count);
    }
  } finally {
    sparePieces.set(session, piece);
    progress.clear();
  }
}

/** Passes all the input to `sink`, and ends it. Every piece but the last is full. */
export async function pour(session: Session, source: Source, sink: WaitingSink): Promise<void> {
  const { file, question, lines, insist } = source;
  if (question !== undefined && (insist ? file === undefined : isAsked(session, file))) {
    const line = await ask(session, question, lines);
    for (let at = 0; at <= line.length; at += PIECE) await sink.write(line.subarray(at, at + PIECE));
  } else if (file === undefined || file === '-') {
    await drain(session, session.host.stdin, source, sink);
  } else {
    const fd = system('read', () => openSync(file, 'r'));
    await drain(session, fd, source, sink).finally(() => quietly(() => closeSync(fd)));
  }
  await sink.end();
}

/** A sink that holds all it gets, and hands that to `use` at the end. Throws `refusal` past `limit` bytes. */
export function gather(
  session: Session,
  limit: number,
  refusal: HardbytesError,
  use: (bytes: Uint8Array) => void,
): Sink {
  let held = session.allocate(0);
  let length = 0;
  return {
    write(piece: Uint8Array): void {
      if (length + piece.length > limit) throw refusal;
      if (length + piece.length > held.length) {
        const larger = session.allocate(Math.min(limit, 2 * length + piece.length));
        larger.set(held);
        held = larger;
      }
      held.set(piece, length);
      length += piece.length;
    },
    end: () => use(held.subarray(0, length)),
  };
}

export function tooLong(limit: number, advice: string): HardbytesError {
  return new HardbytesError('too-long', `the input exceeds the limit of ${limit} bytes: ${advice}`);
}

/** All the input, in the session's memory. Throws `too-long`. */
export async function readWhole(session: Session, source: Source, limit = MAX_WHOLE): Promise<Uint8Array> {
  let whole = session.allocate(0);
  const keep = (bytes: Uint8Array): void => {
    whole = bytes;
  };
  await pour(
    session,
    session.memory === undefined || source.suffices ? source : { ...source, pieceSize: KEY_PIECE },
    gather(session, limit, tooLong(limit, 'check that it is the right file'), keep),
  );
  return whole;
}

export const VARIABLE_OPTION: Options = {
  variable: { value: 'NAME', help: 'read this variable from a .env file' },
};

/** All the input, or the value in it that `--variable` names. Throws `too-long`, or for a value that is not there. */
export async function readSaved(session: Session, source: Source, limit = MAX_WHOLE): Promise<Uint8Array> {
  const name = session.args.text('variable');
  if (name === undefined) return readWhole(session, source, limit);
  if (!/^[\w.-]+$/.test(name))
    throw invalidArgument('--variable must be a name, such as APP_KEY, and not a value');
  const { copyValue, findVariable, valueRoom } = await import('../../reader/variable.ts');
  const file = await readWhole(session, { ...source, question: '.env lines', lines: true }, limit);
  try {
    const value = findVariable(file, name);
    const room = session.allocate(valueRoom(value));
    return room.subarray(0, copyValue(file, value, room));
  } catch (error) {
    throw located(error, (offset) => placeAt(file, offset));
  }
}
