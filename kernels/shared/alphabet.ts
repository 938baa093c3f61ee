// Characters to values and back, 16 at a time. A swizzle looks up in a register, so no address depends on the data.
// `table` is the offset of an alphabet's table, which src/codecs/alphabet.ts lays out.

export const VALUES: usize = 0;
export const CHARS: usize = 128;
export const BITS: usize = 224;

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

/** 0x20, the bit of lower case, in every lane if `char` is read in both cases, or else 0. */
export function caseBit(table: usize, char: u8): v128 {
  return i8x16.splat(load<u8>(table + VALUES + (char ^ 0x20)) == load<u8>(table + VALUES + char) ? 0x20 : 0);
}
