// The ciphers of the portable back end, from `@noble/ciphers`. Each takes a whole message, whose lengths were checked.

import { aeskw, aeskwp, cbc, cfb, ctr, ecb, gcm } from '@noble/ciphers/aes.js';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import { equalBytes } from '@noble/ciphers/utils.js';
import { allocatePinned, MAX_ON_HEAP } from '../../core/allocate.ts';
import { HardbytesError } from '../../core/errors.ts';
import { rethrowOverflow } from '../../core/stack.ts';

/** What a cipher is set up with. A mode ignores what it has no use for. */
export interface Settings {
  readonly key: Uint8Array;
  readonly iv: Uint8Array;
  readonly aad: Uint8Array;
  readonly padding: boolean;
}

/** One mode. What it returns is the caller's to wipe. */
export interface PortableCipher {
  /** The ciphertext, and after it the full tag if the mode has one. */
  encrypt(settings: Settings, plaintext: Uint8Array): Uint8Array;
  /** The plaintext, unless the tag or padding does not verify. */
  decrypt(settings: Settings, ciphertext: Uint8Array, tag: Uint8Array): Uint8Array | undefined;
}

/** noble's own object. It encrypts once. */
interface Engine {
  encrypt(plaintext: Uint8Array, out?: Uint8Array): Uint8Array;
  decrypt(ciphertext: Uint8Array, out?: Uint8Array): Uint8Array;
}

type Start = (settings: Settings) => Engine;

const BLOCK = 16;

/** noble says that a tag or padding is wrong with a plain `Error`. A lack of memory is a `RangeError`. */
function unlessRejected(decrypt: () => Uint8Array): Uint8Array | undefined {
  try {
    return decrypt();
  } catch (error) {
    rethrowOverflow(error);
    if (error instanceof RangeError) throw error;
    return undefined;
  }
}

/** Moves a short result of noble's off the heap, where the collector would copy it. */
function pin(bytes: Uint8Array): Uint8Array {
  if (bytes.length > MAX_ON_HEAP) return bytes;
  try {
    const pinned = allocatePinned(bytes.length);
    pinned.set(bytes);
    return pinned;
  } finally {
    bytes.fill(0);
  }
}

/** noble checks only full tags. Both modes are their own inverse, so encrypting twice gives the tag to compare with. */
function decryptShortTag(
  start: () => Engine,
  ciphertext: Uint8Array,
  tag: Uint8Array,
): Uint8Array | undefined {
  const { length } = ciphertext;
  const opened = pin(start().encrypt(ciphertext));
  let sealed: Uint8Array | undefined;
  let verified = false;
  try {
    sealed = start().encrypt(opened.subarray(0, length));
    verified = equalBytes(sealed.subarray(length, length + tag.length), tag);
    return verified ? opened.subarray(0, length) : undefined;
  } finally {
    sealed?.fill(0);
    opened.fill(0, verified ? length : 0);
  }
}

function authenticated(start: Start): PortableCipher {
  return {
    encrypt: (settings, plaintext) => start(settings).encrypt(plaintext),
    decrypt(settings, ciphertext, tag): Uint8Array | undefined {
      if (tag.length < BLOCK) return decryptShortTag(() => start(settings), ciphertext, tag);
      const engine = start(settings);
      const joined = allocatePinned(ciphertext.length + BLOCK);
      try {
        joined.set(ciphertext);
        joined.set(tag, ciphertext.length);
        const plaintext = unlessRejected(() => engine.decrypt(joined));
        return plaintext && pin(plaintext);
      } finally {
        joined.fill(0);
      }
    },
  };
}

/** A mode with no tag, which writes to an array that it is given. */
function plain(start: Start): PortableCipher {
  return {
    encrypt(settings, plaintext): Uint8Array {
      const { length } = plaintext;
      const padding = settings.padding ? BLOCK - (length % BLOCK) : 0;
      return start(settings).encrypt(plaintext, allocatePinned(length + padding));
    },
    decrypt(settings, ciphertext): Uint8Array | undefined {
      const out = allocatePinned(ciphertext.length);
      return unlessRejected(() => start(settings).decrypt(ciphertext, out));
    },
  };
}

function wrapping(start: Start): PortableCipher {
  return {
    encrypt: (settings, plaintext) => start(settings).encrypt(plaintext),
    decrypt: (settings, ciphertext) => unlessRejected(() => start(settings).decrypt(ciphertext)),
  };
}

/** NIST SP 800-38A, section 6.4: the keystream of OFB is what CBC makes of zeros. */
function outputFeedback({ key, iv }: Settings, input: Uint8Array): Uint8Array {
  const stream = allocatePinned(Math.ceil(input.length / BLOCK) * BLOCK);
  cbc(key, iv, { disablePadding: true }).encrypt(stream, stream);
  for (let i = 0; i < input.length; i++) stream[i] ^= input[i];
  return stream.fill(0, input.length).subarray(0, input.length);
}

/** NIST SP 800-38A, section 6.3: each byte of CFB8 is one byte of CTR, from the 16 bytes of ciphertext before it. */
function byteFeedback({ key, iv }: Settings, input: Uint8Array, encrypting: boolean): Uint8Array {
  const out = allocatePinned(input.length);
  const register = Uint8Array.from(iv);
  for (let i = 0; i < input.length; i++) {
    const [byte] = ctr(key, register).encrypt(input.subarray(i, i + 1));
    out[i] = byte;
    register.copyWithin(0, 1)[BLOCK - 1] = encrypting ? byte : input[i];
  }
  return out;
}

/** It stands apart from the other modes so that a bundle that only seals holds none of them. */
export const portableGcm: PortableCipher = /* @__PURE__ */ authenticated(({ key, iv, aad }) => {
  if (iv.length >= 8) return gcm(key, iv, aad);
  throw new HardbytesError('unsupported', 'GCM with an IV of under 8 bytes needs the OpenSSL of node:crypto');
});

/** ChaCha20-Poly1305, or AES in `mode`, if noble has it. */
export function portableCipher(mode: string): PortableCipher | undefined {
  switch (mode) {
    case 'gcm':
      return portableGcm;
    case 'poly1305':
      return authenticated(({ key, iv, aad }) => chacha20poly1305(key, iv, aad));
    case 'cbc':
      return plain(({ key, iv, padding }) => cbc(key, iv, { disablePadding: !padding }));
    case 'ecb':
      return plain(({ key, padding }) => ecb(key, { disablePadding: !padding }));
    case 'ctr':
      return plain(({ key, iv }) => ctr(key, iv));
    case 'cfb':
      return plain(({ key, iv }) => cfb(key, iv));
    case 'ofb':
      return { encrypt: outputFeedback, decrypt: outputFeedback };
    case 'cfb8':
      return {
        encrypt: (settings, plaintext) => byteFeedback(settings, plaintext, true),
        decrypt: (settings, ciphertext) => byteFeedback(settings, ciphertext, false),
      };
    case 'wrap':
      return wrapping(({ key }) => aeskw(key));
    case 'wrap-pad':
      return wrapping(({ key }) => aeskwp(key));
    default:
      return undefined;
  }
}
