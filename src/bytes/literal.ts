// Reads numbers as source code spells them, with `_` among the digits, straight into bytes.

import { HardbytesError, relocated } from '../core/errors.ts';
import { select, within } from '../core/masks.ts';
import { withScratch } from '../core/scratch.ts';
import type { Make } from './operands.ts';

const PREFIX_LENGTH = 2;
const SEPARATOR = 0x5f;

function straySeparator(position: number): HardbytesError {
  return new HardbytesError(
    'invalid-character',
    'a separator must stand between two digits: remove it',
    position,
  );
}

/**
 * Runs `decode` on `text` without its separators, each of which stands between two digits. An error has its position
 * in `text`. For bytes, the time depends on where the separators are and not on the digits.
 */
export function withoutSeparators<T>(text: string | Uint8Array, decode: (digits: typeof text) => T): T {
  const codeAt = (i: number): number => (typeof text === 'string' ? text.charCodeAt(i) : text[i]);
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    if (codeAt(i) !== SEPARATOR) count++;
    else if (i === 0 || i === text.length - 1 || codeAt(i - 1) === SEPARATOR) throw straySeparator(i);
  }
  if (count === text.length) return decode(text);
  try {
    if (typeof text === 'string') return decode(text.replace(/_/g, ''));
    return withScratch(count, (digits) => {
      for (let i = 0, at = 0; at < count; i++) if (text[i] !== SEPARATOR) digits[at++] = text[i];
      return decode(digits);
    });
  } catch (error) {
    throw relocated(error, (position) => {
      let moved = position;
      for (let i = 0; i <= moved; i++) if (codeAt(i) === SEPARATOR) moved++;
      return moved;
    });
  }
}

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
          `not a digit in base ${1 << bits}: fix it, or use fromText`,
          i,
        );
      }
      count++;
    } else if (i === text.length - 1 || text.charCodeAt(i - 1) === SEPARATOR) {
      throw straySeparator(i);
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
  const first = digitValue(text.charCodeAt(text[PREFIX_LENGTH] === '_' ? PREFIX_LENGTH + 1 : PREFIX_LENGTH));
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
