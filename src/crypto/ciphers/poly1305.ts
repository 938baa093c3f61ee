// The tag of ChaCha20-Poly1305, checked without decrypting. Node has no call for that.

import { poly1305 } from '@noble/ciphers/_poly1305.js';
import { withScratch } from '../../core/scratch.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import { inThisRealm } from '../inputs.ts';

const BLOCK = 16;

/** Writes Poly1305 of the padded `parts` and their lengths (RFC 8439, section 2.8) to `out`. */
function authenticate(key: Uint8Array, parts: readonly Uint8Array[], out: Uint8Array): void {
  const lengths = new DataView(new ArrayBuffer(BLOCK));
  const engine = poly1305.create(key);
  try {
    parts.forEach((part, index) => {
      engine.update(inThisRealm(part)).update(new Uint8Array(-part.length & (BLOCK - 1)));
      lengths.setUint32(8 * index, part.length, true);
      lengths.setUint32(8 * index + 4, part.length / 2 ** 32, true);
    });
    engine.update(new Uint8Array(lengths.buffer)).digestInto(out);
  } finally {
    engine.destroy();
  }
}

/** Whether `tag` is, or begins, the tag of `aad` and `ciphertext` under the one-time `key`, in constant time. */
export function verifyPoly1305(
  key: Uint8Array,
  aad: Uint8Array,
  ciphertext: Uint8Array,
  tag: Uint8Array,
): boolean {
  checkStack(COLD_STACK);
  return withScratch(3 * BLOCK, (scratch) => {
    // The second half of the key is only added at the end (section 2.5). noble would keep it on the moving heap, so
    // it gets zeros there, and the sum is formed here, a byte at a time.
    const sum = scratch.subarray(2 * BLOCK);
    for (let i = 0; i < BLOCK; i++) scratch[i] = key[i];
    authenticate(scratch.subarray(0, 2 * BLOCK), [aad, ciphertext], sum);
    let difference = 0;
    for (let i = 0, carry = 0; i < tag.length; i++, carry >>= 8) {
      carry += sum[i] + key[BLOCK + i];
      difference |= (carry & 0xff) ^ tag[i];
    }
    return difference === 0;
  });
}
