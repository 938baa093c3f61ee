// BIP 173's checksum in BigInt arithmetic. It puts a valid checksum on symbols that no encoder would write.

import { ALPHABET } from '../../src/bech32/common/alphabet.ts';
import type { ChecksumDefinition } from '../../src/bech32/index.ts';
import { mutateBytes } from './mutate.ts';
import type { Random } from './random.ts';

/** `prefix`, `separator`, `symbols` and their checksum. A `:` also selects CashAddr's way with the prefix. */
export function withChecksum(
  { length, generator, target, start = 1n }: ChecksumDefinition,
  prefix: string,
  symbols: Uint8Array,
  separator = '1',
): string {
  const codes = [...Buffer.from(prefix)];
  const low = codes.map((code) => code & 31);
  const head = separator === ':' ? [...low, 0] : [...codes.map((code) => code >> 5), 0, ...low];
  const topAt = BigInt(5 * (length - 1));
  let state = start;
  for (const symbol of [...head, ...symbols, ...new Uint8Array(length)]) {
    const top = Number(state >> topAt);
    state = (BigInt.asUintN(5 * (length - 1), state) << 5n) ^ BigInt(symbol);
    for (let bit = 0; bit < 5; bit++) if ((top >> bit) & 1) state ^= generator[bit];
  }
  const check = Array.from({ length }, (_, i) => Number(((state ^ target) >> (topAt - BigInt(5 * i))) & 31n));
  return prefix + separator + [...symbols, ...check].map((symbol) => ALPHABET[symbol]).join('');
}

/** The symbols of lower-case `text` between its separator and its `checkLength` last characters. */
export function symbolsOf(text: string, checkLength: number, separator = '1'): Uint8Array {
  const data = text.slice(text.lastIndexOf(separator) + 1, -checkLength);
  return Uint8Array.from(data, (character) => ALPHABET.indexOf(character));
}

export function mutateSymbols(random: Random, symbols: Uint8Array): Uint8Array {
  return mutateBytes(random, symbols).map((symbol) => symbol & 31);
}
