import { createHash } from 'node:crypto';
import koffi from 'koffi';
import { describe, expect, it } from 'vitest';
import * as ours from '../../src/crypto/index.ts';
import { guardedMemory } from '../../src/guarded/index.ts';
import { pinnedMemory, Secret } from '../../src/secret/index.ts';
import { expectError, seededBytes, toHex } from '../support/index.ts';
import { inChild } from './support.ts';

const key = seededBytes(32);
const iv = seededBytes(12);

/** Reading untouched memory costs a fault for each page, which outweighs the hashing. Linux can make the pages 512 times larger. */
function askForHugePages(bytes) {
  if (process.platform !== 'linux') return;
  const madvise = koffi.load(null).func('int madvise(uintptr_t address, size_t size, int advice)');
  const [alignment, MADV_HUGEPAGE] = [2 ** 21, 14];
  const start = (koffi.address(bytes) | BigInt(alignment - 1)) + 1n;
  madvise(start, bytes.length - alignment, MADV_HUGEPAGE);
}

describe("input of 2 GiB, which Node's update refuses", () => {
  // Never written, so it takes no physical memory.
  const huge = new Uint8Array(2 ** 31);

  it('is hashed and authenticated', () => {
    askForHugePages(huge);
    expect(() => createHash('sha1').update(huge)).toThrow();
    // From `head -c 2147483648 /dev/zero | sha1sum`.
    expect(toHex(ours.hash('sha1', huge))).toBe('91d50642dd930e9542c39d36f0516d45f4e1af0d');
    expect(ours.gmac(key, huge, { iv })).toHaveLength(16);
  });

  it('is refused at once where the result or a single call cannot hold it', () => {
    const { encrypt, decrypt } = ours.cipher('aes-256-gcm');
    const { privateKey, publicKey } = ours.generateKeyPair('ed25519');
    for (const call of [
      () => ours.seal(key, huge.subarray(28)),
      () => encrypt(huge, { key, iv }),
      () => decrypt(huge, { key, iv, tag: new Uint8Array(16) }),
      () => ours.cipher('aes-256-cbc').encrypt(huge.subarray(1), { key, iv: new Uint8Array(16) }),
      () => ours.hmac('sha256', huge, ''),
      () => ours.pbkdf2('sha256', huge, { salt: '', iterations: 1, length: 1 }),
      () => ours.scrypt(key, { salt: huge, N: 2, length: 1 }),
      () => ours.sign(privateKey, huge),
      () => ours.verify(publicKey, huge, new Uint8Array(64)),
    ]) {
      expectError(call, 'too-long');
    }
  });
});

it.skipIf(process.platform !== 'linux')(
  'keeps what is derived from a guarded key in guarded memory',
  async () => {
    const memory = guardedMemory({ bestEffort: true });
    const guarded = Secret.from(key, { memory });
    const privateKey = ours.importPrivateKey(guarded, { format: 'raw', type: 'p256' });
    const stretch = { salt: '', length: 32 };
    for (const secret of [
      ours.hkdf('sha256', guarded, stretch),
      ours.blake3Kdf(guarded, { context: '', length: 32 }),
      ours.scrypt(guarded, { ...stretch, N: 2 }),
      await ours.pbkdf2Async('sha256', guarded, { ...stretch, iterations: 1 }),
      ours.openSecret(guarded, ours.seal(guarded, guarded), { memory }),
      ours.sharedSecret(privateKey, privateKey.publicKey),
      privateKey.export({ format: 'pem' }),
    ]) {
      expect(secret.protections).toEqual(guarded.protections);
    }
    const moved = ours.hkdf('sha256', guarded, { ...stretch, memory: pinnedMemory() });
    expect(moved.protections).not.toEqual(guarded.protections);
  },
);

describe('where OpenSSL refuses an algorithm', () => {
  const outcomes = (fips) =>
    inChild(
      [],
      `import crypto from 'node:crypto';
      for (const name of ['createCipheriv', 'createDecipheriv', 'createHash', 'createHmac', 'hash', 'pbkdf2Sync', 'scrypt']) {
        crypto[name] = () => { throw new Error('error:0308010C'); };
      }
      crypto.getFips = () => ${fips};
      const ours = await import('hardbytes/crypto');
      const key = new Uint8Array(32);
      const results = await Promise.allSettled([
        () => ours.cipher('aes-128-ccm'),
        () => ours.cipher('chacha20-poly1305'),
        () => ours.openSecret(key, ours.seal(key, '')),
        () => ours.cmac(key, ''),
        () => ours.hash('ripemd160', ''),
        () => ours.createHasher('ripemd160'),
        () => ours.hkdf('sha256', key, { length: 1 }),
        () => ours.pbkdf2('sha256', key, { salt: '', iterations: 1, length: 1 }),
        () => ours.scryptAsync(key, { salt: '', N: 2, length: 1 }),
      ].map(async (call) => call()));
      console.log(JSON.stringify(results.map(({ reason }) => reason?.code ?? reason?.message ?? 'ok')));`,
    );

  it('noble runs it, if it has it', () => {
    expect(outcomes(0)).toEqual(['unsupported', ...Array(8).fill('ok')]);
  });

  it('FIPS mode is not worked around', () => {
    expect(outcomes(1)).toEqual(Array(9).fill('unsupported'));
  });
});
