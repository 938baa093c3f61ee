// The ways to make a cell. Each leaves nothing behind when it fails.

import { xor } from '../bytes/bitwise.ts';
import { fillRandom } from '../bytes/fill.ts';
import { checkInteger, checkLimit, checkOptions, checkString } from '../core/arguments.ts';
import type { Bytes } from '../core/bytes.ts';
import { type Codec, checkCodec, type EncodedText } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { utf8 } from '../text/utf8.ts';
import { checkBorrower, checkFilled, checkFinished } from './callbacks.ts';
import { Cell, PLAIN, type Rules, type Source } from './cell.ts';
import { lend, showTo } from './loan.ts';
import type { Memory } from './memory.ts';
import { pinnedMemory } from './pinned.ts';
import { cellOf, findCell, incomingBytes, plainBytes, prepareToRegister } from './registry.ts';
import { truncate } from './resize.ts';

/** Options of every call that makes a secret. */
export interface SecretOptions {
  /** Where the secret lives. The default is the memory of the secret that it is made from, or else `pinnedMemory()`. */
  readonly memory?: Memory | undefined;
}

/** Options of `Secret.random`. */
export interface SecretRandomOptions extends SecretOptions {
  /** Fills the view that it is lent, in place of the system's generator. It is checked as the `fill` of `create` is. */
  readonly generator?: ((view: Bytes) => unknown) | undefined;
}

/** Options of `Secret.decode`. */
export interface SecretDecodeOptions extends SecretOptions {
  /**
   * The most bytes that the secret may hold. The default is 16 MiB, or the length of the kind. Text that is far too
   * long is refused before anything is allocated.
   */
  readonly limit?: number | undefined;
}

/** Options of `secret.borrow`. */
export interface BorrowOptions {
  /** Borrows for writing, which excludes every other loan. The default is to borrow for reading. */
  readonly write?: boolean | undefined;
}

/** Options of `secret.append`. */
export interface AppendOptions {
  /** Wipes the source once it is copied, as `Secret.take` does. */
  readonly take?: boolean | undefined;
}

/** The memory that was chosen; else that of `source`, if it is a secret; else pinned. */
export function chooseMemory(memory: Memory | undefined, source?: unknown): Memory {
  return memory !== undefined ? memory : (findCell(source)?.memory ?? pinnedMemory());
}

export function memoryOption(options: SecretOptions | undefined, source?: unknown): Memory {
  return chooseMemory(checkOptions(options, ['memory']).memory, source);
}

/** Throws `not-allowed` unless the kind of `cell` opted in to `right`. */
export function checkRight(cell: Source, right: 'cloneable' | 'serializable'): void {
  if (cell.checkLive().rules[right]) return;
  throw new HardbytesError(
    'not-allowed',
    `${cell.rules.name} is not ${right}: pass { ${right}: true } to Secret.kind`,
  );
}

function wrongLength({ name, length }: Rules): HardbytesError {
  return new HardbytesError('invalid-length', `${name} must hold exactly ${length} bytes`);
}

function checkLength(rules: Rules, length: number): number {
  if (rules.length !== undefined && rules.length !== length) throw wrongLength(rules);
  return length;
}

/** Allocates a cell, runs `fill`, keeps as many bytes as that returns, and holds the result to `rules`. */
export function build(capacity: number, memory: Memory, rules: Rules, fill: (cell: Cell) => unknown): Cell {
  prepareToRegister();
  const cell = new Cell(capacity, memory);
  return cell.initialize(() => {
    const count = fill(cell);
    if (typeof count === 'number') truncate(cell, checkInteger(count, 'the count written', 0, capacity));
    checkLength(rules, cell.length);
    if (rules.text && !cell.trust('read', utf8.isValid)) {
      throw new HardbytesError('invalid-character', `${rules.name} must hold text in UTF-8`);
    }
    cell.rules = rules;
  });
}

/** A checked argument: a secret whose reading has been reported, or plain bytes. */
type Input = Source | Uint8Array;

function read<T>(input: Input, fn: (view: Uint8Array) => T): T {
  return ArrayBuffer.isView(input) ? fn(input) : input.trust('read', fn);
}

function copyOf(input: Input, memory: Memory, rules: Rules): Cell {
  // The source is lent inside, so that a failure to end its loan wipes the copy.
  return build(checkLength(rules, input.length), memory, rules, (cell) =>
    cell.trust('write', (view) => read(input, (bytes) => view.set(bytes))),
  );
}

function reported(from: Source, operation: string): Source {
  from.report('read', operation).checkFree('read');
  return from;
}

export function copied(source: unknown, options: SecretOptions | undefined, rules: Rules = PLAIN): Cell {
  const memory = memoryOption(options, source);
  const from = findCell(source);
  if (from === undefined) return copyOf(incomingBytes(source), memory, rules);
  checkRight(from, 'cloneable');
  return copyOf(reported(from, 'clone'), memory, rules);
}

export function taken(source: unknown, options: SecretOptions | undefined, rules: Rules = PLAIN): Cell {
  const memory = memoryOption(options, source);
  const from = findCell(source);
  from?.checkFree('write');
  if (from === undefined) {
    const bytes = incomingBytes(source);
    const cell = copyOf(bytes, memory, rules);
    try {
      // A Buffer's own `fill` is JavaScript, and needs stack.
      Uint8Array.prototype.fill.call(bytes, 0);
    } catch (error) {
      cell.wipe();
      throw error;
    }
    return cell;
  }
  // Once the source is wiped, the copy must reach the caller.
  checkStack(COLD_STACK);
  const cell = copyOf(reported(from, 'take'), memory, rules);
  try {
    from.wipe();
  } catch (error) {
    // A source that is gone all the same leaves the copy as the only one.
    if (from.wiped) return cell;
    cell.wipe();
    throw error;
  }
  return cell;
}

export function xored(secret: unknown, other: unknown, options: SecretOptions | undefined): Cell {
  const a = cellOf(secret).checkLive();
  const memory = memoryOption(options, secret);
  const from = findCell(other)?.checkLive();
  const b = from ?? plainBytes(other, 'other');
  if (a.length !== b.length) {
    throw new HardbytesError(
      'invalid-length',
      `the operands hold ${a.length} and ${b.length} bytes: make them equal`,
    );
  }
  reported(a, 'xor');
  if (from !== undefined) reported(from, 'xor');
  return build(a.length, memory, PLAIN, (cell) =>
    cell.trust('write', (out) => read(a, (x) => read(b, (y) => xor(x, y, { out })))),
  );
}

export function ofText(text: string, options: SecretOptions | undefined, rules: Rules = PLAIN): Cell {
  const length = checkLength(rules, utf8.byteLength(checkString(text, 'text')));
  return build(length, memoryOption(options), rules, (cell) =>
    cell.trust('write', (view) => utf8.toBytesInto(text, view)),
  );
}

function lendToFill(cell: Cell, name: 'fill' | 'generator', fill: (view: Bytes) => unknown): void {
  lend(cell, 'write', (view) => checkFilled(name, fill, view, checkFinished(fill(view))));
}

export function created(
  length: number,
  fill: (view: Bytes) => unknown,
  options: SecretOptions | undefined,
  rules: Rules = PLAIN,
): Cell {
  checkLength(rules, checkInteger(length, 'length'));
  checkBorrower(fill, 'fill');
  return build(length, memoryOption(options), rules, (cell) => lendToFill(cell, 'fill', fill));
}

export function randomized(
  length: number,
  options: SecretRandomOptions | undefined,
  rules: Rules = PLAIN,
): Cell {
  checkLength(rules, checkInteger(length, 'length'));
  const { memory, generator } = checkOptions(options, ['memory', 'generator']);
  if (generator !== undefined) checkBorrower(generator, 'generator');
  return build(length, chooseMemory(memory), rules, (cell) => {
    if (generator === undefined) cell.trust('write', fillRandom);
    else lendToFill(cell, 'generator', generator);
  });
}

// A codec may be the caller's own, so its numbers are checked.

const DEFAULT_LIMIT = 0x100_0000;

/** Characters allowed past the longest encoding of `limit` bytes, for the whitespace that a codec may ignore. */
const SLACK = 1024;

function countOf(written: unknown): number {
  return checkInteger(written, 'the count that the codec wrote');
}

function roomOf(length: unknown): number {
  return checkInteger(length, 'the room that the codec asked for');
}

export function decoded(
  codec: Codec,
  text: unknown,
  options: SecretDecodeOptions | undefined,
  rules: Rules = PLAIN,
): Cell {
  checkCodec(codec);
  const chosen = checkOptions(options, ['memory', 'limit']);
  const limit = checkLimit(chosen.limit, rules.length ?? DEFAULT_LIMIT);
  const tooLong = (): HardbytesError =>
    limit === rules.length
      ? wrongLength(rules)
      : new HardbytesError('too-long', `the secret would pass the limit of ${limit} bytes: raise limit`);

  const source = findCell(text)?.report('read', 'decode').checkLive();
  const input = source ?? (typeof text === 'string' ? text : plainBytes(text, 'text'));
  const room = roomOf(codec.maxDecodedLength(input.length));
  if (room > limit && input.length > codec.maxEncodedLength(limit) + SLACK) throw tooLong();

  return build(room, chooseMemory(chosen.memory, text), rules, (cell) => {
    const decode = (ascii: EncodedText): number =>
      showTo(codec, cell, 'write', (out) => codec.decodeInto(ascii, out));
    const count = countOf(
      source === undefined ? decode(input as EncodedText) : showTo(codec, source, 'read', decode),
    );
    source?.checkLive();
    if (count > limit) throw tooLong();
    return count;
  });
}

export function encoded(secret: unknown, codec: Codec, options: SecretOptions | undefined): Cell {
  const source = cellOf(secret);
  checkRight(source, 'serializable');
  checkCodec(codec);
  const memory = memoryOption(options, secret);
  source.report('read', 'encode');
  return build(roomOf(codec.maxEncodedLength(source.length)), memory, PLAIN, (cell) => {
    const count = showTo(codec, source, 'read', (bytes) =>
      showTo(codec, cell, 'write', (out) => codec.encodeInto(bytes, out)),
    );
    source.checkLive();
    return countOf(count);
  });
}
