import { asBytes, type BytesLike } from '../core/bytes.ts';
import { equalTo, lessThan, select } from '../core/masks.ts';

/** Whether `a` and `b` hold the same bytes, in time that depends on the lengths alone. */
export function equals(a: BytesLike, b: BytesLike): boolean {
  const x = asBytes(a, 'a');
  const y = asBytes(b, 'b');
  if (x.length !== y.length) return false;
  let difference = 0;
  for (let i = 0; i < x.length; i++) difference |= x[i] ^ y[i];
  return difference === 0;
}

/** Orders `a` and `b` byte by byte, a prefix first, in time that depends on the lengths alone. */
export function compare(a: BytesLike, b: BytesLike): -1 | 0 | 1 {
  const x = asBytes(a, 'a');
  const y = asBytes(b, 'b');
  let order = Math.sign(x.length - y.length);
  for (let i = Math.min(x.length, y.length) - 1; i >= 0; i--) {
    order = select(equalTo(x[i], y[i]), order, lessThan(x[i], y[i]) | 1);
  }
  return order as -1 | 0 | 1;
}
