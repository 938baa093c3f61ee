import { runInNewContext } from 'node:vm';
import { gcm } from '@noble/ciphers/aes.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attempt } from '../../src/core/attempt.ts';
import { blake3Mac, hash, hmac, open, openSecret, scrypt, seal } from '../../src/crypto/index.ts';
import { Secret, setAuditHook } from '../../src/secret/index.ts';
import { ascii, expectError, fromHex, seededBytes, toHex } from '../support/index.ts';
import { bytesOf, expectOwned, flipped, messages, secretHex } from './support.ts';

const key = Uint8Array.from({ length: 32 }, (_, index) => index);

describe('a box', () => {
  it('from release 0.1.0 still opens', () => {
    const box = fromHex(
      '539221d92ebcc2de169909be3502befb52f215554725b1a3ae4f362451ccb5bdf153f77069a51c86da5823c87d9b84d2a7933460cc163c16afcd8196b58c',
    );
    expect(open(key, box, { aad: 'v1' })).toEqual(ascii('a box that every release must open'));
    expect(open(key, fromHex('28f895a66c011be22dfa3071dbf12e51fdab07a9bf4a0857b5b5940e'))).toHaveLength(0);
  });

  it('is opened by WebCrypto, and can be made by it', async () => {
    const webKey = await crypto.subtle.importKey('raw', key, 'AES-GCM', false, ['encrypt', 'decrypt']);
    const box = seal(key, 'hello', { aad: 'header' });
    const iv = box.subarray(0, 12);
    const algorithm = { name: 'AES-GCM', iv, additionalData: ascii('header') };
    const opened = await crypto.subtle.decrypt(algorithm, webKey, box.subarray(12));
    expect(new Uint8Array(opened)).toEqual(ascii('hello'));
    const body = new Uint8Array(await crypto.subtle.encrypt(algorithm, webKey, ascii('back')));
    expect(open(key, Buffer.concat([iv, body]), { aad: 'header' })).toEqual(ascii('back'));
  });

  it('agrees with noble', () => {
    fc.assert(
      fc.property(bytesOf(32), messages, messages, (key, plaintext, aad) => {
        const box = seal(key, plaintext, { aad });
        expect(gcm(key, box.subarray(0, 12), aad).decrypt(box.subarray(12))).toEqual(plaintext);
        expect(open(key, box, { aad })).toEqual(plaintext);
      }),
    );
  });

  it.each([0, 1, 32, 65_536, 65_537, 2 ** 20, 2 ** 20 + 1])('carries %i bytes', (length) => {
    const plaintext = seededBytes(length);
    const box = seal(Secret.from(key), Secret.from(plaintext));
    const opened = open(key, box);
    expect(box).toHaveLength(length + 28);
    expect(Buffer.compare(opened, plaintext)).toBe(0);
    expect(openSecret(key, box).equals(plaintext)).toBe(true);
    expectOwned(box);
    expectOwned(opened);
  });

  it('has a new nonce each time', () => {
    const nonces = Array.from({ length: 500 }, () => toHex(seal(key, '').subarray(0, 12)));
    expect(new Set(nonces).size).toBe(500);
  });

  it.each([open, openSecret])('is refused after any change', (opener) => {
    const box = seal(key, 'hello', { aad: 'a' });
    for (let i = 0; i < box.length; i++) {
      expectError(() => opener(key, flipped(box, i), { aad: 'a' }), 'authentication-failed');
      const code = i < 28 ? 'invalid-length' : 'authentication-failed';
      expectError(() => opener(key, box.subarray(0, i), { aad: 'a' }), code);
    }
    expectError(() => opener(flipped(key, 0), box, { aad: 'a' }), 'authentication-failed');
    expect(attempt(() => opener(key, box))).toMatchObject({ error: { code: 'authentication-failed' } });
  });
});

describe('arguments', () => {
  it('may be a Buffer, a view at an offset, or from another realm, and are left unchanged', () => {
    const wide = Buffer.concat([Buffer.alloc(3), key]);
    const foreign = runInNewContext('new Uint8Array(32)');
    foreign.set(key);
    expect(secretHex(openSecret(foreign, Buffer.from(seal(wide.subarray(3), 'é'))))).toBe('c3a9');
    expect([toHex(foreign), toHex(wide.subarray(3))]).toEqual([toHex(key), toHex(key)]);
  });

  it('may be a Buffer of another realm, as every Buffer is under Jest', () => {
    const ForeignBuffer = runInNewContext('(class Buffer extends Uint8Array {})');
    const [foreignKey, aad] = [ForeignBuffer.from(key), ForeignBuffer.of(1)];
    const box = ForeignBuffer.from(seal(foreignKey, foreignKey, { aad }));
    expect(open(foreignKey, box, { aad })).toEqual(key);
    const calls = [
      (bytes) => hash('keccak256', bytes),
      (bytes) => hmac('sha256', bytes, bytes),
      (bytes) => blake3Mac(bytes, bytes),
      (bytes) => scrypt(bytes, { salt: bytes, N: 2, length: 8 }).expose(),
    ];
    for (const call of calls) expect(call(foreignKey), `${call}`).toEqual(call(key));
  });

  it.each([
    ['no', ''],
    ['long ASCII', 'a'.repeat(300)],
    ['short mixed', 'aé€😀'],
    ['long mixed', `${'é'.repeat(300)}😀`],
  ])('take %s text as strict UTF-8', (_, text) => {
    expect(open(key, seal(key, text))).toEqual(new TextEncoder().encode(text));
    expectError(() => seal(key, `${text}\udc00\ud800`), 'invalid-character', text.length);
  });

  it('are checked', () => {
    expect(expectError(() => seal(toHex(key), ''), 'invalid-argument').message).toContain('Secret.decode');
    expect(expectError(() => seal(key.subarray(16), ''), 'invalid-length').message).toContain('32 bytes');
    expectError(() => seal(key, 'a\ud800'), 'invalid-character', 1);
    expectError(() => seal(key, 7), 'invalid-argument');
    expectError(() => seal(key, '', { nonce: key }), 'invalid-argument');
    expectError(() => seal(key, '', { aad: null }), 'invalid-argument');
    expectError(() => open(key, 'x'.repeat(40)), 'invalid-argument');
    expectError(() => openSecret(key, seal(key, ''), { memory: 'locked' }), 'invalid-argument');
  });

  it('cannot be a wiped key', () => {
    const secret = Secret.from(key);
    secret.wipe();
    expectError(() => seal(secret, ''), 'wiped');
  });

  it("reach the audit hook, whose error is the caller's", () => {
    const secret = Secret.from(key);
    setAuditHook(({ operation }) => {
      throw new RangeError(operation);
    });
    try {
      expect(() => seal(secret, '')).toThrow(new RangeError('seal'));
      expect(() => open(secret, new Uint8Array(28))).toThrow(new RangeError('open'));
    } finally {
      setAuditHook(undefined);
    }
  });
});

it.each([0, 1, 15, 16, 17, 2 ** 20, 2 ** 20 + 1, 2 ** 21 + 17])(
  'opens %i bytes into a secret, and no forgery',
  (length) => {
    const [secretKey, plaintext] = [seededBytes(32, 7), seededBytes(length, 8)];
    const box = seal(secretKey, plaintext, { aad: 'aad' });
    expect(openSecret(secretKey, box, { aad: 'aad' }).equals(plaintext)).toBe(true);
    for (const at of [0, 11, 12, box.length - 17, box.length - 16, box.length - 1]) {
      expectError(() => openSecret(secretKey, flipped(box, at), { aad: 'aad' }), 'authentication-failed');
    }
  },
);
