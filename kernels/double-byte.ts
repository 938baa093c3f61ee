// Charsets of one or two bytes a character. The portable forms are in src/text/schemes/double-byte.ts.
//
//   decode   table[0lllllll tttttttt] is the unit for lead 1lllllll and trail t,
//            table[10000000 bbbbbbbb] the unit for byte b alone
//   encode   table[unit] is tttttttt llllllll, or 00000000 bbbbbbbb
//
// An entry of zero leaves the character to the portable form.

import { isAscii, narrow, widen } from './shared/text-runner';

const SINGLES: usize = 2 * 0x8000;

let outEnd: usize = 0;

/** Where the output of the last conversion ends. */
export function written(): usize {
  return outEnd;
}

export function decode(at: usize, end: usize, out: usize, table: usize): usize {
  while (at < end) {
    const lead: usize = load<u8>(at);
    const trail: usize = load<u8>(at, 1);
    if (lead >= 0x80) {
      let unit = load<u16>(table + 2 * (((lead - 0x80) << 8) | trail));
      if (unit) {
        at += 2;
      } else {
        unit = load<u16>(table + 2 * lead, SINGLES);
        if (!unit) break;
        at++;
      }
      store<u16>(out, unit);
      out += 2;
    } else if (trail >= 0x80) {
      store<u16>(out, lead);
      at++;
      out += 2;
    } else {
      const bytes = v128.load(at);
      const count = min<usize>(ctz(i8x16.bitmask(bytes) | 0x10000), end - at);
      widen(out, bytes);
      at += count;
      out += 2 * count;
    }
  }
  outEnd = out;
  return at;
}

export function encode(at: usize, end: usize, out: usize, table: usize): usize {
  while (at < end) {
    const units = v128.load(at);
    if (isAscii(units)) {
      narrow(out, units);
      at += 16;
      out += 8;
      continue;
    }
    const stop = at + 16;
    do {
      const unit: usize = load<u16>(at);
      const code: usize = load<u16>(table + 2 * unit);
      if (!code && unit) {
        outEnd = out;
        return at;
      }
      store<u16>(out, code);
      out += (code + 0x1ff00) >> 16;
      at += 2;
    } while (at < stop);
  }
  // The zeros after the end became a byte each.
  outEnd = out - ((at - end) >> 1);
  return end;
}
