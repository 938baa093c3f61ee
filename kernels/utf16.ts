// UTF-16 in either byte order to and from units. The portable forms are in src/text/schemes/utf16.ts.
//
//   high  110110xx xxxxxxxx      Text is well formed when a unit is high
//   low   110111xx xxxxxxxx      exactly if the next one is low.

let outEnd: usize = 0;

/** Where the output of the last conversion ends. */
export function written(): usize {
  return outEnd;
}

/** Copies well-formed units. `shift` is where a unit's top byte lies as it is loaded: 8, or 0 if big-endian. */
function copy(start: usize, end: usize, out: usize, shift: i32, swap: i32): usize {
  const tag = i16x8.splat(0xfc << (shift as i16));
  const high = i16x8.splat(0xd8 << (shift as i16));
  const low = i16x8.splat(0xdc << (shift as i16));
  const order = v128.xor(i64x2(0x0706050403020100, 0x0f0e0d0c0b0a0908), i8x16.splat(swap as i8));
  let at = start;
  if ((load<u8>(at + (shift >> 3)) & 0xfc) !== 0xdc) {
    for (; at < end; at += 16) {
      const units = v128.load(at);
      const lone = v128.xor(
        i16x8.eq(v128.and(units, tag), high),
        i16x8.eq(v128.and(v128.load(at, 2), tag), low),
      );
      if (v128.any_true(lone)) break;
      v128.store(out + at - start, i8x16.swizzle(units, order));
    }
  }
  at = min(at, end & ~1);
  if (at > start && (load<u8>(at - 2 + (shift >> 3)) & 0xfc) === 0xd8) at -= 2;
  outEnd = out + at - start;
  return at;
}

export function decode(at: usize, end: usize, out: usize, bigEndian: i32): usize {
  return copy(at, end, out, 8 - 8 * bigEndian, bigEndian);
}

export function encode(at: usize, end: usize, out: usize, bigEndian: i32): usize {
  return copy(at, end, out, 8, bigEndian);
}
