// BIP 32 derivation paths, as text and as a card holds them. A component has its hardened bit included.

import { checkString, invalidArgument } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import type { Cursor } from './cursor.ts';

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
export function parsePath(value: unknown): number[] {
  const text = checkString(value, 'path');
  if (!/^m(?:\/|(?:\/\d{1,10}['hH]?){0,10})$/.test(text)) {
    throw invalidArgument(`path must be like m/48'/0'/0'/2', with at most ${MAX_COMPONENTS} components`);
  }
  return Array.from(text.matchAll(/(\d+)(['hH]?)/g), ([, digits, mark]) => {
    if (Number(digits) >= HARDENED) throw invalidArgument('each component of path must be below 2^31');
    return Number(digits) + (mark === '' ? 0 : HARDENED);
  });
}

export function formatPath(path: readonly number[]): string {
  return ['m', ...path.map((part) => (part >= HARDENED ? `${part - HARDENED}'` : part))].join('/');
}

export function writePath(path: readonly number[]): number[] {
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

function readComponent(cursor: Cursor): number {
  let value = 0;
  for (let shift = 0; shift < 32; shift += 7) {
    const byte = cursor.byte();
    value += (byte & 0x7f) * 2 ** shift;
    if (byte < 0x80 && value < 2 ** 32) return value;
  }
  throw new HardbytesError('invalid-format', 'a component of the path does not fit 32 bits');
}

export function readPath(cursor: Cursor): number[] {
  const indicator = cursor.byte();
  if (indicator !== EXPLICIT) {
    const path = standardPath(indicator);
    if (path === undefined)
      throw new HardbytesError('invalid-format', 'the kind of path on the card is not known');
    return path;
  }
  const length = cursor.byte();
  if (length > MAX_COMPONENTS)
    throw new HardbytesError('invalid-format', `the path has more than ${MAX_COMPONENTS} components`);
  return Array.from({ length }, () => readComponent(cursor));
}
