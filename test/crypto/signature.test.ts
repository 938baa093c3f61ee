import { constants, generateKeyPairSync, sign as nodeSign, verify as nodeVerify } from 'node:crypto';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ED25519_TORSION_SUBGROUP, ed25519 } from '@noble/curves/ed25519.js';
import { p256, p384 } from '@noble/curves/nist.js';
import { secp256k1 } from '@noble/curves/secp256k1.js';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attempt } from '../../src/core/attempt.ts';
import {
  encryptOaep,
  generateKeyPair,
  hash,
  importPrivateKey,
  importPublicKey,
  sign,
  verify,
} from '../../src/crypto/index.ts';
import { CURVES } from '../../src/crypto/keys/algorithms.ts';
import { hasHighS } from '../../src/crypto/keys/ecdsa.ts';
import { ascii, conformance, expectError, fromHex, seededBytes, toHex, vectors } from '../support/index.ts';
import { onBothBackends } from './back-ends.ts';
import { KEY_FILES } from './key-fixtures.ts';
import { bytesOf, expectOwned, flipped, messages, rsaJwk } from './support.ts';

const load = (type) => importPrivateKey(ascii(KEY_FILES[type].pem), { format: 'pem' });

onBothBackends('vectors', () => {
  conformance('Ed25519', () => {
    const rows = vectors('crypto/ed25519.json');
    const raw = { format: 'raw', type: 'ed25519' };
    expect(rows).toHaveLength(66);
    for (const row of rows) {
      const key = importPrivateKey(fromHex(row.seed), raw);
      const publicKey = importPublicKey(fromHex(row.publicKey), raw);
      expect(key.publicKey.equals(publicKey)).toBe(true);
      expect(toHex(sign(key, fromHex(row.message)))).toBe(row.signature);
      expect(verify(publicKey, fromHex(row.message), fromHex(row.signature))).toBe(true);
    }
  });

  conformance('ECDSA', () => {
    const rows = vectors('crypto/ecdsa-sigver.json');
    expect(rows).toHaveLength(120);
    for (const { curve, hash, message, x, y, r, s, valid } of rows) {
      const key = importPublicKey(fromHex(`04${x}${y}`), { format: 'raw', type: curve.replace('P-', 'p') });
      expect(verify(key, fromHex(message), fromHex(r + s), { hash, format: 'raw' })).toBe(valid);
    }
  });
});

describe('vectors of RSA', () => {
  conformance('RSA-PSS', () => {
    const rows = vectors('crypto/rsa-pss-sigver.json');
    expect(rows).toHaveLength(80);
    for (const { hash, n, e, saltLength, message, signature, valid } of rows) {
      // A changed exponent may be even, and then there is no key to verify with.
      const key = attempt(() => importPublicKey(rsaJwk({ n, e }), { format: 'jwk' }));
      expect(key.ok && verify(key.value, fromHex(message), fromHex(signature), { hash, saltLength })).toBe(
        valid,
      );
    }
  });
});

it('Ed25519 agrees with noble', () => {
  fc.assert(
    fc.property(bytesOf(32), messages, (seed, message) => {
      const key = importPrivateKey(seed, { format: 'raw', type: 'ed25519' });
      expect(sign(key, message)).toEqual(ed25519.sign(message, seed));
    }),
    { numRuns: 25 },
  );
});

onBothBackends('ECDSA', () => {
  describe.each(Object.entries({ p256, p384, secp256k1 }))('on %s', (type, peer) => {
    const key = load(type);
    const scalar = key.export({ format: 'raw' }).expose();
    const point = peer.getPublicKey(scalar);

    it.each([
      ['der', 'der'],
      ['raw', 'compact'],
    ])('agrees with noble in the %s format, and always gives the lesser s', (format, theirs) => {
      fc.assert(
        fc.property(messages, (message) => {
          expect(
            peer.verify(sign(key, message, { format }), message, point, { format: theirs, lowS: true }),
          ).toBe(true);
          expect(
            verify(key.publicKey, message, peer.sign(message, scalar, { format: theirs }), { format }),
          ).toBe(true);
        }),
        { numRuns: 15 },
      );
    });

    it('refuses the greater s by default on secp256k1 alone', () => {
      const { r, s } = peer.Signature.fromBytes(sign(key, 'message'), 'der');
      const twin = new peer.Signature(r, peer.Point.Fn.ORDER - s).toBytes('der');
      expect(verify(key.publicKey, 'message', twin)).toBe(type !== 'secp256k1');
      expect(verify(key.publicKey, 'message', twin, { lowS: true })).toBe(false);
      expect(verify(key.publicKey, 'message', twin, { lowS: false })).toBe(true);
    });

    it.each(['sha1', 'sha384', 'sha512', 'sha3-224'])('fits %s to the curve as OpenSSL does', (hash) => {
      expect(nodeVerify(hash, ascii('m'), KEY_FILES[type].publicPem, sign(key, 'm', { hash }))).toBe(true);
      const theirs = nodeSign(hash, ascii('m'), KEY_FILES[type].pem);
      expect(verify(key.publicKey, 'm', theirs, { hash, lowS: false })).toBe(true);
    });

    it('gives another signature each time', () => {
      expect(sign(key, 'm')).not.toEqual(sign(key, 'm'));
    });

    it('parts the lesser s from the greater at half the order', () => {
      const half = peer.Point.Fn.ORDER >> 1n;
      const isHigh = (s) => hasHighS(new peer.Signature(1n, s).toBytes('compact'), CURVES[type]);
      expect(CURVES[type].order).toBe(peer.Point.Fn.ORDER.toString(16));
      expect([1n, half, half + 1n, 2n * half].map(isHigh)).toEqual([false, false, true, true]);
    });

    it('takes one spelling of DER, and no zeros', () => {
      const der = sign(key, 'message');
      const [, length, , rLength, ...rest] = der;
      for (const other of [
        [...der, 0],
        [0x30, 0x81, ...der.subarray(1)],
        [0x30, length + 1, 2, rLength + 1, 0, ...rest],
        [0x30, 6, 2, 1, 0, 2, 1, 0],
        sign(key, 'message', { format: 'raw' }),
      ]) {
        expect(verify(key.publicKey, 'message', Uint8Array.from(other))).toBe(false);
      }
    });
  });
});

onBothBackends('Ed25519', () => {
  const { Point } = ed25519;
  const littleEndian = (bytes) => BigInt(`0x${toHex(bytes.toReversed())}`);
  const torsion = Point.fromHex(ED25519_TORSION_SUBGROUP[1]);
  const { scalar, point } = ed25519.utils.getExtendedPublicKey(seededBytes(32));

  it("gives OpenSSL's verdict where a point has a part of small order", () => {
    const verdicts = new Set();
    for (let i = 0; i < 32; i++) {
      const A = (i & 1 ? point.add(torsion) : point).toBytes();
      const R = Point.BASE.multiply(7n)
        .add(i & 2 ? torsion : Point.ZERO)
        .toBytes();
      const message = Uint8Array.of(i);
      const k = littleEndian(hash('sha512', Uint8Array.of(...R, ...A, i)));
      const s = (7n + k * scalar) % Point.Fn.ORDER;
      const signature = Uint8Array.of(...R, ...Point.Fn.toBytes(s));
      const key = importPublicKey(A, { format: 'raw', type: 'ed25519' });
      const expected = nodeVerify(null, message, key.export({ format: 'pem' }), signature);
      expect(ed25519.verify(signature, message, A), 'the check with the cofactor takes them all').toBe(true);
      expect(verify(key, message, signature), `message ${i}`).toBe(expected);
      verdicts.add(expected);
    }
    expect(verdicts.size).toBe(2);
  });

  it('refuses an s that is not reduced', () => {
    const key = load('ed25519');
    const signature = sign(key, 'm');
    const s = littleEndian(signature.subarray(32)) + Point.Fn.ORDER;
    signature.set(fromHex(s.toString(16).padStart(64, '0')).reverse(), 32);
    expect(verify(key.publicKey, 'm', signature)).toBe(false);
  });

  it('signs one state of a message that another thread is changing', async () => {
    const key = load('ed25519');
    const shared = new Uint8Array(new SharedArrayBuffer(20_000));
    const source = `const { workerData, parentPort } = require('node:worker_threads');
      parentPort.postMessage(0);
      for (;;) Atomics.xor(workerData, 0, 1);`;
    const honest = [0, 1].map((first) => toHex(sign(key, new Uint8Array(shared.length).with(0, first))));
    const worker = new Worker(source, { eval: true, workerData: shared });
    try {
      await once(worker, 'message');
      for (let i = 0; i < 20; i++) expect(honest).toContain(toHex(sign(key, shared)));
    } finally {
      await worker.terminate();
    }
  });
});

describe.each(['ed25519', 'p256', 'p384', 'secp256k1', 'rsa'])('a signature of %s', (type) => {
  const key = load(type);

  it('verifies for its own message alone, and gives false when damaged', () => {
    const signature = sign(key, 'message');
    expectOwned(signature);
    expect(verify(key.publicKey, 'message', signature)).toBe(true);
    expect(verify(key.publicKey, 'massage', signature)).toBe(false);
    for (let i = 0; i < signature.length; i += 3) {
      expect(verify(key.publicKey, 'message', flipped(signature, i))).toBe(false);
      expect(verify(key.publicKey, 'message', signature.subarray(0, i))).toBe(false);
    }
    expect(verify(key.publicKey, 'message', new Uint8Array(signature.length).fill(0xff))).toBe(false);
  });

  it('is verified by OpenSSL, over more than one piece', () => {
    const message = seededBytes(2 ** 20 + 1);
    const hash = { ed25519: null, p384: 'sha384' }[type];
    const pss = type === 'rsa' ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 } : {};
    const theirs = { key: KEY_FILES[type].publicPem, ...pss };
    expect(nodeVerify(hash === undefined ? 'sha256' : hash, message, theirs, sign(key, message))).toBe(true);
  });
});

describe('RSA-PSS', () => {
  const key = load('rsa');

  it("takes the salt that is asked for, and Node's longest with 'any'", () => {
    const theirs = nodeSign('sha256', ascii('m'), {
      key: KEY_FILES.rsa.pem,
      padding: constants.RSA_PKCS1_PSS_PADDING,
    });
    const verdicts = [undefined, 222, 'any'].map((saltLength) =>
      verify(key.publicKey, 'm', theirs, { saltLength }),
    );
    expect(verdicts).toEqual([false, true, true]);
    expect(sign(key, 'm', { saltLength: 0 })).toEqual(sign(key, 'm', { saltLength: 0 }));
    expect(verify(key.publicKey, 'm', nodeSign('sha256', ascii('m'), KEY_FILES.rsa.pem))).toBe(false);
    for (const saltLength of [223, -1, 'any'])
      expectError(() => sign(key, 'm', { saltLength }), 'invalid-argument');
  });

  it.each([{}, { hashAlgorithm: 'sha384', saltLength: 20 }])('keeps a key bound to it: %o', (binding) => {
    const pair = generateKeyPairSync('rsa-pss', { modulusLength: 1024, ...binding });
    const file = pair.privateKey.export({ format: 'der', type: 'pkcs8' });
    const bound = importPrivateKey(file, { format: 'der', legacy: true });
    const signature = sign(bound, 'm');
    const theirs = { key: pair.publicKey, saltLength: binding.saltLength ?? 32 };
    expect(nodeVerify(binding.hashAlgorithm ?? 'sha256', ascii('m'), theirs, signature)).toBe(true);
    expect(bound.export({ format: 'der' }).equals(file)).toBe(true);
    expect(attempt(() => sign(bound, 'm', { hash: 'sha224' })).ok).toBe(binding.hashAlgorithm === undefined);
    expectError(() => bound.export({ format: 'jwk' }), 'unsupported');
    expectError(() => encryptOaep(bound.publicKey, ''), 'invalid-key');
  });
});

it.each([
  'sha1',
  'sha224',
  'sha512',
  'sha512-224',
  'sha512-256',
  'sha3-224',
  'sha3-256',
  'sha3-384',
  'sha3-512',
])('signs with %s', (hash) => {
  for (const key of [load('p256'), load('rsa')]) {
    const signature = sign(key, 'm', { hash });
    expect([verify(key.publicKey, 'm', signature, { hash }), verify(key.publicKey, 'm', signature)]).toEqual([
      true,
      false,
    ]);
  }
});

it('refuses keys and options that do not fit', () => {
  const { privateKey, publicKey } = generateKeyPair('ed25519');
  expectError(() => sign(load('x25519'), ''), 'invalid-key');
  for (const call of [
    () => sign(publicKey, ''),
    () => sign(seededBytes(32), ''),
    () => sign(privateKey, '', { hash: 'sha512' }),
    () => sign(load('p256'), '', { saltLength: 32 }),
    () => sign(load('p256'), '', { hash: 'md5' }),
    () => sign(load('rsa'), '', { format: 'raw' }),
    () => verify(privateKey, '', new Uint8Array(64)),
    () => verify(publicKey, '', 'signature'),
  ]) {
    expectError(call, 'invalid-argument');
  }
});
