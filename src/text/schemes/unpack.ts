// The packed form of an index: a list of instructions, written in characters that need no escape and gzip well.
//
//   HOLES n          n pointers with no code point
//   RUN n            the next n code points that have not appeared yet
//   SAME n           n pointers whose code point is 0x80 more, as in Latin-1
//   FIRST_STEP + z   one code point, at a distance from the last that z gives in zigzag form: 0, -1, 1, -2, 2...
//
// A number is written in base 32 with its highest digit first. Its last digit is counted from `LAST_ZERO`, and the
// others from `LEADING_ZERO`, so the character itself says where the number ends.

export const HOLES = 0;
export const RUN = 1;
export const SAME = 2;
export const FIRST_STEP = 3;

export const RADIX = 32;
/** `(` to `G`. */
export const LEADING_ZERO = 0x28;
/** `_` to `~`. */
export const LAST_ZERO = 0x5f;

/** The code point that the first step starts from. */
export const START = 0x7f;

/** No index goes past plane 2. */
const POINTS = 0x3_0000;

function fromZigzag(number: number): number {
  return number % 2 === 0 ? number / 2 : -(number + 1) / 2;
}

/** The first `length` code points of a packed index, with 0 where a pointer has none. */
export function unpack(packed: string, length: number): Int32Array {
  const points = new Int32Array(length);
  const used = new Uint8Array(POINTS);
  let read = 0;
  let pointer = 0;
  let last = START;

  function readNumber(): number {
    let value = 0;
    while (packed.charCodeAt(read) < LAST_ZERO)
      value = value * RADIX + packed.charCodeAt(read++) - LEADING_ZERO;
    return value * RADIX + packed.charCodeAt(read++) - LAST_ZERO;
  }

  function put(point: number): void {
    points[pointer++] = point;
    used[point] = 1;
  }

  while (read < packed.length) {
    const instruction = readNumber();
    if (instruction === HOLES) {
      pointer += readNumber();
    } else if (instruction === SAME) {
      for (let count = readNumber(); count > 0; count--) put(0x80 + pointer);
    } else if (instruction === RUN) {
      for (let count = readNumber(); count > 0; count--) {
        do last++;
        while (used[last]);
        put(last);
      }
    } else {
      last += fromZigzag(instruction - FIRST_STEP);
      put(last);
    }
  }
  return points;
}

/**
 * The order in which gb18030 and EUC-KR are packed. Each has an older core, with both bytes from 0xA1, and
 * around it the characters that the core left out, in Unicode order. After the core, those are a few runs.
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
