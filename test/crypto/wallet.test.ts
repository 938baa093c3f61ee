// secp256k1 as the users of Nostr, Taproot and Ethereum need it.

import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { v2 as nip44 } from 'nostr-tools/nip44';
import { finalizeEvent, getEventHash, getPublicKey, verifyEvent } from 'nostr-tools/pure';
import { expect, it } from 'vitest';
import { segwit } from '../../src/bech32/index.ts';
import {
  generateKeyPair,
  hash,
  hkdfExtract,
  importPrivateKey,
  importPublicKey,
  recoverPublicKey,
  sharedSecret,
  sign,
  taprootKey,
  verify,
} from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import {
  ascii,
  conformance,
  expectError,
  fromHex,
  seededBytes,
  toHex,
  vectorText,
} from '../support/index.ts';
import { onBothBackends } from './back-ends.ts';
import { expectOwned, flipped, inChild, secretHex } from './support.ts';

const TYPE = { type: 'secp256k1' };
const X_ONLY = { ...TYPE, xOnly: true };
const SCHNORR = { scheme: 'schnorr' };
const ETHEREUM = { prehashed: true, format: 'recoverable' };
const ORDER = secp256k1.Point.Fn.ORDER;

const keyOf = (scalar) => importPrivateKey(scalar, { ...TYPE, format: 'raw' });
const xOnly = (publicKey) => toHex(publicKey.export({ format: 'raw', xOnly: true }));
const bytesOf = (number) => fromHex(number.toString(16).padStart(64, '0'));
const numberOf = (bytes) => BigInt(`0x${toHex(bytes)}`);

onBothBackends('Schnorr', () => {
  conformance('BIP 340', () => {
    const rows = vectorText('crypto/bip340.csv').trim().toLowerCase().split(/\r?\n/).slice(1);
    expect(rows).toHaveLength(19);
    for (const row of rows) {
      const [index, scalar, x, auxRand, message, signature, valid, comment] = row.split(',');
      if (comment.startsWith('public key')) {
        expectError(() => importPublicKey(fromHex(x), X_ONLY), 'invalid-key');
        continue;
      }
      const publicKey = importPublicKey(fromHex(x), { ...X_ONLY, format: 'raw' });
      expect(verify(publicKey, fromHex(message), fromHex(signature), SCHNORR), `row ${index}`).toBe(
        valid === 'true',
      );
      if (scalar === '') continue;
      const key = keyOf(fromHex(scalar));
      const ours = sign(key, fromHex(message), { ...SCHNORR, auxRand: fromHex(auxRand) });
      expect([xOnly(key.publicKey), toHex(ours)], `row ${index}`).toEqual([x, signature]);
    }
  });

  it('signs and checks Nostr events with nostr-tools, and agrees on its NIP-44 key', () => {
    for (let seed = 1; seed <= 4; seed++) {
      const [mine, theirs] = [seededBytes(32, seed), seededBytes(32, 50 + seed)];
      const key = keyOf(mine);
      const draft = { kind: 1, created_at: seed, tags: [], content: 'héllo' };
      const event = { ...draft, pubkey: xOnly(key.publicKey) };
      const id = hash('sha256', JSON.stringify([0, event.pubkey, seed, 1, [], event.content]));
      expect([event.pubkey, toHex(id)]).toEqual([getPublicKey(mine), getEventHash(event)]);
      expect(verifyEvent({ ...event, id: toHex(id), sig: toHex(sign(key, id, SCHNORR)) })).toBe(true);

      const received = finalizeEvent(draft, theirs);
      const author = importPublicKey(received.pubkey, X_ONLY);
      expect(verify(author, fromHex(received.id), fromHex(received.sig), SCHNORR)).toBe(true);
      expect(verify(author, id, fromHex(received.sig), SCHNORR)).toBe(false);
      const conversation = hkdfExtract('sha256', sharedSecret(key, author), { salt: 'nip44-v2' });
      expect(secretHex(conversation)).toBe(toHex(nip44.utils.getConversationKey(mine, received.pubkey)));
    }
  });

  it('signs a message of any length, afresh each time, and refuses a damaged signature', () => {
    const key = keyOf(seededBytes(32));
    for (const length of [0, 31, 33, 2 ** 20 + 1]) {
      const message = seededBytes(length, 2);
      const signature = sign(key, message, SCHNORR);
      expectOwned(signature);
      expect(schnorr.verify(signature, message, fromHex(xOnly(key.publicKey))), `${length} bytes`).toBe(true);
      expect(verify(key.publicKey, message, signature, SCHNORR), `${length} bytes`).toBe(true);
    }
    const signature = sign(key, 'm', SCHNORR);
    expect(sign(key, 'm', SCHNORR)).not.toEqual(signature);
    for (const other of [
      flipped(signature, 0),
      flipped(signature, 63),
      signature.subarray(1),
      new Uint8Array(64),
    ]) {
      expect(verify(key.publicKey, 'm', other, SCHNORR)).toBe(false);
    }
  });
});

onBothBackends('taprootKey', () => {
  it('gives the first address of BIP 86', () => {
    const internal = importPublicKey(
      'cc8a4bc64d897bddc5fbc2f670f7a8ba0b386779106cf1223c6fc5d7cd6fc115',
      X_ONLY,
    );
    const program = fromHex(xOnly(taprootKey(internal)));
    expect(segwit.encode({ prefix: 'bc', version: 1, program })).toBe(
      'bc1p5cyxnuxmeuwuvkwfem96lqzszd02n6xdcjrs20cac6yqjjwudpxqkedrcr',
    );
  });

  it('tweaks both halves alike, for either parity and with a tree of scripts', () => {
    const scalar = numberOf(seededBytes(32));
    for (const key of [scalar, ORDER - scalar].map(bytesOf).map(keyOf)) {
      for (const merkleRoot of [undefined, seededBytes(32, 2)]) {
        const x = fromHex(xOnly(key.publicKey));
        const tweak = schnorr.utils.taggedHash('TapTweak', x, merkleRoot ?? new Uint8Array(0));
        const point = schnorr.utils.lift_x(numberOf(x)).add(schnorr.Point.BASE.multiply(numberOf(tweak)));
        const spender = taprootKey(key, { merkleRoot });
        expect(spender.publicKey.export({ format: 'raw' })).toEqual(point.toBytes(false));
        expect(taprootKey(key.publicKey, { merkleRoot }).equals(spender.publicKey)).toBe(true);
        expect(schnorr.verify(sign(spender, x, SCHNORR), x, point.toBytes().subarray(1))).toBe(true);
      }
    }
  });

  it('keeps a key that may not be exported so, and refuses what does not fit', () => {
    const key = keyOf(Secret.kind('Cold').from(seededBytes(32)));
    expectError(() => taprootKey(key).export({ format: 'raw' }), 'not-allowed');
    expectError(() => taprootKey(key, { merkleRoot: new Uint8Array(31) }), 'invalid-length');
    expectError(() => taprootKey(generateKeyPair('p256').publicKey), 'invalid-key');
    expectError(() => taprootKey(seededBytes(32)), 'invalid-argument');
    key.wipe();
    expectError(() => taprootKey(key), 'wiped');
  });
});

onBothBackends('recoverable signatures', () => {
  const digest = seededBytes(32, 9);

  it('give the signature and the sender of the example in EIP-155', () => {
    const key = keyOf(new Uint8Array(32).fill(0x46));
    const transaction = fromHex(
      'ec098504a817c800825208943535353535353535353535353535353535353535880de0b6b3a764000080018080',
    );
    const signature = sign(key, hash('keccak256', transaction), ETHEREUM);
    expect([
      numberOf(signature.subarray(0, 32)),
      numberOf(signature.subarray(32, 64)),
      signature[64] + 37,
    ]).toEqual([
      18515461264373351373200002665853028612451056578545711640558177340181847433846n,
      46948507304638947509940763649030358759909902576025900602547168820602576006531n,
      37,
    ]);
    expect(sign(key, transaction, { hash: 'keccak256', format: 'recoverable' })).toEqual(signature);
    const point = recoverPublicKey(transaction, signature, { hash: 'keccak256' }).export({ format: 'raw' });
    expect(toHex(keccak_256(point.subarray(1)).subarray(12))).toBe(
      '9d8a62f656a8d1615c1294fd71e9cfb3e4855a4f',
    );
  });

  it("equal noble's byte for byte, in every format", () => {
    for (let seed = 1; seed <= 8; seed++) {
      const scalar = seededBytes(32, seed);
      const key = keyOf(scalar);
      const theirs = (format) => secp256k1.sign(digest, scalar, { prehash: false, format });
      const [id, ...raw] = theirs('recovered');
      const expected = { recoverable: Uint8Array.of(...raw, id), raw: theirs('compact'), der: theirs('der') };
      for (const [format, signature] of Object.entries(expected)) {
        const ours = sign(key, digest, { prehashed: true, format });
        expectOwned(ours);
        expect(ours, `${format}, seed ${seed}`).toEqual(signature);
        expect(verify(key.publicKey, digest, ours, { prehashed: true, format })).toBe(true);
        expect(verify(key.publicKey, flipped(digest, 0), ours, { prehashed: true, format })).toBe(false);
      }
      for (const last of [id, id + 27]) {
        const found = recoverPublicKey(digest, Uint8Array.of(...raw, last), { prehashed: true });
        expect(found.equals(key.publicKey)).toBe(true);
      }
      expect(verify(key.publicKey, digest, flipped(expected.recoverable, 64), ETHEREUM)).toBe(false);
    }
  });

  it('take the greater s only when asked', () => {
    const key = keyOf(seededBytes(32));
    const twin = flipped(sign(key, digest, ETHEREUM), 64);
    twin.set(bytesOf(ORDER - numberOf(twin.subarray(32, 64))), 32);
    const error = expectError(() => recoverPublicKey(digest, twin, { prehashed: true }), 'invalid-format');
    expect(error.message).toContain('lowS');
    expect(recoverPublicKey(digest, twin, { prehashed: true, lowS: false }).equals(key.publicKey)).toBe(true);
    expect([true, false].map((lowS) => verify(key.publicKey, digest, twin, { ...ETHEREUM, lowS }))).toEqual([
      false,
      true,
    ]);
  });

  it('name no key when they are malformed', () => {
    const { publicKey } = keyOf(seededBytes(32));
    const made = (r, s, id) => Uint8Array.of(...bytesOf(r), ...bytesOf(s), id);
    const generator = secp256k1.Point.BASE.x;
    const one = bytesOf(1n);
    for (const signature of [
      made(0n, 1n, 0),
      made(1n, 0n, 0),
      made(ORDER, 1n, 0),
      // No point has this x; nor this x plus the order; and this signature names the point at infinity.
      made(5n, 1n, 0),
      made(generator, 1n, 2),
      made(generator, 1n, 0),
      made(1n, 1n, 37),
    ]) {
      expectError(() => recoverPublicKey(one, signature, { prehashed: true }), 'invalid-format');
      expect(verify(publicKey, one, signature, ETHEREUM)).toBe(false);
    }
    expectError(() => recoverPublicKey(one, new Uint8Array(64), { prehashed: true }), 'invalid-length');
  });
});

it('refuses options and messages that have two meanings or none', () => {
  const { privateKey, publicKey } = generateKeyPair('secp256k1');
  const other = generateKeyPair('p256');
  const digest = seededBytes(32);
  for (const call of [
    () => sign(privateKey, toHex(digest), SCHNORR),
    () => verify(publicKey, `0x${toHex(digest)}`, new Uint8Array(64), SCHNORR),
    () => sign(privateKey, 'a'.repeat(32), { prehashed: true }),
    () => sign(privateKey, digest, { prehashed: true, hash: 'sha256' }),
    () => sign(privateKey, digest, { ...SCHNORR, format: 'der' }),
    () => sign(privateKey, digest, { ...SCHNORR, hash: 'sha256' }),
    () => sign(privateKey, digest, { auxRand: digest }),
    () => sign(privateKey, digest, { scheme: 'bip340' }),
    () => sign(other.privateKey, digest, SCHNORR),
    () => sign(other.privateKey, digest, { prehashed: true }),
    () => sign(other.privateKey, digest, { hash: 'keccak256' }),
    () => sign(other.privateKey, digest, { format: 'recoverable' }),
    () => other.publicKey.export({ format: 'raw', xOnly: true }),
    () => publicKey.export({ format: 'der', xOnly: true }),
    () => publicKey.export({ format: 'raw', xOnly: true, compressed: true }),
  ]) {
    expectError(call, 'invalid-argument');
  }
  for (const call of [
    () => sign(privateKey, digest.subarray(1), { prehashed: true }),
    () => verify(publicKey, ascii(toHex(digest)), new Uint8Array(0), { prehashed: true }),
    () => sign(privateKey, digest.subarray(1), { ...SCHNORR, prehashed: true }),
    () => sign(privateKey, digest, { ...SCHNORR, auxRand: digest.subarray(1) }),
    () => importPublicKey(digest, { format: 'raw', type: 'p256' }),
  ]) {
    expectError(call, 'invalid-length');
  }
});

it.each([
  ['with WebAssembly', [], []],
  ['without WebAssembly', ['--jitless'], ['HARDBYTES_KEY_COPIES']],
])('%s, a server gives the same signatures, and warns if they leave copies', (_, flags, warnings) => {
  const source = `
    import { importPrivateKey, sign } from 'hardbytes/crypto';
    const warnings = [];
    process.emitWarning = (_, { code }) => warnings.push(code);
    const ones = new Uint8Array(32).fill(1);
    const signatures = [['ed25519', {}], ['secp256k1', { prehashed: true }]].map(([type, options]) =>
      Buffer.from(sign(importPrivateKey(ones, { format: 'raw', type }), ones, options)).toString('hex'));
    console.log(JSON.stringify({ signatures, warnings }));`;
  const ones = new Uint8Array(32).fill(1);
  const signatures = [
    sign(importPrivateKey(ones, { format: 'raw', type: 'ed25519' }), ones),
    sign(keyOf(ones), ones, { prehashed: true }),
  ].map(toHex);
  expect(inChild(flags, source)).toEqual({ signatures, warnings });
});

it('takes 32 bytes for a public key only with xOnly, since they may be the private key', () => {
  const { publicKey } = keyOf(seededBytes(32));
  const x = fromHex(xOnly(publicKey));
  for (const [name, source, options] of [
    ['raw bytes', x, { ...TYPE, format: 'raw' }],
    ['bytes', x, TYPE],
    ['hex', toHex(x), TYPE],
    ['a secret', Secret.from(x), { ...TYPE, xOnly: false }],
  ]) {
    expect(expectError(() => importPublicKey(source, options), 'invalid-length').message, name).toContain(
      'xOnly',
    );
    expect(xOnly(importPublicKey(source, { ...options, xOnly: true })), name).toBe(toHex(x));
  }
  const spki = fromHex(`3035301006072a8648ce3d020106052b8104000a032100${toHex(x)}`);
  expectError(() => importPublicKey(spki, X_ONLY), 'invalid-length');
  expect(importPublicKey(publicKey.export({ format: 'raw' }), X_ONLY).equals(publicKey)).toBe(true);
});

it('lists keccak256 among the hashes of secp256k1 alone', () => {
  const message = (key) =>
    expectError(() => sign(key, '', { hash: 'keccak-256' }), 'invalid-argument').message;
  expect(message(keyOf(seededBytes(32)))).toContain('keccak256');
  expect(message(generateKeyPair('p256').privateKey)).not.toContain('keccak256');
});

it('recovers a key with the options that signed', () => {
  const [key, digest] = [keyOf(seededBytes(32)), seededBytes(32, 2)];
  const signature = sign(key, digest, ETHEREUM);
  expect(recoverPublicKey(digest, signature, ETHEREUM).equals(key.publicKey)).toBe(true);
  expectError(() => recoverPublicKey(digest, signature, { ...ETHEREUM, format: 'raw' }), 'invalid-argument');
});

it.each([
  ['hex digits', 'aF'.repeat(32), ['HARDBYTES_HEX_MESSAGE']],
  ['hex digits after 0x', `0x${'09'.repeat(32)}`, ['HARDBYTES_HEX_MESSAGE']],
  ['other text', `${'a'.repeat(63)}g`, []],
])('a Schnorr message of 64 %s as bytes warns as it should', (_, text, expected) => {
  const source = `
    import { generateKeyPair, sign } from 'hardbytes/crypto';
    const warnings = [];
    process.emitWarning = (_, { code }) => warnings.push(code);
    sign(generateKeyPair('secp256k1').privateKey, Buffer.from('${text}'), { scheme: 'schnorr' });
    console.log(JSON.stringify(warnings));`;
  expect(inChild([], source)).toEqual(expected);
});
