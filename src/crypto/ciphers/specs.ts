// The ciphers by name, and the lengths that each one takes.

import { checkChoice, invalidArgument } from '../../core/arguments.ts';
import { legacyNeeded } from '../inputs.ts';
import { refusal } from '../openssl.ts';
import { nodeCrypto, requireNodeCrypto } from '../runtime.ts';
import { type PortableCipher, portableCipher } from './noble.ts';

type Aes<Mode extends string> = `aes-${128 | 192 | 256}-${Mode}`;

/** AES-CCM (NIST SP 800-38C), whose tags and IVs have other lengths than GCM's. */
export type CcmCipherName = Aes<'ccm'>;

/** Ciphers that authenticate: they take `aad`, and give and need a tag. */
export type AeadCipherName = Aes<'gcm'> | CcmCipherName | 'chacha20-poly1305';

/** Ciphers that work on whole blocks and pad. They do not authenticate. */
export type BlockCipherName = Aes<'cbc'>;

/** Ciphers that keep the length of the message. They do not authenticate. */
export type StreamCipherName = Aes<'ctr' | 'ofb' | 'cfb' | 'cfb8'> | `aes-${128 | 256}-xts`;

/** AES key wrap (RFC 3394), and its padded form (RFC 5649). They authenticate, with no IV and no separate tag. */
export type WrapCipherName = Aes<'wrap' | 'wrap-pad'>;

/** The legacy block ciphers that also have a counter mode. */
type CounterFamily = `${'camellia' | 'aria'}-${128 | 192 | 256}` | 'sm4';

/** Ciphers for old data in one of `Mode`, which need `{ legacy: true }`. OpenSSL may list more. */
export type LegacyCipherName<Mode extends string = 'cbc' | 'cfb' | 'ofb' | 'ecb' | 'ctr' | 'stream'> =
  Mode extends 'stream'
    ? 'rc4' | 'chacha20'
    : Mode extends 'ctr'
      ? `${CounterFamily}-ctr`
      :
          | `${CounterFamily | 'des' | 'des-ede' | 'des-ede3' | 'bf' | 'cast5' | 'idea' | 'rc2' | 'seed'}-${Mode}`
          | (Mode extends 'ecb' ? Aes<'ecb'> : never);

/**
 * The names that {@link cipher} takes, which are those of OpenSSL. An AES key has the bits in its name, and lengths
 * below are in bytes.
 *
 * - `aes-*-gcm`, `aes-*-ccm` and `chacha20-poly1305` authenticate, and have an IV of 12. GCM also takes 1 to 128, and
 *   CCM 7 to 13. ChaCha20 has a key of 32.
 * - `aes-*-wrap` (RFC 3394) and `aes-*-wrap-pad` (RFC 5649) authenticate a key, add 8 bytes to it, and have no IV and
 *   no separate tag. The first takes 16 bytes or more in multiples of 8, and the second any length from 1.
 * - `aes-*-cbc` pads, and `aes-*-ctr`, `-ofb`, `-cfb` and `-cfb8` do not. They have an IV of 16, and do not
 *   authenticate.
 * - `aes-128-xts` and `aes-256-xts` encrypt one sector of 16 bytes or more, with a tweak of 16 as the IV, and do not
 *   authenticate. The key is two AES keys, and `encrypt` throws `invalid-key` if they are equal.
 *
 * The rest are for old data, and need `{ legacy: true }`. ECB takes no IV, and CBC and ECB pad.
 *
 * - `aes-*-ecb` works everywhere.
 * - These need OpenSSL: the modes of `camellia-*`, `aria-*` and `sm4` (a key of 16); of `des-ede3` and `des-ede` (keys
 *   of 24 and 16, and an IV of 8); and `chacha20`, whose IV of 16 is the counter, low byte first, and then the nonce.
 * - These need `node --openssl-legacy-provider`: the modes of `bf` (a key of 4 to 56), `cast5` (5 to 16), `des`,
 *   `idea`, `rc2` and `seed`; and `rc4` (5 to 256).
 *
 * Any other plain block or stream cipher in Node's `getCiphers()` works too, with a cast. One with a tag, a built-in
 * MAC or ciphertext stealing is `invalid-argument`.
 */
export type CipherName =
  AeadCipherName | BlockCipherName | StreamCipherName | WrapCipherName | LegacyCipherName;

type Range = readonly [min: number, max: number];

export interface CipherSpec {
  readonly name: string;
  /** As OpenSSL calls it, such as `cbc`, or `poly1305`, `wrap-pad` or `stream`. */
  readonly mode: string;
  readonly key: Range;
  readonly iv: Range;
  /** The lengths to make a key and an IV. */
  readonly keyLength: number;
  readonly ivLength: number;
  /** 1 for a mode that does not pad. */
  readonly blockSize: number;
  readonly aead: boolean;
  /** Whether OpenSSL takes the message only in one piece. */
  readonly whole: boolean;
  readonly portable: PortableCipher | undefined;
}

export const FULL_TAG = 16;

/** NIST SP 800-38D, section 5.2.1.2, and SP 800-38C, appendix A.1. */
const TAG_LENGTHS: readonly number[] = [4, 8, 12, 13, 14, 15, 16];
const CCM_TAG_LENGTHS: readonly number[] = [4, 6, 8, 10, 12, 14, 16];

/** OpenSSL 3 keeps a GCM IV in 128 bytes. */
const GCM_IV: Range = [1, 128];
const CCM_IV: Range = [7, 13];

/** The spec of a cipher with one length of key. Most modes have an IV as long as the cipher's `block`. */
export function define(
  name: string,
  mode: string,
  keyLength: number,
  block: number,
  portable?: PortableCipher,
): CipherSpec {
  const aead = mode === 'gcm' || mode === 'ccm' || mode === 'poly1305';
  const wraps = mode.startsWith('wrap');
  const ivLength = aead ? 12 : mode === 'ecb' || wraps ? 0 : block;
  return {
    name,
    mode,
    key: [keyLength, keyLength],
    iv: mode === 'gcm' ? GCM_IV : mode === 'ccm' ? CCM_IV : [ivLength, ivLength],
    keyLength,
    ivLength,
    blockSize: mode === 'cbc' || mode === 'ecb' ? block : 1,
    aead,
    whole: wraps || mode === 'ccm' || mode === 'xts',
    portable,
  };
}

const AES = /^aes-(128|192|256)-(gcm|ccm|cbc|ctr|ofb|cfb8?|xts|wrap|wrap-pad|ecb)$/;

/** A cipher whose lengths are known without OpenSSL. */
function ownSpec(name: string): CipherSpec | undefined {
  if (name === 'chacha20-poly1305') return define(name, 'poly1305', 32, 64, portableCipher('poly1305'));
  const [, bits, mode] = AES.exec(name) ?? [];
  if (mode === undefined || name === 'aes-192-xts') return undefined;
  return define(name, mode, Number(bits) / (mode === 'xts' ? 4 : 8), 16, portableCipher(mode));
}

/** Names that get the same error on every runtime, whether or not its OpenSSL lists them. */
const LEGACY =
  /^(((camellia|aria)-(128|192|256)|des(-ede3?)?|bf|cast5|idea|rc2|seed|sm4)-(cbc|cfb|ofb|ecb|ctr)|rc4|chacha20)$/;

/** What OpenSSL 3 keeps in a provider that Node does not load by default. */
const IN_LEGACY_PROVIDER = /^(bf|cast5|idea|rc[24]|seed|des(?!-ede))/;

/** What to say if the runtime refuses the cipher called `name`. */
export function adviceFor(name: string): string | undefined {
  return IN_LEGACY_PROVIDER.test(name) ? 'use Node, started with --openssl-legacy-provider' : undefined;
}

/** The lengths of key for the ciphers that take several. */
function keyRange(name: string): Range | undefined {
  if (/^(bf|blowfish)/.test(name)) return [4, 56];
  if (name.startsWith('cast')) return [5, 16];
  return name === 'rc4' ? [5, 256] : undefined;
}

/** A block or stream cipher that this runtime lists, if it has no tag, no built-in MAC and no ciphertext stealing. */
function listedSpec(name: string): CipherSpec | undefined {
  const crypto = nodeCrypto();
  if (!crypto?.getCiphers().includes(name) || /hmac|cts|poly1305|null/.test(name)) return undefined;
  const info = crypto.getCipherInfo(name);
  if (info === undefined || !/^(cbc|ecb|cfb|ofb|ctr|stream)$/.test(info.mode)) return undefined;
  const spec = define(
    name,
    info.mode,
    info.keyLength,
    (info.mode === 'ecb' ? info.blockSize : info.ivLength) ?? 0,
  );
  const key = keyRange(name) ?? spec.key;
  return { ...spec, key, keyLength: name === 'rc4' ? spec.keyLength : key[1] };
}

function legacySpec(name: string, allowed: boolean): CipherSpec {
  const spec = listedSpec(name);
  if (spec === undefined && !LEGACY.test(name)) throw unknownCipher();
  if (!allowed) throw legacyNeeded(name);
  if (spec !== undefined) return spec;
  requireNodeCrypto(name, adviceFor(name));
  throw refusal(name, adviceFor(name));
}

function unknownCipher(): Error {
  return invalidArgument(
    'the cipher must be one of: chacha20-poly1305; aes-128, aes-192 or aes-256 with -gcm, -ccm, -cbc, -ctr, -ofb, -cfb, -cfb8, -wrap or -wrap-pad; aes-128-xts, aes-256-xts; or, for old data, a plain block or stream cipher that OpenSSL lists',
  );
}

/** Each spec that was asked for, and whether it is only for old data. */
const known = /* @__PURE__ */ new Map<string, readonly [CipherSpec, boolean]>();

/** Throws `invalid-argument` for a name that is not a cipher's, and as `legacyNeeded` says for an old one. */
export function cipherSpec(name: string, legacy = false): CipherSpec {
  if (typeof name !== 'string') throw unknownCipher();
  let entry = known.get(name);
  if (entry === undefined) {
    const own = ownSpec(name);
    entry = own ? [own, own.mode === 'ecb'] : [legacySpec(name, legacy), true];
    known.set(name, entry);
  }
  if (entry[1] && !legacy) throw legacyNeeded(name);
  return entry[0];
}

/** Reads the `tagLength` option of a cipher that authenticates in `mode`. */
export function checkTagLength(tagLength: unknown, mode: string): number {
  if (tagLength === undefined) return FULL_TAG;
  return checkChoice(tagLength, 'tagLength', mode === 'ccm' ? CCM_TAG_LENGTHS : TAG_LENGTHS);
}
