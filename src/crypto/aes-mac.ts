// MACs over AES, whose key length picks the variant. Node 20 has no call for them, so each is one run of a cipher.

import { allocatePinned } from '../core/allocate.ts';
import { checkOptions, invalidArgument } from '../core/arguments.ts';
import type { Bytes, BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { withBytes } from '../secret/lend.ts';
import type { Secret } from '../secret/secret.ts';
import { encryptTo, type Run } from './cipher-run.ts';
import { checkTagLength, cipherSpec } from './cipher-specs.ts';
import { checkLength, type Key, type Message, withMessage } from './inputs.ts';
import { type MacOptions, macLength, matches } from './mac.ts';
import { adopt } from './openssl.ts';

/** Options of `gmac`. */
export interface GmacOptions {
  /** 12 bytes as a rule. Never use one twice under a key, for GMAC or for GCM. */
  readonly iv: Secret | BytesLike;
  /** The length of the MAC in bytes, 16 by default. Verification answers `false` to a MAC of any other. */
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
    if (output.length > 0) out.set(output.subarray(-BLOCK));
    output.fill(0);
  });
}

/** The CBC-MAC of `data`, after `finish` has changed its last block, which holds `used` bytes and then zeros. */
function macOf(
  run: Run,
  data: Uint8Array,
  length: number,
  finish?: (last: Uint8Array, used: number) => void,
): Bytes {
  const used = data.length === 0 ? 0 : ((data.length - 1) % BLOCK) + 1;
  const head = data.length - used;
  const last = allocatePinned(BLOCK);
  const mac = allocatePinned(BLOCK);
  try {
    last.set(data.subarray(head));
    finish?.(last, used);
    chain(run, [data.subarray(0, head), last], mac);
    return adopt(mac, length);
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
  const subkey = allocatePinned(BLOCK);
  chain(run, [ZEROS], subkey);
  double(subkey);
  if (used < BLOCK) {
    last[used] = 0x80;
    double(subkey);
  }
  for (let i = 0; i < BLOCK; i++) last[i] ^= subkey[i];
  subkey.fill(0);
}

/** AES-CMAC (RFC 4493) of `data`, in a new array. Throws `invalid-length` unless the key is 16, 24 or 32 bytes. */
export function cmac(key: Key, data: Message, options?: MacOptions): Bytes {
  const length = macLength(checkOptions(options, ['tagLength']).tagLength, BLOCK);
  return withAes('cbc', 'cmac', key, data, (run, view) =>
    macOf(run, view, length, (last, used) => maskLastBlock(run, last, used)),
  );
}

/**
 * AES-CBC-MAC of `data`, with a zero IV and zero padding (ISO/IEC 9797-1, method 1). It is safe only if every
 * message under the key has one fixed length: otherwise use {@link cmac}, as which it throws.
 */
export function cbcMac(key: Key, data: Message, options?: MacOptions): Bytes {
  const length = macLength(checkOptions(options, ['tagLength']).tagLength, BLOCK);
  return withAes('cbc', 'cbcMac', key, data, (run, view) => macOf(run, view, length));
}

/** AES-GMAC (NIST SP 800-38D) of `data`, in a new array. Throws `invalid-length` for a key or IV of a wrong length. */
export function gmac(key: Key, data: Message, options: GmacOptions): Bytes {
  const given = checkOptions(options, ['iv', 'tagLength']);
  const tagLength = checkTagLength(given.tagLength);
  if (given.iv === undefined)
    throw invalidArgument('gmac needs an iv of 12 bytes, a new one for each message');
  return withBytes(given.iv, 'iv', 'gmac', (iv) =>
    withAes('gcm', 'gmac', key, data, (run, aad) => {
      checkLength(iv, 'the IV of GMAC', run.spec.iv[0], run.spec.iv[1]);
      return adopt(encryptTo({ ...run, iv, aad, tagLength }, [], () => {}));
    }),
  );
}

/** Whether `mac` is the CMAC of `data`, in constant time. A wrong length gives `false`. */
export function verifyCmac(key: Key, data: Message, mac: BytesLike, options?: MacOptions): boolean {
  return matches(mac, () => cmac(key, data, options));
}

/** Whether `mac` is the CBC-MAC of `data`, in constant time. A wrong length gives `false`. */
export function verifyCbcMac(key: Key, data: Message, mac: BytesLike, options?: MacOptions): boolean {
  return matches(mac, () => cbcMac(key, data, options));
}

/** Whether `mac` is the GMAC of `data`, in constant time. A wrong length gives `false`. */
export function verifyGmac(key: Key, data: Message, mac: BytesLike, options: GmacOptions): boolean {
  return matches(mac, () => gmac(key, data, options));
}
