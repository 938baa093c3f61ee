import { createCipheriv, createDecipheriv } from 'node:crypto';
import { cbc, cfb, ctr, gcm } from '@noble/ciphers/aes.js';
import { chacha20poly1305 } from '@noble/ciphers/chacha.js';
import fc from 'fast-check';
import { beforeEach, describe, expect, it, type MockInstance, vi } from 'vitest';
import { cipher } from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { conformance, expectError, fromHex, seededBytes, toHex, vectors } from '../support/index.ts';
import {
  bytesOf,
  expectOwned,
  flipped,
  inChild,
  isPortable,
  messages,
  needsOpenssl,
  secretHex,
} from './support.ts';

const aes = (mode) => [128, 192, 256].map((bits) => `aes-${bits}-${mode}`);
const AEAD = [...aes('gcm'), 'chacha20-poly1305'];
const PLAIN = ['cbc', 'ctr', 'ofb', 'cfb', 'cfb8'].flatMap(aes);
const DES = ['cbc', 'cfb', 'ofb', 'ecb'].map((mode) => `des-ede3-${mode}`);
const LEGACY = [...aes('ecb'), ...(isPortable() ? [] : DES)];

function setUp(name) {
  const subject = cipher(name, { legacy: true });
  return [subject, { key: seededBytes(subject.keyLength), iv: seededBytes(subject.ivLength, 2) }];
}

describe('vectors', () => {
  conformance.each([['aes-modes', 315], ...(isPortable() ? [] : [['3des-cbc', 40]])])('%s', (file, count) => {
    const rows = vectors(`crypto/${file}.json`);
    expect(rows).toHaveLength(count);
    for (const row of rows) {
      const { encrypt, decrypt } = cipher(row.cipher, { legacy: true });
      const options = { key: fromHex(row.key), iv: fromHex(row.iv), padding: false };
      expect(toHex(encrypt(fromHex(row.plaintext), options).ciphertext)).toBe(row.ciphertext);
      expect(toHex(decrypt(fromHex(row.ciphertext), options))).toBe(row.plaintext);
    }
  });

  conformance.each([
    ['aes-gcm-encrypt', 142],
    ['aes-gcm-decrypt', 282],
    ['chacha20-poly1305', 69],
  ])('%s', (file, count) => {
    const rows = vectors(`crypto/${file}.json`);
    expect(rows).toHaveLength(count);
    for (const row of rows) {
      const { encrypt, decrypt, decryptSecret } = cipher(row.cipher);
      const [key, iv, aad, tag, ciphertext] = [row.key, row.iv, row.aad, row.tag, row.ciphertext].map(
        fromHex,
      );
      const options = { key, iv, aad, tagLength: tag.length };
      if (needsOpenssl(row)) {
        expectError(() => decrypt(ciphertext, { ...options, tag }), 'unsupported');
        continue;
      }
      if (row.fail) {
        expectError(() => decrypt(ciphertext, { ...options, tag }), 'authentication-failed');
        expectError(() => decryptSecret(ciphertext, { ...options, tag }), 'authentication-failed');
        continue;
      }
      expect(encrypt(fromHex(row.plaintext), options)).toEqual({ ciphertext, tag });
      expect(toHex(decrypt(ciphertext, { ...options, tag }))).toBe(row.plaintext);
      expect(secretHex(decryptSecret(ciphertext, { ...options, tag }))).toBe(row.plaintext);
    }
  });

  conformance('blowfish, under the legacy provider', () => {
    const rows = vectors('crypto/blowfish.json');
    const source = `
      import { readFileSync } from 'node:fs';
      import { cipher } from 'hardbytes/crypto';
      const bytes = (text) => Buffer.from(text, 'hex');
      console.log(JSON.stringify(JSON.parse(readFileSync(0, 'utf8')).map((row) => {
        const { encrypt, decrypt } = cipher(row.cipher, { legacy: true });
        const options = { key: bytes(row.key), iv: bytes(row.iv), padding: false };
        return [encrypt(bytes(row.plaintext), options).ciphertext, decrypt(bytes(row.ciphertext), options)]
          .map((result) => Buffer.from(result).toString('hex'));
      })));`;
    const results = inChild(['--openssl-legacy-provider'], source, JSON.stringify(rows));
    expect(results).toHaveLength(57);
    expect(results).toEqual(rows.map((row) => [row.ciphertext, row.plaintext]));
  });
});

it.each([
  ...Object.entries({ gcm, cbc, ctr, cfb }).flatMap(([mode, peer]) => aes(mode).map((name) => [name, peer])),
  ['chacha20-poly1305', chacha20poly1305],
])('%s agrees with noble', (name, peer) => {
  const { encrypt, decrypt, keyLength, ivLength } = cipher(name);
  const aads = AEAD.includes(name) ? messages : fc.constant(undefined);
  fc.assert(
    fc.property(bytesOf(keyLength), bytesOf(ivLength), messages, aads, (key, iv, plaintext, aad) => {
      const { ciphertext, tag } = encrypt(plaintext, { key, iv, aad });
      expect(toHex(ciphertext) + toHex(tag ?? [])).toBe(toHex(peer(key, iv, aad).encrypt(plaintext)));
      expect(decrypt(ciphertext, { key, iv, aad, tag })).toEqual(plaintext);
    }),
    { numRuns: 30 },
  );
});

describe.each([...AEAD, ...PLAIN, ...LEGACY])('%s', (name) => {
  it('round-trips in arrays that own their bytes, and leaves its inputs alone', () => {
    const [subject, options] = setUp(name);
    for (const length of [0, 1, 15, 16, 17, 32, 33, 300]) {
      const plaintext = seededBytes(length, 3);
      const { ciphertext, tag } = subject.encrypt(plaintext, options);
      const decrypted = subject.decrypt(ciphertext, { ...options, tag });
      const secrets = { key: Secret.from(options.key), iv: Secret.from(options.iv) };
      expect(toHex(decrypted)).toBe(toHex(seededBytes(length, 3)));
      expect(secretHex(subject.decryptSecret(ciphertext, { ...secrets, tag }))).toBe(toHex(plaintext));
      for (const output of [ciphertext, decrypted, tag ?? decrypted]) expectOwned(output);
    }
    expect(options).toEqual(setUp(name)[1]);
  });

  it('names the wanted length of a key and an IV', () => {
    const [{ encrypt, keyLength, ivLength }, { key, iv }] = setUp(name);
    const short = expectError(() => encrypt('', { key: key.subarray(1), iv }), 'invalid-length');
    const long = expectError(() => encrypt('', { key, iv: new Uint8Array(129) }), 'invalid-length');
    expect(short.message).toContain(`be ${keyLength} bytes`);
    expect(long.message).toContain(`be ${name.endsWith('gcm') ? '1 to 128' : ivLength} bytes`);
  });
});

it.each(['aes-256-gcm', 'aes-128-cbc', 'aes-128-ctr', 'chacha20-poly1305'])('%s joins its pieces', (name) => {
  const [subject, { key, iv }] = setUp(name);
  const plaintext = seededBytes(2 ** 21 + 5);
  const aad = AEAD.includes(name) ? plaintext.subarray(3) : undefined;
  const bare = createCipheriv(name, key, iv);
  if (aad) bare.setAAD(aad);
  const { ciphertext, tag } = subject.encrypt(plaintext, { key, iv, aad });
  expect(Buffer.concat([bare.update(plaintext), bare.final()]).equals(ciphertext)).toBe(true);
  expect(toHex(tag ?? [])).toBe(aad ? toHex(bare.getAuthTag()) : '');
  expect(Buffer.compare(subject.decrypt(ciphertext, { key, iv, aad, tag }), plaintext)).toBe(0);
});

it.each([
  ['aes-128-gcm', 12],
  ['aes-192-gcm', 16],
  ['aes-256-gcm', 8],
  ['chacha20-poly1305', 12],
])('%s with an IV of %i bytes opens a secret of any length, and no forgery', (name, ivLength) => {
  const [{ encrypt, decryptSecret }, { key }] = setUp(name);
  for (const length of [0, 1, 31, 128, 129, 1023, 2048, 2049, 65_536, 65_537, 140_000]) {
    const plaintext = seededBytes(length, 3);
    const tagLength = length % 2 ? 12 : 16;
    const options = { key, iv: seededBytes(ivLength, length), aad: seededBytes(length % 37), tagLength };
    const { ciphertext, tag } = encrypt(plaintext, options);
    expect(decryptSecret(ciphertext, { ...options, tag }).equals(plaintext), `${length} bytes`).toBe(true);
    for (const [data, changes] of [
      [ciphertext, { tag: flipped(tag, tagLength - 1) }],
      [ciphertext, { tag, aad: 'another' }],
      [ciphertext, { tag, iv: flipped(options.iv, 0) }],
      [length ? flipped(ciphertext, length - 1) : Uint8Array.of(0), { tag }],
    ]) {
      expectError(() => decryptSecret(data, { ...options, ...changes }), 'authentication-failed');
    }
  }
});

describe.each(AEAD)('the tag of %s', (name) => {
  it('is refused when it is short, unless that length was asked for', () => {
    const [{ encrypt, decrypt }, options] = setUp(name);
    const { ciphertext, tag } = encrypt('hello', options);
    for (const tagLength of [4, 8, 12, 15]) {
      const short = { ...options, tag: tag.subarray(0, tagLength) };
      expect(expectError(() => decrypt(ciphertext, short), 'invalid-length').message).toContain('16 bytes');
      expect(decrypt(ciphertext, { ...short, tagLength })).toHaveLength(5);
      expect(encrypt('hello', { ...options, tagLength }).tag).toEqual(short.tag);
      const damaged = { ...options, tagLength, tag: flipped(short.tag, tagLength - 1) };
      expectError(() => decrypt(ciphertext, damaged), 'authentication-failed');
    }
    for (const tagLength of [0, 1, 5, 17, 128, '16']) {
      expectError(() => encrypt('', { ...options, tagLength }), 'invalid-argument');
    }
    expectError(() => decrypt(ciphertext, options), 'invalid-argument');
  });
});

describe.skipIf(isPortable())("Node's own output", () => {
  const plaintext = seededBytes(3000);
  let update: MockInstance;
  const seen = () => Buffer.concat(update.mock.results.map(({ value }) => value));

  beforeEach(() => {
    const bare = createDecipheriv('aes-128-ctr', new Uint8Array(16), new Uint8Array(16));
    update = vi.spyOn(Object.getPrototypeOf(bare), 'update');
    return () => update.mockRestore();
  });

  it('is wiped when the tag fails', () => {
    const [{ encrypt, decrypt }, options] = setUp('aes-256-gcm');
    const { ciphertext, tag } = encrypt(plaintext, options);
    decrypt(ciphertext, { ...options, tag });
    expect(seen().equals(plaintext)).toBe(true);
    update.mockClear();
    expectError(() => decrypt(ciphertext, { ...options, tag: flipped(tag, 0) }), 'authentication-failed');
    expect(seen().equals(Buffer.alloc(3000))).toBe(true);
  });

  /** Copies of what Node's ciphers return during `work`, taken before anything can wipe them. */
  function outputsOf(work) {
    update.mockRestore();
    const outputs = [];
    const spies = [createCipheriv, createDecipheriv].map((create) => {
      const prototype = Object.getPrototypeOf(create('aes-128-ctr', new Uint8Array(16), new Uint8Array(16)));
      const real = prototype.update;
      return vi.spyOn(prototype, 'update').mockImplementation(function (piece) {
        const output = real.call(this, piece);
        outputs.push(Buffer.from(output));
        return output;
      });
    });
    try {
      work();
    } finally {
      for (const spy of spies) spy.mockRestore();
    }
    return outputs;
  }

  it.each([
    ...[...AEAD, 'aes-128-ctr', 'aes-128-ofb'].map((name) => [name, 3000, undefined]),
    ['aes-256-gcm', 32, 12],
    ['aes-256-gcm', 32, 16],
    ['chacha20-poly1305', 16, 12],
  ])(
    'holds neither plaintext nor keystream in decryptSecret of %s, %i bytes, IV of %s',
    (name, length, ivLength) => {
      const [{ encrypt, decrypt, decryptSecret }, options] = setUp(name);
      if (ivLength) options.iv = seededBytes(ivLength, 2);
      const { ciphertext, tag } = encrypt(plaintext.subarray(0, length), options);
      const keystream = encrypt(new Uint8Array(8), options).ciphertext;
      const holds = (work) => {
        const all = Buffer.concat(outputsOf(work));
        return [plaintext.subarray(0, 8), keystream].map((piece) => all.includes(piece));
      };
      expect(holds(() => decrypt(ciphertext, { ...options, tag }))).toEqual([true, false]);
      expect(holds(() => decryptSecret(ciphertext, { ...options, tag }))).toEqual([false, false]);
    },
  );

  it.each(['aes-128-cfb', 'aes-128-cbc'])('is a block at most in decryptSecret of %s', (name) => {
    const [{ encrypt, decryptSecret }, options] = setUp(name);
    const { ciphertext, tag } = encrypt(plaintext, options);
    const outputs = outputsOf(() => decryptSecret(ciphertext, { ...options, tag }));
    const shown = outputs.filter((output) => Buffer.from(plaintext).includes(output));
    expect(Math.max(...shown.map(({ length }) => length))).toBe(16);
  });
});

describe('misuse', () => {
  it.each(PLAIN)('%s refuses what only an authenticating mode can honour', (name) => {
    const [{ encrypt, decrypt }, options] = setUp(name);
    for (const extra of [{ aad: 'a' }, { aad: '' }, { tagLength: 16 }]) {
      expectError(() => encrypt('', { ...options, ...extra }), 'invalid-argument');
    }
    expectError(
      () => decrypt(new Uint8Array(16), { ...options, tag: new Uint8Array(16) }),
      'invalid-argument',
    );
  });

  it('of padding', () => {
    const [{ encrypt, decrypt }, options] = setUp('aes-128-cbc');
    const unpadded = { ...options, padding: false };
    expectError(() => encrypt('short', unpadded), 'invalid-length');
    expectError(() => decrypt(new Uint8Array(17), options), 'invalid-length');
    expectError(() => decrypt(new Uint8Array(0), options), 'invalid-length');
    expectError(() => decrypt(encrypt(new Uint8Array(16), unpadded).ciphertext, options), 'invalid-padding');
    expectError(() => cipher('aes-128-ctr').encrypt('', { ...options, padding: true }), 'invalid-argument');
    expect(decrypt(new Uint8Array(0), unpadded)).toHaveLength(0);
  });

  it('of names and options', () => {
    const [{ encrypt }, { key, iv }] = setUp('aes-128-gcm');
    for (const name of ['aes-192-xts', 'AES-128-GCM', 'rc7', undefined]) {
      expectError(() => cipher(name), 'invalid-argument');
    }
    for (const options of [undefined, { key }, { iv }, { key, iv: 'x'.repeat(12) }, { key, iv, nonce: iv }]) {
      expectError(() => encrypt('', options), 'invalid-argument');
    }
    expectError(() => encrypt('', { key, iv: new Uint8Array(0) }), 'invalid-length');
  });

  it.skipIf(isPortable())('of legacy ciphers', () => {
    cipher('des-ede3-cbc', { legacy: true });
    expect(expectError(() => cipher('des-ede3-cbc'), 'not-allowed').message).toContain('legacy: true');
    expectError(() => cipher('bf-cbc'), 'not-allowed');
    const error = expectError(() => cipher('bf-cbc', { legacy: true }), 'unsupported');
    expect(error.message).toContain('--openssl-legacy-provider');
  });
});
