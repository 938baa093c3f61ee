// Characters to values and back, 16 at a time. A swizzle looks up in a register, so no address depends on the data.
// `table` is the offset of an alphabet's table, which src/codecs/alphabet.ts lays out.

export const VALUES: usize = 0;
export const CHARS: usize = 256;
export const BAD_ROWS: usize = 352;
export const ROW_SHIFTS: usize = 368;

/** Entries `first` to `first + 15` of the list at `list`, and 0 for any other index. */
function lookup16(list: usize, first: i32, index: v128): v128 {
  return i8x16.swizzle(v128.load(list + first), i8x16.sub(index, i8x16.splat(first as i8)));
}

/** Entries `first` to `first + 31`, and 0 for any other index. */
export function lookup32(list: usize, first: i32, index: v128): v128 {
  return v128.or(
    inline.always(lookup16(list, first, index)),
    inline.always(lookup16(list, first + 16, index)),
  );
}

/** Entries `first` to `first + 95`: enough for every printable character. */
export function lookup96(list: usize, first: i32, index: v128): v128 {
  const low = v128.or(
    inline.always(lookup32(list, first, index)),
    inline.always(lookup32(list, first + 32, index)),
  );
  return v128.or(low, inline.always(lookup32(list, first + 64, index)));
}

/** The value of each character in any alphabet, or -1. */
export function valuesOf(table: usize, chars: v128): v128 {
  return i8x16.sub(inline.always(lookup96(table + VALUES, 32, chars)), i8x16.splat(1));
}

/** The row of each character in the ASCII chart: its high four bits. */
export function rowsOf(chars: v128): v128 {
  return v128.and(i16x8.shr_u(chars, 4), i8x16.splat(15));
}

/**
 * Non-zero for each character outside the alphabet. `badRows` has, for each column of the chart, a bit for each
 * row that is not allowed there. Rows past ASCII take the bit of row 0, which is never allowed.
 */
export function outside(badRows: v128, chars: v128, rows: v128): v128 {
  const rowBits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 1, 1, 1, 1, 1, 1, 1);
  return v128.and(i8x16.swizzle(badRows, v128.and(chars, i8x16.splat(15))), i8x16.swizzle(rowBits, rows));
}

/** Fills the 32 places after the text with the character for zero, so that a last step may run past its end. */
export function extendText(table: usize, end: usize): void {
  const zeroChar = v128.load8_splat(table + CHARS);
  v128.store(end, zeroChar);
  v128.store(end, zeroChar, 16);
}
