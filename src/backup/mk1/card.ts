// The bytecode of a key card:
//
//   | header | stub count | stubs, 4 each | fingerprint 4, if flagged | path | xpub 73 |

import { checkFields, checkString, invalidArgument, itemsOf } from '../../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { COMPACT_SIZE, compactXpub, expandXpub } from './xpub.ts';

/** Reads the bytecode of a card from the front. */
export class ByteReader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** Copies the next `count` bytes. */
  take(count: number): Bytes {
    if (this.#at + count > this.#bytes.length)
      throw new HardbytesError('invalid-length', 'the card ends too early');
    this.#at += count;
    return new Uint8Array(this.#bytes.subarray(this.#at - count, this.#at));
  }

  byte(): number {
    return this.take(1)[0];
  }

  checkEnded(): void {
    if (this.#at < this.#bytes.length)
      throw new HardbytesError('invalid-length', 'the card has bytes after its xpub');
  }
}

const HARDENED = 0x8000_0000;
const MAX_COMPONENTS = 10;
/** A count and LEB128 numbers follow. */
const EXPLICIT = 0xfe;

/** The paths that take one byte: 1 to 7 for coin 0, and 0x11 to 0x17 for coin 1. */
function standardPath(indicator: number): number[] | undefined {
  const coin = indicator >> 4;
  const row = [[44], [49], [84], [86], [48, 2], [48, 1], [87]][(indicator & 15) - 1];
  if (coin > 1 || row === undefined) return undefined;
  const [purpose, ...script] = row;
  return [purpose, coin, 0, ...script].map((index) => HARDENED + index);
}

/** Reads `m/48'/0'/0'/2'`. `h` and `H` also mark a hardened component; `m` and `m/` are the empty path. */
function parsePath(value: unknown): number[] {
  const text = checkString(value, 'path');
  if (!/^m(?:\/|(?:\/\d{1,10}['hH]?){0,10})$/.test(text)) {
    throw invalidArgument(`path must be like m/48'/0'/0'/2', with at most ${MAX_COMPONENTS} components`);
  }
  return Array.from(text.matchAll(/(\d+)(['hH]?)/g), ([, digits, mark]) => {
    if (Number(digits) >= HARDENED) throw invalidArgument('each component of path must be below 2^31');
    return Number(digits) + (mark === '' ? 0 : HARDENED);
  });
}

function formatPath(path: readonly number[]): string {
  return ['m', ...path.map((part) => (part >= HARDENED ? `${part - HARDENED}'` : part))].join('/');
}

function writePath(path: readonly number[]): number[] {
  for (let indicator = 1; indicator < 0x20; indicator++) {
    if (standardPath(indicator)?.join() === path.join()) return [indicator];
  }
  const bytes = [EXPLICIT, path.length];
  for (let rest of path) {
    for (; rest >= 0x80; rest >>>= 7) bytes.push(0x80 | (rest & 0x7f));
    bytes.push(rest);
  }
  return bytes;
}

function readComponent(reader: ByteReader): number {
  let value = 0;
  for (let shift = 0; shift < 32; shift += 7) {
    const byte = reader.byte();
    value += (byte & 0x7f) * 2 ** shift;
    if (byte < 0x80 && value < 2 ** 32) return value;
  }
  throw new HardbytesError('invalid-format', 'a component of the path does not fit 32 bits');
}

function readPath(reader: ByteReader): number[] {
  const indicator = reader.byte();
  if (indicator !== EXPLICIT) {
    const path = standardPath(indicator);
    if (path === undefined)
      throw new HardbytesError('invalid-format', 'the kind of path on the card is not known');
    return path;
  }
  const length = reader.byte();
  if (length > MAX_COMPONENTS)
    throw new HardbytesError('invalid-format', `the path has more than ${MAX_COMPONENTS} components`);
  return Array.from({ length }, () => readComponent(reader));
}

/** A public key, where it was derived, and the wallet policies that it serves. */
export interface KeyCard<Field = Bytes> {
  /** An `xpub…` or `tpub…` string. */
  readonly xpub: string;
  /**
   * Such as `m/48'/0'/0'/2'`. `'`, `h` and `H` mark a hardened component. It is read back with `'`, and as `m` if it
   * is empty.
   */
  readonly path: string;
  /** The 4 bytes that name the master key. */
  readonly fingerprint?: Field | undefined;
  /** The first 4 bytes of each policy's id: 1 to 255 of them. */
  readonly stubs: readonly Field[];
}

const HAS_FINGERPRINT = 0x04;
const RESERVED = 0x0b;
const FIELD_SIZE = 4;

function checkField(value: unknown, name: string): Uint8Array {
  const bytes = asBytes(value, name);
  if (bytes.length !== FIELD_SIZE)
    throw new HardbytesError('invalid-length', `${name} must have ${FIELD_SIZE} bytes`);
  return bytes;
}

export function writeCard(card: KeyCard<BytesLike>): Uint8Array {
  const { xpub, path, fingerprint, stubs: given } = checkFields(card, 'card', 'xpub, path and stubs');
  const stubs = Array.isArray(given) ? itemsOf(given, 255) : [];
  if (stubs.length < 1 || stubs.length > 255) {
    throw invalidArgument('stubs must be an array of 1 to 255 byte arrays');
  }
  const components = parsePath(path);
  return Uint8Array.from([
    fingerprint === undefined ? 0 : HAS_FINGERPRINT,
    stubs.length,
    ...Array.from(stubs, (stub, at) => [...checkField(stub, `stubs[${at}]`)]).flat(),
    ...(fingerprint === undefined ? [] : checkField(fingerprint, 'fingerprint')),
    ...writePath(components),
    ...compactXpub(xpub, components),
  ]);
}

export function readCard(bytes: Uint8Array): KeyCard {
  const reader = new ByteReader(bytes);
  const header = reader.byte();
  if (header >> 4 !== 0) throw new HardbytesError('wrong-version', 'only version 0 of the card is known');
  if ((header & RESERVED) !== 0)
    throw new HardbytesError('invalid-format', 'a reserved bit is set in the header of the card');
  const stubs = Array.from({ length: reader.byte() }, () => reader.take(FIELD_SIZE));
  if (stubs.length === 0) throw new HardbytesError('invalid-format', 'the card has no stub');
  const fingerprint = header & HAS_FINGERPRINT ? reader.take(FIELD_SIZE) : undefined;
  const path = readPath(reader);
  const xpub = expandXpub(reader.take(COMPACT_SIZE), path);
  reader.checkEnded();
  return { xpub, path: formatPath(path), fingerprint, stubs };
}
