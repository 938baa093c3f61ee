// Our calls beside the same work on bare `node:crypto`. Our keys are `Secret`s, so their loans are in the figures.

import * as node from 'node:crypto';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import * as ours from 'hardbytes/crypto';
import { Secret } from 'hardbytes/secret';
import { type AnyCase, benchCase, type Case, KiB } from '../case.ts';
import { seededBytes } from '../random.ts';

const SIZES: readonly number[] = [32, 64 * KiB];

const rawKey = seededBytes(32, 100);
const key = Secret.from(rawKey);
const nonce = seededBytes(12, 101);
const block = seededBytes(16, 102);

/** There is no `target`: the bar is 0.91 at 64 KiB alone, which is 10% over the bare call. */
function beside<Input = Uint8Array>(
  name: string,
  own: (input: Input) => unknown,
  bare: (input: Input) => unknown,
  changes?: Partial<Case<Input>>,
): AnyCase {
  const input = seededBytes as (size: number, seed: number) => Input;
  return benchCase({ name, sizes: SIZES, input, ours: own, peers: { 'node:crypto': bare }, ...changes });
}

function bareSeal(plaintext: Uint8Array): Uint8Array {
  const iv = node.randomBytes(12);
  const engine = node.createCipheriv('aes-256-gcm', rawKey, iv);
  return Buffer.concat([iv, engine.update(plaintext), engine.final(), engine.getAuthTag()]);
}

/** The output of a run. It is joined only where `final` gave something, as a careful caller would do. */
function finish(engine: node.Cipher | node.Decipher, input: Uint8Array): Uint8Array {
  const [body, rest] = [engine.update(input), engine.final()];
  return rest.length === 0 ? body : Buffer.concat([body, rest]);
}

function bareOpen(box: Uint8Array): Uint8Array {
  const engine = node.createDecipheriv('aes-256-gcm', rawKey, box.subarray(0, 12));
  return finish(engine.setAuthTag(box.subarray(-16)), box.subarray(12, -16));
}

function cipherCases(name: 'aes-256-gcm' | 'chacha20-poly1305' | 'aes-256-cbc' | 'aes-256-ctr'): AnyCase[] {
  const { encrypt, decrypt, ivLength } = ours.cipher(name) as ours.Cipher<'aes-256-gcm'>;
  const aead = ivLength === 12;
  const iv = aead ? nonce : block;
  const bareEncrypt = (plaintext: Uint8Array): Uint8Array => {
    const engine = node.createCipheriv(name as 'aes-256-gcm', rawKey, iv);
    const ciphertext = finish(engine, plaintext);
    if (aead) engine.getAuthTag();
    return ciphertext;
  };
  return [
    beside(`${name} encrypt`, (plaintext) => encrypt(plaintext, { key, iv }).ciphertext, bareEncrypt),
    beside<ours.Encrypted<'aes-256-gcm'>>(
      `${name} decrypt`,
      ({ ciphertext, tag }) => decrypt(ciphertext, { key, iv, tag }),
      ({ ciphertext, tag }) => {
        const engine = node.createDecipheriv(name as 'aes-256-gcm', rawKey, iv);
        return finish(aead ? engine.setAuthTag(tag) : engine, ciphertext);
      },
      { input: (size, seed) => encrypt(seededBytes(size, seed), { key, iv }) },
    ),
  ];
}

function bareCbcMac(data: Uint8Array): Uint8Array {
  const engine = node.createCipheriv('aes-256-cbc', rawKey, new Uint8Array(16));
  return finish(engine.setAutoPadding(false), data).subarray(-16);
}

function bareGmac(data: Uint8Array): Uint8Array {
  const engine = node.createCipheriv('aes-256-gcm', rawKey, nonce).setAAD(data);
  engine.final();
  return engine.getAuthTag();
}

function signatureCases(type: 'ed25519' | 'p256', digest: string | null): AnyCase[] {
  const { privateKey, publicKey } = ours.generateKeyPair(type);
  const theirPrivate = node.createPrivateKey(privateKey.export({ format: 'pem' }).exposeText());
  const theirPublic = node.createPublicKey(theirPrivate);
  return [
    beside(
      `${type} sign`,
      (message) => ours.sign(privateKey, message),
      (message) => node.sign(digest, message, theirPrivate),
      { resultsDiffer: type !== 'ed25519' },
    ),
    beside<[Uint8Array, Uint8Array]>(
      `${type} verify`,
      ([message, signature]) => ours.verify(publicKey, message, signature),
      ([message, signature]) => node.verify(digest, message, theirPublic, signature),
      { input: (size, seed) => [seededBytes(size, seed), ours.sign(privateKey, seededBytes(size, seed))] },
    ),
  ];
}

/** Signing with no copy left, beside `@noble/curves`, which wallets use. The input is a digest. */
function walletCases(): AnyCase[] {
  const keyOf = <Type extends ours.KeyType>(type: Type): ours.PrivateKey<Type> =>
    ours.importPrivateKey(rawKey, { format: 'raw', type });
  const [wallet, signer, agreer] = [keyOf('secp256k1'), keyOf('ed25519'), keyOf('x25519')];
  const bip340 = { scheme: 'schnorr', auxRand: seededBytes(32, 103) } as const;
  const x = wallet.publicKey.export({ format: 'raw', xOnly: true });
  const peer = x25519.getPublicKey(bip340.auxRand);
  const peerKey = ours.importPublicKey(peer, { format: 'raw', type: 'x25519' });
  const besideNoble = <Input = Uint8Array>(
    name: string,
    own: (input: Input) => unknown,
    theirs: (input: Input) => unknown,
    changes?: Partial<Case<Input>>,
  ): AnyCase => beside(name, own, theirs, { sizes: [32], peers: { '@noble/curves': theirs }, ...changes });
  return [
    besideNoble(
      'secp256k1 sign a digest',
      (digest) => ours.sign(wallet, digest, { prehashed: true, format: 'raw' }),
      (digest) => secp256k1.sign(digest, rawKey, { prehash: false }),
      { target: 2 },
    ),
    // @noble/curves verifies each Schnorr signature that it makes, and libsecp256k1 does not.
    besideNoble(
      'Schnorr sign',
      (digest) => ours.sign(wallet, digest, bip340),
      (digest) => schnorr.sign(digest, rawKey, bip340.auxRand),
      { target: 2 },
    ),
    besideNoble<[Uint8Array, Uint8Array]>(
      'Schnorr verify',
      ([digest, signature]) => ours.verify(wallet.publicKey, digest, signature, bip340),
      ([digest, signature]) => schnorr.verify(signature, digest, x),
      {
        input: (size, seed) => [seededBytes(size, seed), ours.sign(wallet, seededBytes(size, seed), bip340)],
      },
    ),
    besideNoble(
      'ed25519 sign, beside noble',
      (digest) => ours.sign(signer, digest),
      (digest) => ed25519.sign(digest, rawKey),
      { target: 2 },
    ),
    besideNoble(
      'x25519 sharedSecret, wipe',
      () => ours.sharedSecret(agreer, peerKey).wipe(),
      () => x25519.getSharedSecret(rawKey, peer).fill(0),
      { resultsDiffer: true },
    ),
  ];
}

const boxes = { input: (size: number, seed: number): Uint8Array => ours.seal(key, seededBytes(size, seed)) };
const differs = { resultsDiffer: true };

export const cases: AnyCase[] = [
  beside('seal', (plaintext) => ours.seal(key, plaintext), bareSeal, differs),
  beside('open', (box) => ours.open(key, box), bareOpen, boxes),
  beside(
    'openSecret, wipe',
    (box) => ours.openSecret(key, box).wipe(),
    (box) => void bareOpen(box).fill(0),
    { ...boxes, ...differs },
  ),
  ...(['aes-256-gcm', 'chacha20-poly1305', 'aes-256-cbc', 'aes-256-ctr'] as const).flatMap(cipherCases),
  beside(
    'sha256',
    (data) => ours.hash('sha256', data),
    (data) => node.hash('sha256', data, 'buffer'),
  ),
  beside(
    'hmac-sha256',
    (data) => ours.hmac('sha256', key, data),
    (data) => node.createHmac('sha256', rawKey).update(data).digest(),
  ),
  beside('cbcMac', (data) => ours.cbcMac(key, data), bareCbcMac),
  beside('cmac, beside bare CBC', (data) => ours.cmac(key, data), bareCbcMac, differs),
  beside('gmac', (data) => ours.gmac(key, data, { iv: nonce }), bareGmac),
  beside(
    'hkdf-sha256, wipe',
    (input) => ours.hkdf('sha256', input, { salt: block, info: nonce, length: 32 }).wipe(),
    (input) => new Uint8Array(node.hkdfSync('sha256', input, block, nonce, 32)).fill(0),
    differs,
  ),
  ...signatureCases('ed25519', null),
  ...signatureCases('p256', 'sha256'),
  ...walletCases(),
];
