// Validates UTF-8 in blocks of 16 bytes. shared/utf8-errors.ts draws the bits.
// The portable form is in src/text/utf8.ts.

import { errorsIn } from './shared/utf8-errors';

/** Whether the blocks from `at` to `end` can follow the 16 bytes before them. No branch depends on the data. */
export function isValid(at: usize, end: usize): bool {
  let errorBits = i8x16.splat(0);
  for (; at < end; at += 16)
    errorBits = v128.or(errorBits, inline.always(errorsIn(v128.load(at - 16), v128.load(at))));
  return !v128.any_true(errorBits);
}
