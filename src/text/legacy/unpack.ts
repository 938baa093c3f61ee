// The packed form of an index: a list of numbers, written in characters that need no escape and gzip well.
//
//   HOLES n   n pointers with no code point
//   RUN n     the next n code points that have not appeared yet
//   SAME n    n pointers whose code point is 0x80 more, as in Latin-1
//   other     a step from the last code point: +1, 0, +2, -1, +3, -2 and so on
//
// A number is any count of digits from `(` to `[`, then one from `a` to `~`.

export const HOLES = 0;
export const RUN = 1;
export const SAME = 2;
export const FIRST_DELTA = 4;
export const LAST_BASE = 0x61;
export const LAST_DIGITS = 30;
export const MORE_BASE = 0x28;
export const MORE_DIGITS = 52;

/** No index goes past plane 2. */
const POINTS = 0x3_0000;

/** The first `length` code points of a packed index, with 0 where a pointer has none. */
export function unpack(packed: string, length: number): Int32Array {
  const points = new Int32Array(length);
  const used = new Uint8Array(POINTS);
  let read = 0;
  const next = (): number => {
    let value = 0;
    for (;;) {
      const digit = packed.charCodeAt(read++);
      if (digit >= LAST_BASE) return value * LAST_DIGITS + digit - LAST_BASE;
      value = value * MORE_DIGITS + digit - MORE_BASE + 1;
    }
  };
  for (let at = 0, last = 0x7f; read < packed.length; ) {
    const token = next();
    for (let count = token < FIRST_DELTA ? next() : 1; count > 0; count--, at++) {
      if (token === HOLES) continue;
      if (token === RUN) while (used[++last]);
      else if (token !== SAME) last += token & 1 ? 2 - (token >> 1) : (token >> 1) - 1;
      points[at] = token === SAME ? 0x80 + at : last;
      used[points[at]] = 1;
    }
  }
  return points;
}

/**
 * The order in which gb18030 and EUC-KR are packed. Each has an older core, with both bytes from 0xA1, and
 * round it the characters that the core left out, in Unicode order. After the core, those are a few runs.
 */
export function coreFirst(): Uint16Array {
  const order = new Uint16Array(126 * 190);
  for (let pointer = 0, core = 0, rest = 94 * 94; pointer < order.length; pointer++) {
    order[pointer >= 32 * 190 && pointer % 190 >= 96 ? core++ : rest++] = pointer;
  }
  return order;
}

/** As `unpack`, for an index that was packed in the order of `coreFirst`. */
export function unpackCoreFirst(packed: string): Int32Array {
  const order = coreFirst();
  const listed = unpack(packed, order.length);
  const points = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) points[order[i]] = listed[i];
  return points;
}
