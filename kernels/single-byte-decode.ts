// Decodes charsets of one byte a character. The portable form is in src/text/schemes/single-byte.ts.
//
//   table[byte], 32 bits:  0000000m uuuuuuuu uuuuuuuu
//
// m is set where there is a unit, so one AND checks a whole block.

import { lookUpFour } from './shared/text-lookup';
import { widen } from './shared/text-runner';

let outEnd: usize = 0;

/** Where the output of the last conversion ends. */
export function written(): usize {
  return outEnd;
}

export function decode(start: usize, end: usize, out: usize, table: usize): usize {
  let at = start;
  for (let to = out; at < end; at += 16, to += 32) {
    const bytes = v128.load(at);
    if (!i8x16.bitmask(bytes)) {
      widen(to, bytes);
      continue;
    }
    let mapped: u32 = 0x10000;
    for (let i: usize = 0; i < 16; i += 4)
      mapped &= inline.always(lookUpFour<u8, u32, u16>(at + i, to + 2 * i, table));
    if (!mapped) break;
  }
  at = min(at, end);
  outEnd = out + 2 * (at - start);
  return at;
}
