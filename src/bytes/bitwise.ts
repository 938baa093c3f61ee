import { allocate } from '../core/allocate.ts';
import { checkOptions, checkRoom } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';

/** `a ^ b`, in a new array or in `out`, which has the same length and may be an input. Throws `invalid-length`. */
export function xor<Out extends BytesLike = Bytes>(a: BytesLike, b: BytesLike, options?: { out?: Out }): Out {
  const { out } = checkOptions(options, ['out']);
  const x = asBytes(a, 'a');
  const y = asBytes(b, 'b');
  if (x.length !== y.length) throw new HardbytesError('invalid-length', 'a and b must have the same length');
  const target = out === undefined ? allocate(x.length) : asBytes(out, 'out');
  checkRoom(target, x.length);
  if (target.length > x.length) throw new HardbytesError('invalid-length', 'out must be as long as a and b');
  for (let i = 0; i < x.length; i++) target[i] = x[i] ^ y[i];
  return (out ?? target) as Out;
}
