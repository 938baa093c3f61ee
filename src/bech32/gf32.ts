// GF(32) modulo x^5 + x^3 + 1, with no branch on, or index by, an operand. Addition is XOR.

const MODULUS = 0b10_1001;

/** All ones if bit `index` of `value` is set. Negating the bit would do, but -0 is a float, which engines box. */
export function bitMask(value: number, index: number): number {
  return (0 - ((value >> index) & 1)) | 0;
}

/** a · b: shift and add, reducing as the shifted operand reaches degree 5. */
export function multiply(a: number, b: number): number {
  let product = 0;
  let shifted = a;
  for (let i = 0; i < 5; i++) {
    product ^= shifted & bitMask(b, i);
    shifted = (shifted << 1) ^ (MODULUS & bitMask(shifted, 4));
  }
  return product;
}

/** 1 / a, as a^30 = a^2 · a^4 · a^8 · a^16. Zero gives zero. */
export function invert(a: number): number {
  let square = a;
  let inverse = 1;
  for (let i = 0; i < 4; i++) {
    square = multiply(square, square);
    inverse = multiply(inverse, square);
  }
  return inverse;
}
