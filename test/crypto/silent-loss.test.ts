// No argument is dropped, no empty key goes unremarked, and no caller's object is trusted.

import { createHmac, createSecretKey, hkdfSync } from 'node:crypto';
import { Readable } from 'node:stream';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { hex } from '../../src/codecs/index.ts';
import * as ours from '../../src/crypto/index.ts';
import { pinnedMemory, Secret } from '../../src/secret/index.ts';
import { ascii, expectError, seededBytes, toHex } from '../support/index.ts';
import { KEY_FILES } from './key-fixtures.ts';
import { inChild } from './support.ts';

const warned = vi.hoisted(() => []);
vi.mock('../../src/core/warn.ts', () => ({ warnOnce: (code) => warned.push(code) }));
afterEach(() => warned.splice(0));

const key = seededBytes(32);
const iv = seededBytes(12, 2);
const box = ours.seal(key, 'text');
const [ed25519, p256, rsa] = ['ed25519', 'p256', 'rsa'].map((type) =>
  ours.importPrivateKey(ascii(KEY_FILES[type].pem), { format: 'pem' }),
);

describe('a value in the place of options', () => {
  const wrapped = ours.encryptOaep(rsa.publicKey, key);
  const calls = {
    seal: (value) => ours.seal(key, 'text', value),
    open: (value) => ours.open(key, box, value),
    openSecret: (value) => ours.openSecret(key, box, value),
    cipher: (value) => ours.cipher('aes-256-gcm', value),
    hash: (value) => ours.hash('sha256', 'text', value),
    createHasher: (value) => ours.createHasher('sha256', value),
    hmac: (value) => ours.hmac('sha256', key, 'text', value),
    verifyHmac: (value) => ours.verifyHmac('sha256', key, 'text', key, value),
    cmac: (value) => ours.cmac(key, 'text', value),
    verifyCbcMac: (value) => ours.verifyCbcMac(key, 'text', key, value),
    blake3Mac: (value) => ours.blake3Mac(key, 'text', value),
    hkdfExtract: (value) => ours.hkdfExtract('sha256', key, value),
    sign: (value) => ours.sign(ed25519, 'text', value),
    verify: (value) => ours.verify(p256.publicKey, 'text', key, value),
    sharedSecret: (value) => ours.sharedSecret(p256, p256.publicKey, value),
    encryptOaep: (value) => ours.encryptOaep(rsa.publicKey, key, value),
    decryptOaepSecret: (value) => ours.decryptOaepSecret(rsa, wrapped, value),
    generateKeyPair: (value) => ours.generateKeyPair('p256', value),
  };
  const values = {
    ArrayBuffer: new ArrayBuffer(8),
    SharedArrayBuffer: new SharedArrayBuffer(8),
    DataView: new DataView(new ArrayBuffer(8)),
    'empty array': new Uint8Array(0),
    Secret: Secret.from(key),
    KeyObject: createSecretKey(key),
    Blob: new Blob(['aad']),
    Promise: Promise.resolve({}),
    Map: new Map([['aad', 'x']]),
    URL: new URL('file:///aad'),
    Date: new Date(0),
    codec: hex,
    memory: pinnedMemory(),
    'private key': p256,
    string: '',
    number: 0,
    null: null,
    function: () => ({}),
  };

  it.each(Object.keys(calls))('is refused by %s', (name) => {
    for (const [kind, value] of Object.entries(values)) {
      expect(() => calls[name](value), kind).toThrow(expect.objectContaining({ code: 'invalid-argument' }));
    }
  });
});

it('refuses an inherited option that Ed25519 would drop', () => {
  const options = new (class {
    get hash() {
      return 'sha512';
    }
  })();
  expectError(() => ours.sign(ed25519, 'text', options), 'invalid-argument');
});

it('refuses data or an encoding that a hasher would drop', () => {
  const hasher = ours.createHasher('sha256');
  for (const extra of ['hex', 'utf16le', 'more text', key, Secret.from(key)]) {
    expectError(() => hasher.update('00ff', extra), 'invalid-argument');
    expectError(() => hasher.digest(extra), 'invalid-argument');
  }
  expectError(() => hasher.update('é', 'latin1'), 'invalid-argument');
  ['a', 'b'].forEach(hasher.update);
  hasher.update('é', 'utf8').update('c', 'ascii').update(ascii('d'), 'binary');
  expect(hasher.digest()).toEqual(ours.hash('sha256', 'abécd'));
});

it('reads each option once, before it borrows anything', () => {
  const gcm = ours.cipher('aes-256-gcm');
  const { ciphertext, tag } = gcm.encrypt('text', { key, iv, aad: 'aad' });
  const held = Secret.from(ciphertext);
  const calls = [
    [{ key, iv, tag, aad: 'aad', memory: pinnedMemory() }, (options) => gcm.decryptSecret(held, options)],
    [{ iv, tagLength: 12 }, (options) => ours.gmac(key, held, options)],
    [{ salt: held, N: 2, r: 1, p: 1, length: 1 }, (options) => ours.scrypt(key, options)],
    [{ hash: 'sha256', format: 'raw' }, (options) => ours.sign(p256, held, options)],
    [{ label: 'label' }, (options) => ours.encryptOaep(rsa.publicKey, held, options)],
  ];
  for (const [values, call] of calls) {
    const reads = [];
    const get = (target, name) => {
      if (Object.hasOwn(target, name)) reads.push(name);
      held.borrow({ write: true }).release();
      return target[name];
    };
    call(new Proxy(values, { get }));
    expect(reads.sort()).toEqual(Object.keys(values).sort());
  }
});

describe('an empty key', () => {
  const costs = { salt: 'salt', length: 16 };
  const calls = {
    hmac: (value) => ours.hmac('sha256', value, 'text'),
    verifyHmac: (value) => ours.verifyHmac('sha256', value, 'text', key),
    hkdf: (value) => ours.hkdf('sha256', value, costs),
    hkdfExtract: (value) => ours.hkdfExtract('sha256', value),
    blake3Kdf: (value) => ours.blake3Kdf(value, { context: 'test', length: 16 }),
    pbkdf2: (value) => ours.pbkdf2('sha256', value, { ...costs, iterations: 1 }),
    pbkdf2Async: (value) => ours.pbkdf2Async('sha256', value, { ...costs, iterations: 1 }),
    scrypt: (value) => ours.scrypt(value, { ...costs, N: 2 }),
    scryptAsync: (value) => ours.scryptAsync(value, { ...costs, N: 2 }),
  };

  it.each(Object.keys(calls))('makes %s warn', async (name) => {
    await calls[name](key);
    expect(warned).toEqual([]);
    for (const empty of [Secret.fromText(''), new Uint8Array(0)]) await calls[name](empty);
    expect(warned).toEqual(['HARDBYTES_EMPTY_KEY', 'HARDBYTES_EMPTY_KEY']);
  });

  it('gives the result that the standard defines', () => {
    const empty = new Uint8Array(0);
    expect(toHex(calls.hmac(empty))).toBe(createHmac('sha256', empty).update('text').digest('hex'));
    expect(toHex(calls.hkdf(empty).expose())).toBe(toHex(hkdfSync('sha256', empty, 'salt', '', 16)));
  });

  it("is not an empty salt, nor HKDF's empty input beside a secret salt", () => {
    ours.hkdf('sha256', key, { salt: '', length: 16 });
    ours.hkdf('sha256', new Uint8Array(0), { salt: Secret.from(key), length: 64 });
    expect(warned).toEqual([]);
  });

  it('gives one process warning in all', () => {
    const source = `
      import { hkdf, hmac } from 'hardbytes/crypto';
      const codes = [];
      process.on('warning', ({ code }) => codes.push(code));
      hmac('sha256', new Uint8Array(0), '');
      hkdf('sha256', new Uint8Array(0), { length: 1 });
      setImmediate(() => console.log(JSON.stringify(codes)));`;
    expect(inChild(['--no-warnings'], source)).toEqual(['HARDBYTES_EMPTY_KEY']);
  });
});

it('warns of a stream that is spent, or that decodes its bytes', async () => {
  const open = () => Readable.from([Buffer.of(0xff)], { objectMode: false });
  const stream = open();
  await ours.hashStream('sha256', stream);
  expect(warned).toEqual([]);
  await ours.hashStream('sha256', stream);
  await ours.hashStream('sha256', open().setEncoding('utf8'));
  expect(warned).toEqual(['HARDBYTES_STREAM_ENDED', 'HARDBYTES_STREAM_DECODED']);
});
