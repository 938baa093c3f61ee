// The constant-time vocabulary. One contract: operands lie in [0, 2^30), and a mask is -1 (all bits set) for
// true and 0 for false. No function branches or indexes, and every intermediate fits a signed 32-bit integer.

/** a < b. The difference lies in (-2^30, 2^30), so its sign bit is the answer. */
export function lessThan(a: number, b: number): number {
  return (a - b) >> 31;
}

/** a = b. The XOR is zero only then, and zero is the only operand that is less than 1. */
export function equalTo(a: number, b: number): number {
  return ((a ^ b) - 1) >> 31;
}

/** low ≤ x ≤ high. Neither difference is negative only then. */
export function within(x: number, low: number, high: number): number {
  return ~((x - low) | (high - x)) >> 31;
}

/** `mask ? a : b`. A full mask lets a ^ b through, which turns b into a. */
export function select(mask: number, a: number, b: number): number {
  return b ^ (mask & (a ^ b));
}
