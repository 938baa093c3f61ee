// Validates UTF-8 in blocks of 16 bytes. shared/utf8-faults.ts draws the bits.
// The twin is in src/text/utf8.ts.

import { faultsIn } from './shared/utf8-faults';

/** Whether the blocks from `at` to `end` can follow the 16 bytes before them. No branch depends on the data. */
export function isValid(at: usize, end: usize): bool {
  let faults = i8x16.splat(0);
  for (; at < end; at += 16)
    faults = v128.or(faults, inline.always(faultsIn(v128.load(at - 16), v128.load(at))));
  return !v128.any_true(faults);
}
