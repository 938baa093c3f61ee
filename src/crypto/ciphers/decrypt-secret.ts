// Decryption into a `Secret`. Node frees a copy of whatever a cipher gives it, unwiped (see scrub.ts), so the
// plaintext is kept from Node's sight where the mode allows, and otherwise shown to it one block at a time.
// Node also keeps every tag that it computes, so a tag is only ever checked by OpenSSL, which wipes its own.

import { xor } from '../../bytes/bitwise.ts';
import { fillRandom } from '../../bytes/fill.ts';
import { withScratch } from '../../core/scratch.ts';
import type { Memory } from '../../secret/memory.ts';
import type { Secret } from '../../secret/secret.ts';
import { fillSecret } from '../../secret/trusted.ts';
import { moveInto, PIECE, scrub } from '../openssl.ts';
import { checkOutput, decryptTo, type Run, toKeystream, withKey } from './run.ts';
import { cipherSpec } from './specs.ts';

/** glibc writes its own links over the first 16 bytes of a small block as it frees it. */
const OVERWRITTEN_ON_FREE = 16;

const BLOCK = 16;
const NONCE = 12;

/** As {@link toKeystream}, for GCM's counter blocks under `nonce`, from `count` on (NIST SP 800-38D, section 7.1). */
function toCounterStream(run: Run, nonce: Uint8Array, count: number, mask: Uint8Array): void {
  const spec = cipherSpec(`aes-${run.spec.key[0] * 8}-ctr`);
  withScratch(BLOCK, (iv) => {
    iv.set(nonce);
    for (let i = 0; i < 4; i++) iv[BLOCK - 1 - i] = count >>> (8 * i);
    toKeystream({ ...run, spec, iv, aad: undefined }, mask);
  });
}

/**
 * GCM with a 12-byte nonce. Its tag is a hash of the ciphertext, which does not depend on the nonce, XOR the
 * encryption of counter block 1, which does. Exchanging that pad for the pad of a random decoy nonce gives a tag that
 * is right under the decoy exactly if the given one is right. OpenSSL checks that, and decrypts to noise as it does.
 */
function decryptGcm(run: Run, ciphertext: Uint8Array, tag: Uint8Array, out: Uint8Array): void {
  // Read once, so that another thread cannot change it between the check and the decryption.
  out.set(ciphertext);
  withScratch(3 * BLOCK + Math.min(out.length, PIECE), (scratch) => {
    // | decoy nonce | its pad | the real pad | the first piece of keystream |
    const decoy = scratch.subarray(0, NONCE);
    const decoyTag = scratch.subarray(BLOCK, 2 * BLOCK);
    fillRandom(scratch);
    toCounterStream(run, decoy, 1, decoyTag);
    toCounterStream(run, run.iv, 1, scratch.subarray(2 * BLOCK));
    for (let i = 0; i < run.tagLength; i++) decoyTag[i] ^= scratch[2 * BLOCK + i] ^ tag[i];
    decryptTo({ ...run, iv: decoy }, out, decoyTag.subarray(0, run.tagLength), PIECE, () => {});

    for (let at = 0; at < out.length; at += PIECE) {
      const piece = out.subarray(at, at + PIECE);
      const keystream = scratch.subarray(3 * BLOCK, 3 * BLOCK + piece.length);
      if (at > 0) {
        fillRandom(keystream);
        toCounterStream(run, run.iv, 2 + at / BLOCK, keystream);
      }
      xor(piece, keystream, { out: piece });
    }
  });
}

/** Decrypts into `out`, and returns the length of the plaintext. */
function decryptInto(run: Run, ciphertext: Uint8Array, tag: Uint8Array, out: Uint8Array): number {
  const { spec } = run;
  if (spec.keystream && !spec.aead) {
    fillRandom(out);
    toKeystream(run, out);
    xor(out, ciphertext, { out });
    return out.length;
  }
  if (spec.name.endsWith('gcm') && run.iv.length === NONCE) {
    // The nonce is read once, like the ciphertext.
    withKey(run, (key) =>
      withScratch(NONCE, (iv) => {
        iv.set(run.iv);
        decryptGcm({ ...run, key, iv }, ciphertext, tag, out);
      }),
    );
    return out.length;
  }
  let at = 0;
  decryptTo(run, ciphertext, tag, OVERWRITTEN_ON_FREE, (output) => {
    at = moveInto(out, at, output);
    // For allocators that hand one block out again and again, and do not overwrite it.
    if (output.length > 0 && at + BLOCK >= out.length) scrub(OVERWRITTEN_ON_FREE + spec.blockSize);
  });
  return at;
}

/** The plaintext in secret memory, once its tag or padding has verified. A failure wipes it. */
export function decryptSecret(
  run: Run,
  ciphertext: Uint8Array,
  tag: Uint8Array,
  memory: Memory | undefined,
): Secret {
  checkOutput(ciphertext.length);
  return fillSecret(ciphertext.length, (out) => decryptInto(run, ciphertext, tag, out), { memory });
}
