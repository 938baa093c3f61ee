// Surrogate pairs, by which a string holds a code point past U+FFFF in two units.

/** Whether a unit starts a surrogate pair. */
export function isHigh(unit: number): boolean {
  return unit >> 10 === 0x36;
}

/** Whether a unit ends a surrogate pair. */
export function isLow(unit: number): boolean {
  return unit >> 10 === 0x37;
}

/** Whether a unit or code point is half of a pair. */
export function isSurrogate(point: number): boolean {
  return point >> 11 === 0x1b;
}

/** `end`, or the index before it if it lies inside a pair. An index past the text gives the text's length. */
export function boundary(text: string, end: number): number {
  if (end >= text.length) return text.length;
  return isLow(text.charCodeAt(end)) && isHigh(text.charCodeAt(end - 1)) ? end - 1 : end;
}

/** Writes a code point as one or two units, and returns the index after them. */
export function putPoint(units: Uint16Array, at: number, point: number): number {
  if (point <= 0xffff) {
    units[at] = point;
    return at + 1;
  }
  units[at] = 0xd7c0 + (point >> 10);
  units[at + 1] = 0xdc00 | (point & 0x3ff);
  return at + 2;
}
