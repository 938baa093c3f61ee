// The tag of ChaCha20-Poly1305, checked without decrypting. Node has no call for that.

import { poly1305 } from '@noble/ciphers/_poly1305.js';
import { equalBytes } from '@noble/ciphers/utils.js';
import { withScratch } from '../../core/scratch.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import { inThisRealm } from '../inputs.ts';

const BLOCK = 16;

/** Whether `tag` is, or begins, the tag of RFC 8439, section 2.8, under the one-time `key`. */
export function verifyPoly1305(
  key: Uint8Array,
  aad: Uint8Array,
  ciphertext: Uint8Array,
  tag: Uint8Array,
): boolean {
  checkStack(COLD_STACK);
  const lengths = new DataView(new ArrayBuffer(BLOCK));
  const engine = poly1305.create(key);
  try {
    [aad, ciphertext].forEach((part, index) => {
      engine.update(inThisRealm(part)).update(new Uint8Array(-part.length & (BLOCK - 1)));
      lengths.setUint32(8 * index, part.length, true);
      lengths.setUint32(8 * index + 4, part.length / 2 ** 32, true);
    });
    engine.update(new Uint8Array(lengths.buffer));
    return withScratch(BLOCK, (right) => {
      engine.digestInto(right);
      return equalBytes(right.subarray(0, tag.length), inThisRealm(tag));
    });
  } finally {
    engine.destroy();
  }
}
