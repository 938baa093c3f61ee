// Inputs that every engine makes alike, with nothing but the language.

/** Every length around the kernels' blocks, and two on either side of a native's threshold. */
export const SHORT_LENGTHS = [...Array(70).keys(), 129, 300];

/** The last crosses the kernels' window. */
export const LENGTHS = [...SHORT_LENGTHS, 1025, 5000, 270_001];

/** `length` bytes from xorshift32, in a view at an odd offset. */
export function sample(length) {
  const bytes = new Uint8Array(length + 3).subarray(3);
  for (let i = 0, state = length + 1; i < length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    bytes[i] = state >>> 8;
  }
  return bytes;
}

/** FNV-1a, so that long answers need not travel whole. */
export function digestOf(text) {
  let digest = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) digest = Math.imul(digest ^ text.charCodeAt(i), 0x01000193);
  return digest;
}

export const fromHex = (text) =>
  Uint8Array.from(text.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
