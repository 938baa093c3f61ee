// Charsets of one byte a character. The twins are in src/text/legacy/single-byte.ts.
//
//   decode   table[byte], 32 bits:  0000000m uuuuuuuu uuuuuuuu     m is set where there is a mapping,
//   encode   table[unit], 16 bits:           0000000m bbbbbbbb     so one AND checks a whole block.

import { isAscii, narrow, widen } from './shared/text-lanes';

let outEnd: usize = 0;

/** Where the output of the last conversion ends. */
export function written(): usize {
  return outEnd;
}

function decodeOne(at: usize, out: usize, table: usize, lane: usize): u32 {
  const entry = load<u32>(table + 4 * (load<u8>(at + lane) as usize));
  store<u16>(out + 2 * lane, entry);
  return entry;
}

function decodeFour(at: usize, out: usize, table: usize): u32 {
  return (
    inline.always(decodeOne(at, out, table, 0)) &
    inline.always(decodeOne(at, out, table, 1)) &
    inline.always(decodeOne(at, out, table, 2)) &
    inline.always(decodeOne(at, out, table, 3))
  );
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
    for (let i: usize = 0; i < 16; i += 4) mapped &= inline.always(decodeFour(at + i, to + 2 * i, table));
    if (!mapped) break;
  }
  at = min(at, end);
  outEnd = out + 2 * (at - start);
  return at;
}

function encodeOne(at: usize, out: usize, table: usize, lane: usize): u32 {
  const entry = load<u16>(table + 2 * (load<u16>(at + 2 * lane) as usize));
  store<u8>(out + lane, entry);
  return entry;
}

function encodeFour(at: usize, out: usize, table: usize): u32 {
  return (
    inline.always(encodeOne(at, out, table, 0)) &
    inline.always(encodeOne(at, out, table, 1)) &
    inline.always(encodeOne(at, out, table, 2)) &
    inline.always(encodeOne(at, out, table, 3))
  );
}

export function encode(start: usize, end: usize, out: usize, table: usize): usize {
  let at = start;
  for (let to = out; at < end; at += 16, to += 8) {
    const units = v128.load(at);
    if (isAscii(units)) narrow(to, units);
    else if (
      !(inline.always(encodeFour(at, to, table)) & inline.always(encodeFour(at + 8, to + 4, table)) & 0x100)
    )
      break;
  }
  at = min(at, end);
  outEnd = out + ((at - start) >> 1);
  return at;
}
