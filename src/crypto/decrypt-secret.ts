// Decryption into a `Secret`. Node frees a copy of whatever a cipher gives it, unwiped (see scrub.ts), so the
// plaintext is kept from Node's sight where the mode allows, and otherwise shown to it one block at a time.

import { xor } from '../bytes/bitwise.ts';
import { equals } from '../bytes/compare.ts';
import { fillRandom } from '../bytes/random.ts';
import { HardbytesError } from '../core/errors.ts';
import { fillSecret } from '../secret/lend.ts';
import type { Memory } from '../secret/memory.ts';
import type { Secret } from '../secret/secret.ts';
import { checkOutput, decryptTo, encryptTo, type Run, rejection } from './cipher-run.ts';
import { moveInto, PIECE } from './openssl.ts';

/** glibc writes its own links over the first 16 bytes of a small block as it frees it. */
const OVERWRITTEN_ON_FREE = 16;

/**
 * For a mode that XORs a keystream K onto the data. `out` starts as a random mask M, and Node decrypts that in
 * place of the ciphertext C. What it leaves behind is M ^ K, which says nothing once M is gone, and the plaintext
 * is M ^ (M ^ K) ^ C.
 */
function decryptMasked(run: Run, ciphertext: Uint8Array, tag: Uint8Array, out: Uint8Array): void {
  fillRandom(out);
  let at = 0;
  try {
    decryptTo({ ...run, aad: undefined }, out, tag, PIECE, (output) => {
      const mask = out.subarray(at, at + output.length);
      xor(output, ciphertext.subarray(at, at + output.length), { out: output });
      xor(mask, output, { out: mask });
      at += output.length;
    });
  } catch (error) {
    // The tag is not that of the mask. The run was ended all the same, so that OpenSSL wipes its key.
    if (!(error instanceof HardbytesError && error.code === 'authentication-failed')) throw error;
  }
  // Encrypting the plaintext gives C again, which is public, and so the tag that C must have.
  if (run.spec.aead) {
    const right = encryptTo(run, [out], () => {});
    const same = equals(right, tag);
    right.fill(0);
    if (!same) throw rejection(run.spec);
  }
}

/** The plaintext in secret memory, once its tag or padding has verified. A failure wipes it. */
export function decryptSecret(
  run: Run,
  ciphertext: Uint8Array,
  tag: Uint8Array,
  memory: Memory | undefined,
): Secret {
  checkOutput(ciphertext.length);
  const fill = (out: Uint8Array): number => {
    if (run.spec.keystream) {
      decryptMasked(run, ciphertext, tag, out);
      return out.length;
    }
    let at = 0;
    decryptTo(run, ciphertext, tag, OVERWRITTEN_ON_FREE, (output) => {
      at = moveInto(out, at, output);
    });
    return at;
  };
  return fillSecret(ciphertext.length, fill, { memory });
}
