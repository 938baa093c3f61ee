import { execFileSync, spawnSync } from 'node:child_process';
import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';
import { inspect } from 'node:util';
import { ED25519_TORSION_SUBGROUP } from '@noble/curves/ed25519.js';
import { p256, p384 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attempt } from '../../src/core/attempt.ts';
import * as ours from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { ascii, errorOf, expectError, fromHex, toHex } from '../support/index.ts';
import { onBothBackends } from './back-ends.ts';
import { KEY_FILES } from './key-fixtures.ts';
import { expectOwned, expectRejection, flipped, secretHex } from './support.ts';

const { generateKeyPair, generateKeyPairAsync, importPrivateKey, importPublicKey } = ours;
const PEM = { format: 'pem' };
const DER = { format: 'der' };
const JWK = { format: 'jwk' };
const load = (type) => importPrivateKey(ascii(KEY_FILES[type].pem), PEM);
const fromJwk = (jwk) => importPrivateKey(ascii(JSON.stringify(jwk)), JWK);

onBothBackends('key files', () => {
  describe.each(Object.entries(KEY_FILES))('the %s files of release 0.1.0', (type, files) => {
    const node = createPrivateKey(files.pem);

    it('open, and are written again byte for byte', () => {
      for (const format of ['pem', 'jwk']) {
        const key = importPrivateKey(Secret.fromText(files[format]), { format, type });
        expect(key.export(PEM).exposeText()).toBe(files.pem);
        expect(key.export(JWK).exposeText()).toBe(files.jwk);
        expect(key.publicKey.export(PEM)).toBe(files.publicPem);
        expect(importPublicKey(files.publicPem, PEM)).toEqual(key.publicKey);
      }
    });

    it('are what OpenSSL writes', () => {
      const key = load(type);
      const nodePublic = createPublicKey(node);
      expect(node.export({ ...PEM, type: 'pkcs8' })).toBe(files.pem);
      expect(node.export(JWK)).toEqual(JSON.parse(files.jwk));
      expect(secretHex(key.export(DER))).toBe(toHex(node.export({ ...DER, type: 'pkcs8' })));
      expect(key.publicKey.export(PEM)).toBe(nodePublic.export({ ...PEM, type: 'spki' }));
      expect(key.publicKey.export(JWK)).toEqual(nodePublic.export(JWK));
    });

    it('pass through every format', () => {
      const key = load(type);
      for (const format of type === 'rsa' ? ['pem', 'der', 'jwk'] : ['pem', 'der', 'jwk', 'raw']) {
        const file = key.export({ format }).expose();
        const publicFile = key.publicKey.export({ format });
        const again = importPrivateKey(file, { format, type });
        expect(file).toEqual(key.export({ format }).expose());
        file.fill(0);
        expect(again.export(PEM).exposeText()).toBe(files.pem);
        expect(importPublicKey(publicFile, { format, type }).equals(key.publicKey)).toBe(true);
        if (publicFile instanceof Uint8Array) expectOwned(publicFile);
      }
    });

    it('open from encrypted PKCS #8', () => {
      const passphrase = Secret.fromText('correct horse');
      for (const format of ['pem', 'der']) {
        const file = Buffer.from(
          node.export({ format, type: 'pkcs8', cipher: 'aes-256-cbc', passphrase: 'correct horse' }),
        );
        expect(importPrivateKey(file, { format, passphrase }).export(PEM).exposeText()).toBe(files.pem);
        expect(expectError(() => importPrivateKey(file, { format }), 'invalid-argument').message).toContain(
          'passphrase',
        );
        expectError(
          () => importPrivateKey(file, { format, passphrase: ascii('wrong') }),
          'authentication-failed',
        );
      }
    });

    it('are not taken for the other half of the pair, or for another type', () => {
      const key = load(type);
      for (const format of ['pem', 'der', 'jwk']) {
        const exported = key.publicKey.export({ format });
        const publicFile = Buffer.from(format === 'jwk' ? JSON.stringify(exported) : exported);
        expect(expectError(() => importPrivateKey(publicFile, { format }), 'invalid-key').message).toContain(
          'importPublicKey',
        );
        expect(
          expectError(() => importPublicKey(key.export({ format }), { format }), 'invalid-key').message,
        ).toContain('importPrivateKey');
      }
      expectError(
        () => importPublicKey(files.publicPem, { ...PEM, type: type === 'rsa' ? 'p256' : 'rsa' }),
        'invalid-key',
      );
    });

    it('give only our errors when damaged, which quote nothing', () => {
      const key = load(type);
      const inputs = [
        ...['pem', 'der', 'jwk'].map((format) => [importPrivateKey, format, key.export({ format }).expose()]),
        [importPublicKey, 'der', key.publicKey.export(DER)],
      ];
      fc.assert(
        fc.property(
          fc.constantFrom(...inputs),
          fc.nat(),
          fc.nat(255),
          ([read, format, file], place, byte) => {
            const at = place % file.length;
            const result = attempt(() => read(file.with(at, byte), { format }));
            expect(result.error?.message ?? '').not.toMatch(/[\w+/-]{20}/);
            // The last dashes of a PEM are often lost in copying, and hold nothing.
            if (at < file.length - (format === 'pem' ? 6 : 0))
              errorOf(() => read(file.subarray(0, at), { format }));
          },
        ),
        { numRuns: 100 },
      );
    });
  });
});

onBothBackends('encrypted PKCS #8', (backend) => {
  const passphrase = ascii('correct horse');
  const encrypt = (flags) =>
    execFileSync('openssl', ['pkcs8', '-topk8', '-passout', 'pass:correct horse', ...flags.split(' ')], {
      input: KEY_FILES.ed25519.pem,
    });
  const withOpenssl = it.skipIf(spawnSync('openssl', ['version']).status !== 0);

  withOpenssl.each([
    '-v2 aes-128-cbc -v2prf hmacWithSHA1',
    '-v2 aes-192-cbc -v2prf hmacWithSHA224',
    '-v2 aes-256-cbc -v2prf hmacWithSHA384 -iter 1',
    '-v2 aes-256-cbc -v2prf hmacWithSHA512 -outform DER',
    '-scrypt -scrypt_N 16 -scrypt_r 2 -scrypt_p 3',
  ])('opens what openssl pkcs8 %s writes', (flags) => {
    expect(importPrivateKey(encrypt(flags), { passphrase }).export(PEM).exposeText()).toBe(
      KEY_FILES.ed25519.pem,
    );
  });

  withOpenssl.each(['-v2 des3', '-v1 PBE-SHA1-3DES', '-v2 aes-256-cbc -v2prf hmacWithMD5'])(
    'leaves %s to OpenSSL',
    (flags) => {
      const read = () => importPrivateKey(encrypt(flags), { passphrase });
      if (backend === 'server') expect(read().type).toBe('ed25519');
      else expectError(read, 'unsupported');
    },
  );

  withOpenssl('calls every wrong passphrase wrong, even one that gives a right padding', () => {
    const file = encrypt('-v2 aes-128-cbc -iter 1 -outform DER');
    for (let i = 0; i < 1000; i++) {
      expectError(() => importPrivateKey(file, { passphrase: ascii(`${i}`) }), 'authentication-failed');
    }
  });
});

describe('files as other tools write them', () => {
  it.each([
    ['p256', 'sec1'],
    ['secp256k1', 'sec1'],
    ['rsa', 'pkcs1'],
  ])('%s in %s', (type, encoding) => {
    for (const format of ['pem', 'der']) {
      const file = Buffer.from(createPrivateKey(KEY_FILES[type].pem).export({ format, type: encoding }));
      expect(importPrivateKey(file, { format }).export(PEM).exposeText()).toBe(KEY_FILES[type].pem);
    }
  });

  it('an RSA public key in PKCS #1', () => {
    const file = createPublicKey(KEY_FILES.rsa.publicPem).export({ ...PEM, type: 'pkcs1' });
    expect(importPublicKey(file, PEM).export(PEM)).toBe(KEY_FILES.rsa.publicPem);
  });

  it('PEM with a BOM, CR LF, comments and other blocks', () => {
    const parameters = '-----BEGIN EC PARAMETERS-----\nBggqhkjOPQMBBw==\n-----END EC PARAMETERS-----\n';
    const file = `\ufeffBag Attributes\n${parameters}${KEY_FILES.p256.pem}`.replaceAll('\n', '\r\n');
    expect(importPrivateKey(Secret.fromText(file), PEM).publicKey).toEqual(load('p256').publicKey);
  });

  it('a JWK with a BOM, blanks and members that we pass over', () => {
    const extras = {
      key_ops: ['sign'],
      ext: true,
      kid: 'é "d": \\',
      nested: { d: 'x', n: -1.5e30, z: null },
    };
    const file = `\ufeff${JSON.stringify({ ...extras, ...JSON.parse(KEY_FILES.p256.jwk) }, null, 2)}\r\n`;
    expect(importPrivateKey(Secret.fromText(file), JWK).publicKey).toEqual(load('p256').publicKey);
  });

  it('SEC 1 with no public key and a short scalar', () => {
    const key = importPrivateKey(fromHex('3012020101040107a00a06082a8648ce3d030107'), DER);
    expect(secretHex(key.export({ format: 'raw' }))).toBe('07'.padStart(64, '0'));
  });

  it('PKCS #8 of version 2, whose public key must match', () => {
    const key = load('ed25519');
    const [seed, point] = [
      secretHex(key.export({ format: 'raw' })),
      toHex(key.publicKey.export({ format: 'raw' })),
    ];
    const file = fromHex(`3051020101300506032b657004220420${seed}812100${point}`);
    expect(importPrivateKey(file, DER).publicKey).toEqual(key.publicKey);
    expectError(() => importPrivateKey(flipped(file, 60), DER), 'invalid-key');
  });
});

onBothBackends('what is refused', (backend) => {
  it.each(Object.entries({ p256, p384, secp256k1 }))(
    '%s scalars out of range and points off the curve',
    (type, peer) => {
      const raw = { format: 'raw', type };
      const order = peer.Point.Fn.ORDER;
      const scalar = (value) => fromHex(value.toString(16).padStart(2 * peer.lengths.secretKey, '0'));
      for (const value of [0n, order]) expectError(() => importPrivateKey(scalar(value), raw), 'invalid-key');
      expectError(() => importPrivateKey(scalar(1n).subarray(1), raw), 'invalid-length');
      const { publicKey } = importPrivateKey(scalar(order - 1n), raw);
      const point = publicKey.export({ format: 'raw' });
      const compressed = publicKey.export({ format: 'raw', compressed: true });
      expect([point, compressed]).toEqual(
        [false, true].map((short) => peer.getPublicKey(scalar(order - 1n), short)),
      );
      expect(importPublicKey(compressed, raw)).toEqual(publicKey);
      for (const bad of [
        flipped(point, 9),
        point.with(0, 6),
        point.with(0, 7),
        point.with(0, 2),
        compressed.with(0, 4),
      ]) {
        expectError(() => importPublicKey(bad, raw), 'invalid-key');
      }
      expectError(() => importPublicKey(Uint8Array.of(0), raw), 'invalid-length');
    },
  );

  it('Ed25519 keys of small order, or with a second spelling', () => {
    for (const point of [...ED25519_TORSION_SUBGROUP, `f0${'ff'.repeat(30)}7f`]) {
      expectError(() => importPublicKey(fromHex(point), { format: 'raw', type: 'ed25519' }), 'invalid-key');
    }
  });

  it('JWKs whose members are missing, misspelled or of two keys', () => {
    const jwk = JSON.parse(KEY_FILES.p256.jwk);
    const rsa = JSON.parse(KEY_FILES.rsa.jwk);
    expectError(() => fromJwk({ ...jwk, ...generateKeyPair('p256').publicKey.export(JWK) }), 'invalid-key');
    // Only OpenSSL can check the numbers of RSA against each other.
    if (backend === 'server') expectError(() => fromJwk({ ...rsa, d: rsa.dp, p: rsa.q }), 'invalid-key');
    expectError(() => importPublicKey({ kty: 'RSA', n: rsa.n, e: 'AQ' }, JWK), 'invalid-key');
    expectError(() => fromJwk({ ...jwk, crv: 'P-521' }), 'unsupported');
    for (const bad of [
      { ...jwk, y: undefined },
      { ...jwk, d: `${jwk.d}=` },
      { ...jwk, d: 'AQ' },
      { ...jwk, d: 7 },
      [jwk, jwk],
      { ...rsa, qi: undefined },
    ]) {
      expectError(() => fromJwk(bad), 'invalid-format');
    }
    expectError(
      () => importPrivateKey(ascii(KEY_FILES.p256.jwk.replace('{', '{"d":"",')), JWK),
      'invalid-format',
    );
  });

  it('short RSA keys without the opt-in, and other types of key', () => {
    const der = (...args) => generateKeyPairSync(...args).privateKey.export({ ...DER, type: 'pkcs8' });
    const short = der('rsa', { modulusLength: 1024 });
    expect(expectError(() => importPrivateKey(short, DER), 'not-allowed').message).toContain('legacy');
    expect(importPrivateKey(short, { ...DER, legacy: true }).type).toBe('rsa');
    expectError(
      () => importPrivateKey(der('rsa', { modulusLength: 512 }), { ...DER, legacy: true }),
      'invalid-key',
    );
    expectError(() => importPrivateKey(der('ed448'), DER), 'unsupported');
    expectError(() => importPrivateKey(der('ec', { namedCurve: 'P-521' }), DER), 'unsupported');
  });

  it('two keys in one PEM, the old encryption, and a file that is too long', () => {
    const { pem } = KEY_FILES.p256;
    const old = createPrivateKey(pem).export({
      ...PEM,
      type: 'sec1',
      cipher: 'aes-128-cbc',
      passphrase: 'x',
    });
    expectError(() => importPrivateKey(ascii(pem + pem), PEM), 'invalid-format');
    expectError(() => importPrivateKey(ascii(old), PEM), 'unsupported');
    expectError(
      () => importPrivateKey(ascii(`${pem.slice(0, 40)}!${pem.slice(41)}`), PEM),
      'invalid-format',
      40,
    );
    expectError(() => importPrivateKey(new Uint8Array(2 ** 20 + 1), PEM), 'too-long');
  });

  it('private keys in strings, and options that do not fit', () => {
    const { pem, jwk } = KEY_FILES.ed25519;
    for (const call of [
      () => importPrivateKey(pem, PEM),
      () => importPrivateKey(JSON.parse(jwk), JWK),
      () => importPrivateKey(ascii(pem), { format: 'PEM' }),
      () => importPrivateKey(new Uint8Array(32), { format: 'raw' }),
      () => importPublicKey('a'.repeat(32), { format: 'raw', type: 'x25519' }),
      () => load('rsa').export({ format: 'raw' }),
      () => load('ed25519').publicKey.export({ format: 'raw', compressed: true }),
      () => generateKeyPair('ed25519', { bits: 2048 }),
      () => generateKeyPair('rsa', { bits: 1024 }),
      () => generateKeyPair('rsa', { bits: 2049 }),
      () => generateKeyPair('P-256'),
    ]) {
      expectError(call, 'invalid-argument');
    }
  });
});

describe('a private key', () => {
  it.each(['ed25519', 'x25519', 'p256', 'p384', 'secp256k1', 'rsa'])(
    'of %s is generated anew each time',
    async (type) => {
      const options = type === 'rsa' ? { bits: 2048 } : undefined;
      const pairs = [generateKeyPair(type, options), await generateKeyPairAsync(type, options)];
      expect(pairs[0].publicKey.equals(pairs[1].publicKey)).toBe(false);
      expect(pairs[0].publicKey).not.toEqual(pairs[1].publicKey);
      for (const { privateKey, publicKey } of pairs) {
        const derived = createPublicKey(privateKey.export(PEM).exposeText());
        expect(derived.export({ ...PEM, type: 'spki' })).toBe(publicKey.export(PEM));
      }
      await expectRejection(generateKeyPairAsync(type, { bits: 1 }), 'invalid-argument');
    },
  );

  it('prints as its type, and is of no use after a wipe', () => {
    const key = load('ed25519');
    expect([inspect(key, { showHidden: true }), `${key}`, JSON.parse(JSON.stringify(key))]).toEqual(
      Array(3).fill('PrivateKey(ed25519)'),
    );
    const signature = ours.sign(key, 'message');
    key.wipe();
    expect([key.wiped, `${key}`]).toEqual([true, 'PrivateKey(wiped)']);
    expectError(() => ours.sign(key, 'message'), 'wiped');
    expectError(() => key.export(PEM), 'wiped');
    expect(ours.verify(key.publicKey, 'message', signature)).toBe(true);
  });

  it('is no way to write out a kind that is not serializable', () => {
    const seed = (options) => Secret.kind('Seed', { length: 32, ...options }).random();
    const raw = { format: 'raw', type: 'ed25519' };
    expectError(() => importPrivateKey(seed(), raw).export(PEM), 'not-allowed');
    expect(importPrivateKey(seed({ serializable: true }), raw).export(DER)).toHaveLength(48);
  });
});
