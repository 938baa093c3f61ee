// Strings where no kernel runs. A table is indexed by the data, so bytes never go to bytes this way.

import { allocate } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { withScratch } from '../../core/scratch.ts';
import { readAscii } from '../../engine/ascii.ts';
import { CHARS, VALUES } from '../alphabet.ts';
import type { Grammar } from './grammar.ts';

export function encodeByTable(
  { alphabet: { table }, bits, pad }: Grammar,
  bytes: Uint8Array,
  length: number,
): string {
  const mask = (1 << bits) - 1;
  return withScratch(length, (text) => {
    let at = 0;
    let held = 0;
    let heldBits = 0;
    for (let i = 0; i < bytes.length; i++) {
      held = (held << 8) | bytes[i];
      for (heldBits += 8; heldBits >= bits; ) {
        heldBits -= bits;
        text[at++] = table[CHARS + ((held >> heldBits) & mask)];
      }
    }
    if (heldBits > 0) text[at++] = table[CHARS + ((held << (bits - heldBits)) & mask)];
    return readAscii(text.fill(pad, at), 0, length);
  });
}

export function decodeByTable(
  { alphabet: { table }, bits, ignoresSpareBits }: Grammar,
  text: string,
  count: number,
): Bytes | undefined {
  const bytes = allocate(Math.floor((count * bits) / 8));
  let bad = 0;
  let held = 0;
  let heldBits = 0;
  for (let i = 0, at = 0; i < count; i++) {
    const char = text.charCodeAt(i);
    const value = table[VALUES + (char & 0x7f)] - 1;
    bad |= value | (0x7f - char);
    held = (held << bits) | value;
    heldBits += bits;
    if (heldBits >= 8) {
      heldBits -= 8;
      bytes[at++] = held >> heldBits;
    }
  }
  if (bad >= 0 && (ignoresSpareBits || (held & ((1 << heldBits) - 1)) === 0)) return bytes;
  bytes.fill(0);
  return undefined;
}
