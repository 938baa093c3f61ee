// Ed25519, X25519 and secp256k1, which run in wiped WebAssembly. Beside the key, each job searches for the values that
// give it away: an expanded scalar, a negated key, a nonce. Pieces have 8 bytes, since the C holds a word at a time.

import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { attempt } from 'hardbytes';
import * as ours from 'hardbytes/crypto';
import { readSecret } from 'hardbytes/io';
import type { Context, Fixture, Job, Named } from '../job.ts';
import { deep, handOver } from '../steps.ts';

type Type = 'ed25519' | 'x25519' | 'secp256k1';
type Options = ours.SignOptions<'secp256k1'>;

const message = (): Buffer => createHash('sha256').update('message').digest();
const auxRand = (): Buffer => createHash('sha256').update('auxRand').digest();

const { Fn } = secp256k1.Point;

function numberOf(bytes: Uint8Array): bigint {
  return BigInt(`0x${Buffer.from(bytes).toString('hex')}`);
}

/** `value` and its negative as one needle, since the signers choose between them. */
function bothSigns(name: string, value: bigint): Named {
  return { [name]: Buffer.concat([Fn.toBytes(value), Fn.toBytes(Fn.neg(value))]) };
}

function ed25519Fixture(key: Buffer): Fixture {
  const { Point, utils } = ed25519;
  const { head, prefix, scalar } = utils.getExtendedPublicKey(key);
  const wide = createHash('sha512').update(prefix).update(message()).digest();
  const nonce = numberOf(wide.toReversed()) % Point.Fn.ORDER;
  const signature = ed25519.sign(message(), key);
  assert.deepEqual(
    Point.BASE.multiply(nonce).toBytes(),
    signature.subarray(0, 32),
    'the nonce is the right one',
  );
  const reduced = { 'reduced scalar': Point.Fn.toBytes(scalar), nonce: Point.Fn.toBytes(nonce) };
  return { needles: { scalar: head, prefix, 'hash of the nonce': wide, ...reduced }, outputs: { signature } };
}

/** The nonce follows from the signature and the key: k = (z + r d) / s. */
function ecdsaFixture(key: Buffer): Fixture {
  const signature = secp256k1.sign(message(), key, { prehash: false });
  const [r, s] = [numberOf(signature.subarray(0, 32)), numberOf(signature.subarray(32))];
  const product = Fn.mul(r, numberOf(key));
  const nonce = Fn.div(Fn.create(numberOf(message()) + product), s);
  assert.equal(secp256k1.Point.BASE.multiply(nonce).x, r, 'the nonce is the right one');
  const needles = { ...bothSigns('nonce', nonce), ...bothSigns('inverse nonce', Fn.inv(nonce)) };
  return { needles: { ...needles, 'r times the key': Fn.toBytes(product) }, outputs: { signature } };
}

/** BIP 340, "Default Signing". */
function schnorrFixture(key: Uint8Array): Fixture {
  const { taggedHash } = schnorr.utils;
  const point = secp256k1.getPublicKey(key);
  const even = Fn.toBytes(point[0] === 2 ? numberOf(key) : Fn.neg(numberOf(key)));
  const masked = taggedHash('BIP0340/aux', auxRand()).map((byte, i) => byte ^ even[i]);
  const nonce = Fn.create(numberOf(taggedHash('BIP0340/nonce', masked, point.subarray(1), message())));
  const signature = schnorr.sign(message(), key, auxRand());
  assert.equal(secp256k1.Point.BASE.multiply(nonce).x, numberOf(signature.subarray(0, 32)));
  const needles = { ...bothSigns('signing key', numberOf(key)), ...bothSigns('nonce', nonce) };
  return { needles: { ...needles, 'masked key': masked }, outputs: { signature } };
}

function taprootFixture(key: Buffer): Fixture {
  const point = secp256k1.getPublicKey(key);
  const tweak = numberOf(schnorr.utils.taggedHash('TapTweak', point.subarray(1)));
  const { needles, outputs = {} } = schnorrFixture(
    Fn.toBytes(Fn[point[0] === 2 ? 'add' : 'sub'](tweak, numberOf(key))),
  );
  return { needles: { ...needles, ...bothSigns('internal key', numberOf(key)) }, outputs };
}

/** What is computed from a key as soon as it is imported. */
function expanded(type: Type, key: Buffer): Named {
  if (type === 'secp256k1') return { 'negated key': Fn.toBytes(Fn.neg(numberOf(key))) };
  if (type === 'x25519') return {};
  const { head, prefix } = ed25519.utils.getExtendedPublicKey(key);
  return { scalar: head, prefix };
}

function load<T extends Type>({ path }: Context, type: T, name = 'key'): ours.PrivateKey<T> {
  const file = readSecret(path(name));
  const key = deep(() => ours.importPrivateKey(file, name === 'key' ? { format: 'raw', type } : { type }));
  file.wipe();
  return key;
}

function converts(type: Type, format: ours.KeyFormat): Job {
  return {
    name: `${type}: import and export as ${format}`,
    prepare(key): Fixture {
      const file = ours.importPrivateKey(key, { format: 'raw', type }).export({ format }).expose();
      const shifts = [0, 1, 2].map((at) => [`base64 ${at}`, key.subarray(at, at + 30).toString('base64')]);
      const needles = {
        ...expanded(type, key),
        ...Object.fromEntries(shifts),
        text: key.toString('base64url'),
      };
      return { files: { file }, needles, outputs: { out: file } };
    },
    run(context): void {
      const key = load(context, type, format === 'raw' ? 'key' : 'file');
      const file = deep(() => key.export({ format }));
      key.wipe();
      handOver(context, file);
    },
  };
}

function generates(type: Type): Job {
  return {
    name: `${type}: generateKeyPair`,
    conditions: ['cold'],
    run({ needle }): void {
      const { privateKey } = deep(() => ours.generateKeyPair(type));
      const raw = privateKey.export({ format: 'raw' });
      needle('generated', raw);
      for (const each of [raw, privateKey]) each.wipe();
    },
  };
}

/** `after` runs as soon as the signature is made. */
function signs(
  name: string,
  prepare: (key: Buffer) => Fixture,
  options?: () => Options,
  after?: (context: Context) => void,
): Job {
  return {
    name,
    prepare,
    run(context): void {
      const own = load(context, options ? 'secp256k1' : 'ed25519') as ours.PrivateKey<'secp256k1'>;
      const key = prepare === taprootFixture ? deep(() => ours.taprootKey(own)) : own;
      const [data, given] = [message(), options?.()];
      const signature = deep(() => ours.sign(key, data, given));
      after?.(context);
      context.churn();
      for (const each of [own, key]) each.wipe();
      context.output('signature', signature);
    },
  };
}

/** The nonce is random, so the parent cannot know it. The C is that of a prehashed message. */
const signsHedged: Job = {
  name: 'secp256k1: sign a message',
  prepare: (key) => ({ needles: expanded('secp256k1', key), outputs: { verdict: Uint8Array.of(1) } }),
  run(context): void {
    const key = load(context, 'secp256k1');
    const signature = deep(() => ours.sign(key, 'message'));
    context.churn();
    key.wipe();
    context.output('verdict', Uint8Array.of(Number(ours.verify(key.publicKey, 'message', signature))));
  },
};

function agrees(type: 'x25519' | 'secp256k1'): Job {
  const curve = { x25519, secp256k1 }[type];
  return {
    name: `${type}: sharedSecret`,
    prepare(key): Fixture {
      const peer = curve.getPublicKey(message());
      const shared = curve.getSharedSecret(key, peer).subarray(-32);
      return { files: { peer }, needles: { ...expanded(type, key), shared }, outputs: { out: shared } };
    },
    run(context): void {
      const key = load(context, type);
      const peer = ours.importPublicKey(readFileSync(context.path('peer')), { format: 'raw', type });
      const shared = deep(() => ours.sharedSecret(key, peer));
      key.wipe();
      handOver(context, shared);
    },
  };
}

const refusesPeer: Job = {
  name: 'x25519: a peer of small order',
  prepare: () => ({ outputs: { code: 'invalid-key' } }),
  run(context): void {
    const key = load(context, 'x25519');
    const peer = ours.importPublicKey(new Uint8Array(32), { format: 'raw', type: 'x25519' });
    const result = deep(() => attempt(() => ours.sharedSecret(key, peer)));
    key.wipe();
    context.output('code', Buffer.from(result.ok ? '' : result.error.code));
  },
};

function signers(suffix = '', after?: (context: Context) => void): Job[] {
  const bip340 = (): Options => ({ scheme: 'schnorr', auxRand: auxRand() });
  return [
    signs(`ed25519: sign${suffix}`, ed25519Fixture, undefined, after),
    signs(
      `secp256k1: sign a digest${suffix}`,
      ecdsaFixture,
      () => ({ prehashed: true, format: 'raw' }),
      after,
    ),
    signs(`secp256k1: Schnorr${suffix}`, schnorrFixture, bip340, after),
    signs(`secp256k1: taprootKey and Schnorr${suffix}`, taprootFixture, bip340, after),
  ];
}

/** `job` with one thing that the library relies on taken away by `spoil`, in a process of its own. */
function control(job: Job, lack: string, spoil: () => void, mustFind: string[]): Job {
  return {
    ...job,
    name: `control: ${job.name}, ${lack}`,
    conditions: ['cold'],
    mustFind,
    run(context): void {
      spoil();
      job.run(context);
    },
  };
}

/** Makes `fill` pass over WebAssembly's memory, which alone is this large. */
function skipWipes(): void {
  const { fill } = Uint8Array.prototype;
  Uint8Array.prototype.fill = function (this: Uint8Array<ArrayBuffer>, ...args: Parameters<typeof fill>) {
    return this.length > 0x10_0000 ? this : (fill.apply(this, args) as Uint8Array<ArrayBuffer>);
  };
}

function hideNodeCrypto(): void {
  const { getBuiltinModule: load } = process;
  Object.assign(process, {
    getBuiltinModule: (name: string) => (name === 'node:crypto' ? undefined : load(name)),
  });
}

const TYPES: readonly Type[] = ['ed25519', 'x25519', 'secp256k1'];
const [edwards, ecdsa, bip340] = signers();

const clean: Job[] = [
  ...TYPES.flatMap((type) => (['raw', 'der', 'pem', 'jwk'] as const).map((format) => converts(type, format))),
  ...TYPES.map(generates),
  ...signers(),
  signsHedged,
  agrees('x25519'),
  agrees('secp256k1'),
  refusesPeer,
];

export const jobs: Job[] = [
  ...clean.map((job) => ({ ...job, batch: 'clean', rounds: job.name.includes('import') ? 20 : 300 })),
  ...signers(', with the registers saved', ({ spill }) => spill()).map(
    (job): Job => ({ ...job, spills: true, batch: 'spills', conditions: ['cold', 'warm'], rounds: 100 }),
  ),
  control(edwards, 'unwiped', skipWipes, ['key']),
  control(ecdsa, 'unwiped', skipWipes, ['key', 'nonce']),
  control(bip340, 'unwiped', skipWipes, ['key', 'nonce']),
  control(edwards, 'on @noble/curves', hideNodeCrypto, ['scalar', 'prefix', 'hash of the nonce']),
  control(ecdsa, 'on @noble/curves', hideNodeCrypto, ['key']),
].map((job) => ({ ...job, pieceLength: 8 }));
