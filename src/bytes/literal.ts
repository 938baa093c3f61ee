// Reads 0x, 0b and 0o literals, as JavaScript spells them, straight into bytes.

import { HardbytesError } from '../core/errors.ts';
import { select, within } from '../core/masks.ts';
import type { Make } from './output.ts';

const PREFIX_LENGTH = 2;
const SEPARATOR = 0x5f;

/** The bits in each digit of `text`, or 0 if it has no prefix. */
export function digitBits(text: string): number {
  if (text[0] !== '0') return 0;
  const letter = text.charAt(1).toLowerCase();
  return letter === 'x' ? 4 : letter === 'o' ? 3 : letter === 'b' ? 1 : 0;
}

/** The value of a hex digit of either case, or 16. */
function digitValue(code: number): number {
  const letter = code | 0x20;
  return select(within(code, 0x30, 0x39), code - 0x30, select(within(letter, 0x61, 0x66), letter - 0x57, 16));
}

function countDigits(text: string, bits: number): number {
  let count = 0;
  for (let i = PREFIX_LENGTH; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code !== SEPARATOR) {
      if (digitValue(code) >> bits !== 0) {
        throw new HardbytesError(
          'invalid-character',
          `not a digit in base ${1 << bits}: mend it, or use fromText`,
          i,
        );
      }
      count++;
    } else if (count === 0 || i === text.length - 1 || text.charCodeAt(i - 1) === SEPARATOR) {
      throw new HardbytesError(
        'invalid-character',
        'a separator must stand between two digits: remove it',
        i,
      );
    }
  }
  if (count === 0)
    throw new HardbytesError('invalid-length', 'no digit follows the prefix: add one, or use fromText');
  return count;
}

/**
 * Reads a literal with `bits` in each digit into zeroed bytes from `make`. Leading zeros count toward the width, but the
 * unused high bits of the first digit do not, so that 0o377 is one byte.
 */
export function readLiteral(make: Make, text: string, bits: number): void {
  const count = countDigits(text, bits);
  const first = digitValue(text.charCodeAt(PREFIX_LENGTH));
  const bytes = make(Math.ceil(((count - 1) * bits + 32 - Math.clz32(first | 1)) / 8));
  let at = bytes.length;
  let pending = 0;
  let held = 0;
  for (let i = text.length - 1; i >= PREFIX_LENGTH; i--) {
    const code = text.charCodeAt(i);
    if (code === SEPARATOR) continue;
    pending |= digitValue(code) << held;
    held += bits;
    if (held >= 8) {
      bytes[--at] = pending;
      pending >>= 8;
      held -= 8;
    }
  }
  if (at > 0) bytes[0] = pending;
}
