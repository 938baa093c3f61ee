// Decryption into a `Secret`. Node frees a copy of whatever a cipher gives it, unwiped (see `scrub`), so the plaintext
// is kept from Node's sight where the mode allows, and otherwise shown to it one block at a time or, where the mode
// takes its message whole, overwritten afterwards. Node also keeps every tag that it computes, so it is never
// asked for the right one.

import { xor } from '../../bytes/bitwise.ts';
import { withScratch } from '../../core/scratch.ts';
import type { Memory } from '../../secret/memory.ts';
import type { Secret } from '../../secret/secret.ts';
import { fillSecret } from '../../secret/trusted.ts';
import { EMPTY, withOptional } from '../inputs.ts';
import { moveInto, PIECE, scrub } from '../openssl.ts';
import { randomize } from '../runtime.ts';
import { verifyPoly1305 } from './poly1305.ts';
import { checkOutput, decryptTo, encryptTo, inOpenssl, type Run, rejection, withKey } from './run.ts';
import { type CipherSpec, define, FULL_TAG } from './specs.ts';
import { MAX_UNSEEN_WRAP, unwrapUnseen } from './unwrap.ts';

/** glibc writes its own links over the first 16 bytes of a small block as it frees it. */
const OVERWRITTEN_ON_FREE = 16;

const BLOCK = 16;
const NONCE = 12;

/** The longest message for {@link decryptShortGcm}, about where the general way overtakes it. */
const SHORT_GCM = 2048;

/** A mask is used in pieces that stay in the processor's cache. */
const MASK = 0x1_0000;

const helpers: Record<string, CipherSpec[] | undefined> = {};

/** The bare cipher under an authenticating one: CFB for GCM, CBC for key wrap, and ChaCha20. Only OpenSSL runs it. */
function helperOf({ mode, keyLength }: CipherSpec): CipherSpec {
  helpers[mode] ??= [];
  const bare = mode === 'gcm' ? 'cfb' : 'cbc';
  helpers[mode][keyLength] ??=
    mode === 'poly1305'
      ? define('chacha20', 'stream', keyLength, BLOCK)
      : define(`aes-${keyLength * 8}-${bare}`, bare, keyLength, BLOCK);
  return helpers[mode][keyLength];
}

/**
 * XORs `data` with the keystream K of `run`, in OpenSSL. Node encrypts a random mask M, so what it leaves behind is
 * M ^ K, which says nothing once M is gone.
 */
export function xorKeystream(run: Run, data: Uint8Array): void {
  withScratch(Math.min(data.length, MASK), (mask) => {
    const parts: Uint8Array[] = [];
    for (let at = 0; at < data.length; at += MASK) parts.push(mask.subarray(0, data.length - at));
    let at = 0;
    randomize(mask);
    encryptTo(run, parts, (output) => {
      if (output.length === 0) return;
      if (output.length <= 2 * BLOCK) {
        for (let i = 0; i < output.length; i++) data[at + i] ^= mask[i] ^ output[i];
      } else {
        const piece = data.subarray(at, at + output.length);
        const stream = mask.subarray(0, output.length);
        xor(piece, xor(stream, output, { out: stream }), { out: piece });
      }
      at += output.length;
      if (at < data.length) randomize(mask);
    });
  });
}

// GCM's tag is a hash of the ciphertext, which does not depend on the IV, XOR a pad, which does. Exchanging that pad
// for the pad of a random decoy nonce gives a tag that is right under the decoy exactly if the given one is right.
// OpenSSL checks that, and decrypts to noise as it does.

function checkUnderDecoy(run: Run, decoy: Uint8Array, ciphertext: Uint8Array, tag: Uint8Array): void {
  decryptTo({ ...run, iv: decoy }, ciphertext, tag.subarray(0, run.tagLength), PIECE, () => {});
}

/** GCM with any IV. The tags of one random `aad` under two IVs differ as their pads do, and alone say nothing. */
function decryptGcm(run: Run, tag: Uint8Array, data: Uint8Array): void {
  withScratch(3 * BLOCK + NONCE, (scratch) => {
    randomize(scratch);
    const [decoyTag, first, second, decoy] = [0, 1, 2, 3].map((i) =>
      scratch.subarray(i * BLOCK, (i + 1) * BLOCK),
    );
    const [real, other] = [run.iv, decoy].map((iv) =>
      encryptTo({ ...run, iv, aad: first, tagLength: FULL_TAG }, [], () => {}),
    );
    for (let i = 0; i < run.tagLength; i++) decoyTag[i] = tag[i] ^ real[i] ^ other[i];
    checkUnderDecoy(run, decoy, data, decoyTag);
    // This run ends in a tag too, which must have an unknown of its own, or the hash key could be solved for.
    xorKeystream({ ...run, aad: second }, data);
  });
}

/**
 * GCM with a 12-byte nonce, in two runs, since starting one costs more than a short message does. CFB decrypts each
 * block to itself XOR the encryption of the block before. So where random masks alternate with counter blocks (NIST
 * SP 800-38D, section 7.1), one run gives both pads and the keystream, each behind its mask.
 */
function decryptShortGcm(run: Run, tag: Uint8Array, data: Uint8Array): void {
  const PAIR = 2 * BLOCK;
  // | decoy nonce, 1 | mask | nonce, 1 | mask | nonce, 2 | mask | ...
  withScratch(PAIR * (2 + Math.ceil(data.length / BLOCK)), (pairs) => {
    randomize(pairs);
    for (let at = 0, count = 0; at < pairs.length; at += PAIR, count++) {
      if (at > 0) pairs.set(run.iv, at);
      pairs[at + 12] = pairs[at + 13] = 0;
      pairs[at + 14] = count >> 8;
      pairs[at + 15] = count || 1;
    }
    const input = pairs.subarray(BLOCK);
    const feedback = { ...run, spec: helperOf(run.spec), iv: pairs.subarray(0, BLOCK), aad: undefined };
    let masked = EMPTY;
    decryptTo(feedback, input, EMPTY, PIECE, (output) => {
      if (output.length > 0) masked = output;
    });
    for (let i = 0; i < run.tagLength; i++)
      input[i] ^= masked[i] ^ input[PAIR + i] ^ masked[PAIR + i] ^ tag[i];
    checkUnderDecoy(run, pairs.subarray(0, NONCE), data, input);
    for (let i = 0; i < data.length; i++) {
      const at = 2 * PAIR + i + (i & -BLOCK);
      data[i] ^= input[at] ^ masked[at];
    }
  });
}

/** RFC 8439, section 2.8. Poly1305 has a new key for each nonce, so no decoy can stand in, and noble checks the tag. */
function decryptChacha(run: Run, tag: Uint8Array, data: Uint8Array): void {
  withScratch(3 * BLOCK, (scratch) => {
    // OpenSSL's IV is the block counter, low byte first, and then the nonce.
    const [iv, oneTimeKey] = [scratch.subarray(0, BLOCK), scratch.subarray(BLOCK)];
    const stream = { ...run, spec: helperOf(run.spec), iv, aad: undefined };
    iv.set(run.iv, BLOCK - NONCE);
    xorKeystream(stream, oneTimeKey);
    if (!withOptional(run.aad, 'aad', run.operation, (aad) => verifyPoly1305(oneTimeKey, aad, data, tag))) {
      throw rejection(run.spec);
    }
    iv[0] = 1;
    xorKeystream(stream, data);
  });
}

/** The way to decrypt `length` bytes in place and unseen by Node, if there is one. */
function unseenWay({ spec, iv }: Run, length: number): typeof decryptGcm | undefined {
  switch (spec.mode) {
    case 'gcm':
      if (iv.length === NONCE && length <= SHORT_GCM && inOpenssl(helperOf(spec))) return decryptShortGcm;
      return inOpenssl(spec) ? decryptGcm : undefined;
    case 'poly1305':
      return inOpenssl(helperOf(spec)) ? decryptChacha : undefined;
    case 'ctr':
    case 'ofb':
    case 'stream':
      return inOpenssl(spec) ? (run, _, data) => xorKeystream(run, data) : undefined;
    default:
      return undefined;
  }
}

/** Decrypts into `out`, and returns the length of the plaintext. */
function decryptInto(run: Run, ciphertext: Uint8Array, tag: Uint8Array, out: Uint8Array): number {
  const { spec } = run;
  const wraps = spec.mode.startsWith('wrap');
  if (wraps && ciphertext.length <= MAX_UNSEEN_WRAP && inOpenssl(helperOf(spec))) {
    return unwrapUnseen(run, helperOf(spec), ciphertext, out);
  }
  const way = unseenWay(run, ciphertext.length);
  if (way !== undefined) {
    // Both are read once, so that another thread cannot change them between the check and the decryption.
    out.set(ciphertext);
    withKey(run, (key) =>
      withScratch(run.iv.length, (iv) => {
        iv.set(run.iv);
        way({ ...run, key, iv }, tag, out);
      }),
    );
    return out.length;
  }
  let at = 0;
  decryptTo(run, ciphertext, tag, OVERWRITTEN_ON_FREE, (output) => {
    at = moveInto(out, at, output);
    if (output.length === 0) return;
    if (spec.whole) scrub(ciphertext.length + (wraps ? 8 : 1));
    // For allocators that hand one block out again and again, and do not overwrite it.
    else if (at + BLOCK >= out.length) scrub(OVERWRITTEN_ON_FREE + spec.blockSize);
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
