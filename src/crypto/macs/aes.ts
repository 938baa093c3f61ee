// MACs over AES, whose key length picks the variant. Node 20 has no call for them, so each is one run of a cipher.

import { allocatePinned } from '../../core/allocate.ts';
import { checkOptions, invalidArgument } from '../../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { withScratch } from '../../core/scratch.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { xorKeystream } from '../ciphers/decrypt-secret.ts';
import { encryptTo, inOpenssl, type Run, tryDecryptTo } from '../ciphers/run.ts';
import { checkTagLength, cipherSpec } from '../ciphers/specs.ts';
import { checkLength, EMPTY, type Key, type Message, withMessage } from '../inputs.ts';
import { adopt, nativeFill, PIECE } from '../openssl.ts';
import { type MacOptions, macLength, matches } from './mac.ts';

/** Options of `gmac`. */
export interface GmacOptions {
  /** Usually 12 bytes. Never use one twice under a key, for GMAC or for GCM. */
  readonly iv: Secret | BytesLike;
  /** The length of the MAC in bytes, 16 by default. Verification returns `false` for any other length. */
  readonly tagLength?: 4 | 8 | 12 | 13 | 14 | 15 | 16 | undefined;
}

const BLOCK = 16;
const ZEROS: Uint8Array = /* @__PURE__ */ new Uint8Array(16);

function withAes<T>(
  mode: 'cbc' | 'gcm',
  operation: string,
  key: Key,
  data: Message,
  fn: (run: Run, view: Uint8Array) => T,
): T {
  return withBytes(key, 'key', operation, (keyView) => {
    const { length } = keyView;
    if (length !== 16 && length !== 24 && length !== 32) {
      throw new HardbytesError('invalid-length', `an AES key must be 16, 24 or 32 bytes long, not ${length}`);
    }
    const spec = cipherSpec(`aes-${length * 8}-${mode}`);
    const run = {
      spec,
      operation,
      key: keyView,
      iv: ZEROS,
      aad: undefined,
      tagLength: BLOCK,
      padding: false,
    };
    return withMessage(data, 'data', operation, (view) => fn(run, view));
  });
}

/** Writes the last block of CBC over `parts` to `out`. The blocks before it are MACs of prefixes, and are wiped. */
function chain(run: Run, parts: readonly Uint8Array[], out: Uint8Array): void {
  encryptTo(run, parts, (output) => {
    if (output.length === 0) return;
    out.set(output.subarray(-BLOCK));
    nativeFill.call(output, 0);
  });
}

/** Writes the encryption of `block` to `out`, unseen by Node: it is the first keystream of CTR from that counter. */
function encryptUnseen(run: Run, block: Uint8Array, out: Uint8Array): void {
  const spec = cipherSpec(`aes-${run.spec.keyLength * 8}-ctr`);
  if (inOpenssl(spec)) xorKeystream({ ...run, spec, iv: block }, out.fill(0));
  else chain(run, [block], out);
}

/**
 * The CBC-MAC of `data`, after `finish` has changed its last block, which holds `used` bytes and then zeros. Node frees
 * a copy of what a cipher gives it, so a MAC that is only for `verifying` is kept from its sight.
 */
function macOf(
  run: Run,
  data: Uint8Array,
  length: number,
  verifying: boolean,
  finish?: (run: Run, last: Uint8Array, used: number) => void,
): Bytes {
  const used = data.length === 0 ? 0 : ((data.length - 1) % BLOCK) + 1;
  const head = data.length - used;
  const last = allocatePinned(BLOCK);
  const mac = allocatePinned(BLOCK);
  try {
    last.set(data.subarray(head));
    finish?.(run, last, used);
    if (verifying) {
      if (head > 0) chain(run, [data.subarray(0, head)], mac);
      for (let i = 0; i < BLOCK; i++) last[i] ^= mac[i];
      encryptUnseen(run, last, mac);
    } else {
      chain(run, [data.subarray(0, head), last], mac);
    }
    return adopt(mac, length);
  } catch (error) {
    mac.fill(0);
    throw error;
  } finally {
    last.fill(0);
  }
}

/** Multiplies by x in GF(2^128), with no branch: NIST SP 800-38B, section 6.1. */
function double(block: Uint8Array): void {
  const reduction = -(block[0] >> 7) & 0x87;
  for (let i = 0; i < BLOCK - 1; i++) block[i] = (block[i] << 1) | (block[i + 1] >> 7);
  block[BLOCK - 1] = (block[BLOCK - 1] << 1) ^ reduction;
}

/** NIST SP 800-38B, section 6.2, step 4: a full last block takes subkey 1, and a padded one subkey 2. */
function maskLastBlock(run: Run, last: Uint8Array, used: number): void {
  withScratch(BLOCK, (subkey) => {
    encryptUnseen(run, ZEROS, subkey);
    double(subkey);
    if (used < BLOCK) {
      last[used] = 0x80;
      double(subkey);
    }
    for (let i = 0; i < BLOCK; i++) last[i] ^= subkey[i];
  });
}

function blockMac(
  kind: 'cmac' | 'cbcMac',
  key: Key,
  data: Message,
  options: MacOptions | undefined,
  verifying: boolean,
): Bytes {
  const length = macLength(checkOptions(options, ['tagLength']).tagLength, BLOCK);
  return withAes('cbc', kind, key, data, (run, view) =>
    macOf(run, view, length, verifying, kind === 'cmac' ? maskLastBlock : undefined),
  );
}

/**
 * Returns the AES-CMAC (RFC 4493) of `data` in a new array. Throws `invalid-length` unless the key has 16, 24 or 32
 * bytes.
 *
 * @example
 * ```ts
 * import { cmac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * console.log(cmac(key, 'the body').length); // 16
 * ```
 */
export function cmac(key: Key, data: Message, options?: MacOptions): Bytes {
  return blockMac('cmac', key, data, options, false);
}

/**
 * Returns the AES-CBC-MAC of `data` in a new array. **It is safe only if all messages under a key have one fixed
 * length.** Otherwise MACs can be forged, so use {@link cmac}, which takes the same keys.
 *
 * The IV is zero. The message is padded with zeros to whole blocks, and an empty one to one block (ISO/IEC 9797-1,
 * method 1), so trailing zeros within the last block do not change the MAC.
 *
 * @example
 * ```ts
 * import { cbcMac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * console.log(cbcMac(key, 'the body').length); // 16
 * ```
 */
export function cbcMac(key: Key, data: Message, options?: MacOptions): Bytes {
  return blockMac('cbcMac', key, data, options, false);
}

/** GMAC is a run of GCM that has `data` as its `aad`, and no plaintext. */
function withGmac<T>(key: Key, data: Message, options: GmacOptions, fn: (run: Run) => T): T {
  const { iv, tagLength: asked } = checkOptions(options, ['iv', 'tagLength']);
  const tagLength = checkTagLength(asked, 'gcm');
  if (iv === undefined) throw invalidArgument('gmac needs an iv of 12 bytes, a new one for each message');
  return withBytes(iv, 'iv', 'gmac', (ivView) =>
    withAes('gcm', 'gmac', key, data, (run, aad) => {
      checkLength(ivView, 'the IV of GMAC', run.spec.iv[0], run.spec.iv[1]);
      return fn({ ...run, iv: ivView, aad, tagLength });
    }),
  );
}

/**
 * Returns the AES-GMAC (NIST SP 800-38D) of `data` in a new array. Each message needs a new IV, and `tagLength` must
 * be one of GCM's. Throws `invalid-length` for an IV of the wrong length, or unless the key has 16, 24 or 32 bytes.
 *
 * @example
 * ```ts
 * import { randomBytes } from 'hardbytes/bytes';
 * import { gmac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * const iv = randomBytes(12);
 * console.log(gmac(key, 'the body', { iv }).length); // 16
 * ```
 */
export function gmac(key: Key, data: Message, options: GmacOptions): Bytes {
  return withGmac(key, data, options, (run) => adopt(encryptTo(run, [], () => {})));
}

/**
 * Returns whether `mac` is the CMAC of `data`, and compares in constant time. A MAC of the wrong length gives `false`.
 *
 * @example
 * ```ts
 * import { cmac, verifyCmac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * const mac = cmac(key, 'the body');
 * console.log(verifyCmac(key, 'the body', mac)); // true
 * ```
 */
export function verifyCmac(key: Key, data: Message, mac: BytesLike, options?: MacOptions): boolean {
  return matches(mac, () => blockMac('cmac', key, data, options, true));
}

/**
 * Returns whether `mac` is the CBC-MAC of `data`, and compares in constant time. A MAC of the wrong length gives
 * `false`.
 *
 * @example
 * ```ts
 * import { cbcMac, verifyCbcMac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * const mac = cbcMac(key, 'the body');
 * console.log(verifyCbcMac(key, 'the body', mac)); // true
 * ```
 */
export function verifyCbcMac(key: Key, data: Message, mac: BytesLike, options?: MacOptions): boolean {
  return matches(mac, () => blockMac('cbcMac', key, data, options, true));
}

/**
 * Returns whether `mac` is the GMAC of `data`, and compares in constant time. A MAC of the wrong length gives `false`.
 *
 * @example
 * ```ts
 * import { randomBytes } from 'hardbytes/bytes';
 * import { gmac, verifyGmac } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 *
 * using key = Secret.random(32);
 * const iv = randomBytes(12);
 * const mac = gmac(key, 'the body', { iv });
 * console.log(verifyGmac(key, 'the body', mac, { iv })); // true
 * ```
 */
export function verifyGmac(key: Key, data: Message, mac: BytesLike, options: GmacOptions): boolean {
  const given = asBytes(mac, 'mac');
  // OpenSSL compares, since Node keeps a copy of every tag that it hands out.
  return withGmac(
    key,
    data,
    options,
    (run) => given.length === run.tagLength && tryDecryptTo(run, EMPTY, given, PIECE, () => {}),
  );
}
