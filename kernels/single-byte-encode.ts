// Encodes charsets of one byte a character. The portable form is in src/text/schemes/single-byte.ts.
//
//   table[unit], 16 bits:  0000000m bbbbbbbb
//
// m is set where there is a byte, so one AND checks a whole block.

import { lookUpFour } from './shared/text-lookup';
import { isAscii, narrow } from './shared/text-runner';

let outEnd: usize = 0;

/** Where the output of the last conversion ends. */
export function written(): usize {
  return outEnd;
}

export function encode(start: usize, end: usize, out: usize, table: usize): usize {
  let at = start;
  for (let to = out; at < end; at += 16, to += 8) {
    const units = v128.load(at);
    if (isAscii(units)) {
      narrow(to, units);
      continue;
    }
    const first = inline.always(lookUpFour<u16, u16, u8>(at, to, table));
    const second = inline.always(lookUpFour<u16, u16, u8>(at + 8, to + 4, table));
    if (!(first & second & 0x100)) break;
  }
  at = min(at, end);
  outEnd = out + ((at - start) >> 1);
  return at;
}
