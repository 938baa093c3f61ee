// What the text kernels share. Each converts from `at` to `out`, stops at `end` or before the first thing that
// it leaves to its portable form, and returns where it stopped. The 32 bytes after `end` are zero and may be
// read, and the 32 bytes after the output may be overwritten.

/** Stores 16 bytes as 16 units. */
function widen(out: usize, bytes: v128): void {
  v128.store(out, i16x8.extend_low_i8x16_u(bytes));
  v128.store(out, i16x8.extend_high_i8x16_u(bytes), 16);
}

/** Stores 8 units below 0x100 as 8 bytes. */
function narrow(out: usize, units: v128): void {
  v128.store64_lane(out, i8x16.narrow_i16x8_u(units, units), 0);
}

/** Whether 8 units are all below 0x80. */
function isAscii(units: v128): bool {
  return !v128.any_true(i16x8.shr_u(units, 7));
}

export { isAscii, narrow, widen };
