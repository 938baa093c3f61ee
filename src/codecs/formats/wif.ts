// Wallet Import Format: base58check of  version (1 byte) | key (32) | 01 if the public key is compressed.

import { allocatePinned } from '../../core/allocate.ts';
import { checkFlag, checkInteger, checkOptions } from '../../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../../core/bytes.ts';
import { type Codec, type EncodedText, markOwn } from '../../core/codec.ts';
import { detailedError, HardbytesError } from '../../core/errors.ts';
import { withScratch } from '../../core/scratch.ts';
import { chain, type Step } from '../chain.ts';
import type { LayoutOptions } from '../options.ts';
import { base58check } from './base58check.ts';

/** The fields of a WIF string. */
export interface WifKey {
  /** The network: `0x80` for Bitcoin, `0xef` for its test networks. */
  version: number;
  /** The 32 bytes of the key. Wipe them when you are done. */
  privateKey: Bytes;
  /** Whether the key's address is made from the compressed public key. */
  compressed: boolean;
}

/** Wallet Import Format. It does not check that a key lies in the range of a curve. */
export interface Wif {
  /** Writes a 32-byte key, or throws `invalid-length`. `compressed` is required, since it changes the address. */
  encode(key: { version: number; privateKey: BytesLike; compressed: boolean }): string;
  /**
   * Reads the fields. The key is in a new array that the garbage collector does not move, so a wipe leaves no copy.
   * Throws as `base58check` does; `wrong-version` if `version` is given and differs; `invalid-length` for other
   * base58check text; or `invalid-format` for a compression flag other than 1.
   */
  decode(text: EncodedText, options?: { version?: number }): WifKey;
  /**
   * Makes a codec for the key alone, to use with a `Secret`. It reads only a WIF that has this `version` (or throws
   * `wrong-version`) and this `compressed` (or throws `invalid-format`). `compressed` defaults to `true`.
   */
  codec(options: { version: number; compressed?: boolean }): Codec<LayoutOptions>;
}

const KEY_LENGTH = 32;
const KEY_END = 33;
const COMPRESSED = 1;

/** No WIF is longer than 52 characters. This leaves `invalid-length` to near misses. */
const MAX_TEXT = 128;

function checkVersion(version: unknown): number {
  return checkInteger(version, 'version', 0, 0xff);
}

/** Checks a payload, and tells whether it has the compression flag. */
function readFlag(payload: Uint8Array, version: number | undefined): boolean {
  if (payload.length !== KEY_END && payload.length !== KEY_END + 1) {
    throw new HardbytesError('invalid-length', 'a WIF holds 33 or 34 bytes: this is other base58check text');
  }
  if (version !== undefined && payload[0] !== version) {
    throw new HardbytesError('wrong-version', 'the WIF has another version than expected: check the network');
  }
  if (payload.length > KEY_END && payload[KEY_END] !== COMPRESSED) {
    throw new HardbytesError(
      'invalid-format',
      'the compression flag of a WIF must be 1: export the key again',
    );
  }
  return payload.length > KEY_END;
}

function framing(version: number, compressed: boolean): Step {
  const length = compressed ? KEY_END + 1 : KEY_END;
  return {
    maxEncodedLength: () => length,
    maxDecodedLength: () => KEY_LENGTH,
    encodeInto(key: Uint8Array, out: Uint8Array): number {
      if (key.length !== KEY_LENGTH)
        throw new HardbytesError('invalid-length', 'a WIF key must have 32 bytes');
      out[0] = version;
      out.set(key, 1);
      if (compressed) out[KEY_END] = COMPRESSED;
      return length;
    },
    decodeInto(payload: Uint8Array, out: Uint8Array): number {
      if (readFlag(payload, version) !== compressed) {
        throw detailedError('invalid-format', {
          problem: 'the WIF is of the other kind',
          advice: { about: 'compressed', text: `pass compressed: ${!compressed}` },
        });
      }
      out.set(payload.subarray(1, KEY_END));
      return KEY_LENGTH;
    },
  };
}

function codec(options: { version: number; compressed?: boolean }): Codec<LayoutOptions> {
  const { version, compressed } = checkOptions(options, ['version', 'compressed']);
  return chain(
    markOwn(framing(checkVersion(version), checkFlag(compressed, 'compressed', true))),
    base58check,
  );
}

function encode(key: { version: number; privateKey: BytesLike; compressed: boolean }): string {
  const { version, privateKey, compressed } = checkOptions(key, ['version', 'privateKey', 'compressed']);
  // A forgotten flag would change the address, so it has no default here.
  const step = framing(checkVersion(version), checkFlag(compressed ?? null, 'compressed'));
  return withScratch(KEY_END + 1, (payload) =>
    base58check.encode(payload.subarray(0, step.encodeInto(asBytes(privateKey, 'privateKey'), payload))),
  );
}

function decode(input: EncodedText, options?: { version?: number }): WifKey {
  const { version } = checkOptions(options, ['version']);
  if (version !== undefined) checkVersion(version);
  const text = asText(input);
  if (text.length > MAX_TEXT)
    throw new HardbytesError('too-long', 'a WIF has at most 52 characters: pass one key');
  return withScratch(MAX_TEXT, (payload) => {
    const compressed = readFlag(payload.subarray(0, base58check.decodeInto(text, payload)), version);
    const privateKey = allocatePinned(KEY_LENGTH);
    privateKey.set(payload.subarray(1, KEY_END));
    return { version: payload[0], privateKey, compressed };
  });
}

/**
 * Wallet Import Format, for Bitcoin's private keys. It does not check that a key lies in the range of a curve.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { wif } from 'hardbytes/codecs';
 * import { Secret } from 'hardbytes/secret';
 *
 * const text = wif.encode({ version: 0x80, privateKey: new Uint8Array(32).fill(1), compressed: true });
 * assert.equal(wif.decode(text, { version: 0x80 }).compressed, true);
 *
 * // Through a codec, a key goes to WIF and back without ever being in a string.
 * const mainnet = wif.codec({ version: 0x80 });
 * using key = Secret.random(32);
 * using encoded = key.encode(mainnet);
 * using decoded = Secret.decode(mainnet, encoded);
 * assert.ok(decoded.equals(key));
 * ```
 */
export const wif: Wif = /* @__PURE__ */ Object.freeze({ encode, decode, codec });
