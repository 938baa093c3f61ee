// The memory of the kernels behind src/codecs/power-of-two/driver.ts: text from offset 0, and bytes from `BYTES`.
//
// Their loops test at the end: V8 hoists constants only out of a loop that is sure to run once.

import { clearRegisters } from './registers';

export const BYTES: usize = 0x4800;

/** A last step may run this far past the text, and past the bytes. */
const SLACK: usize = 32;

/** Fills the places after the text with the character for zero, for that last step. */
export function extendText(end: usize, zeroChar: v128): void {
  v128.store(end, zeroChar);
  v128.store(end, zeroChar, 16);
}

/**
 * Values in an alphabet of two runs of characters, such as `0-9` and `a-f`. Any other character gives a value past
 * the alphabet. `lowEnd` is 128 less the character after the first run, and `lowSkip` is 128 less its length: the
 * run lands at the top of the signed range, and the saturating subtraction leaves all else negative.
 */
export function twoRuns(
  low: v128,
  lowEnd: v128,
  lowSkip: v128,
  high: v128,
  highStart: v128,
  lowLength: v128,
): v128 {
  const first = i8x16.sub_sat_s(i8x16.add(low, lowEnd), lowSkip);
  const second = i8x16.add_sat_u(i8x16.sub(high, highStart), lowLength);
  return i8x16.min_u(first, second);
}

/** From this many characters on, the engine's memset is faster than stores. */
const FILL_FROM: usize = 512;

/** No character stands for more than a byte. */
export function wipe(charCount: usize): void {
  if (charCount >= FILL_FROM) {
    memory.fill(0, 0, charCount + SLACK);
    memory.fill(BYTES, 0, charCount + SLACK);
  } else {
    let at: usize = 0;
    do {
      v128.store(at, i8x16.splat(0));
      v128.store(at, i8x16.splat(0), 16);
      v128.store(at, i8x16.splat(0), BYTES);
      v128.store(at, i8x16.splat(0), BYTES + 16);
      at += 32;
    } while (at < charCount + SLACK);
  }
  inline.always(clearRegisters());
}
