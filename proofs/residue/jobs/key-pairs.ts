// Private keys that OpenSSL uses, on their way through import, export, signing, decryption and key agreement. P-256
// stands for P-384 too.

import * as node from 'node:crypto';
import { readFileSync } from 'node:fs';
import * as ours from 'hardbytes/crypto';
import { readSecret } from 'hardbytes/io';
import { collected } from '../collect.ts';
import type { Context, Fixture, Job, KnownCopy, Named } from '../job.ts';
import { deep, handOver } from '../steps.ts';

type Type = 'p256' | 'rsa';

const PEM = { format: 'pem' } as const;
const RSA_NUMBERS: readonly string[] = ['d', 'p', 'q', 'dp', 'dq', 'qi'];

let rsaKey: node.KeyObject | undefined;

/** The run's key as a private key. RSA's is made once for all runs, since that is slow. */
function pairFor(type: Type, key: Buffer): node.KeyObject {
  if (type !== 'rsa') {
    return node.createPrivateKey(
      ours.importPrivateKey(key, { format: 'raw', type }).export(PEM).exposeText(),
    );
  }
  rsaKey ??= node.generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
  return rsaKey;
}

/** The key's files, and its numbers as they stand in them. */
function fixtureOf(pair: node.KeyObject): { files: Named; needles: Named } {
  const pem = pair.export({ ...PEM, type: 'pkcs8' }) as string;
  const jwk = pair.export({ format: 'jwk' });
  const number = Buffer.from(jwk.p ?? jwk.d ?? '', 'base64url');
  const others = jwk.p === undefined ? [] : RSA_NUMBERS.filter((name) => name !== 'p');
  const body = pem.split('\n').slice(1, -2).join('');
  const at = Math.ceil(Buffer.from(body, 'base64').indexOf(number) / 3) * 4;
  return {
    files: {
      pem,
      jwk: JSON.stringify(jwk),
      peer: node.createPublicKey(pair).export({ ...PEM, type: 'spki' }),
    },
    needles: {
      number,
      ...Object.fromEntries(others.map((name) => [name, Buffer.from(jwk[name] as string, 'base64url')])),
      'in JWK': jwk.d ?? '',
      'in PEM': body.slice(at, at + 40),
    },
  };
}

function load<T extends Type>({ path }: Context, type: T, format: 'pem' | 'jwk' = 'pem'): ours.PrivateKey<T> {
  const file = readSecret(path(format));
  const key = deep(() => ours.importPrivateKey(file, { format, type }));
  file.wipe();
  return key;
}

/** A copy of the key, under each name that it has. */
function copies(reason: string, onNode: (major: number) => boolean): KnownCopy[] {
  return ['key', 'number', ...RSA_NUMBERS].map((needle) => ({ needle, reason, onNode }));
}

const LIVE = copies('OpenSSL keeps the key until its KeyObject is collected', () => true);
const FREED = "OpenSSL's decoder frees a copy of the key unwiped";

/** Before Node 26 a curve's key reaches OpenSSL only through its decoders. One under an old cipher always does. */
const DECODED = copies(FREED, (major) => major < 26);
const DECRYPTED = copies(FREED, () => true);

/** Only as they stand in DER. A live key holds them reversed. */
const RSA_DECODED: KnownCopy[] = ['number', ...RSA_NUMBERS].map((name) => ({
  needle: `${name}, as it is`,
  reason: FREED,
}));

const GENERATED = copies('Node and OpenSSL keep or free copies of a new RSA key, unwiped', () => true);

/** A job that makes a `KeyObject`, and its twin, after which only the copies in `freed` memory may be left. */
function withKeyObject(job: Job, freed: KnownCopy[]): Job[] {
  return [{ ...job, batch: 'live', conditions: ['cold'], known: LIVE }, collected({ ...job, known: freed })];
}

/** A job that leaves nothing, at once. */
function withoutKeyObject(job: Job): Job {
  return { ...job, batch: 'none', rounds: 10 };
}

function convert(type: Type): Job {
  return {
    name: `${type}: import and export`,
    prepare(key): Fixture {
      const fixture = fixtureOf(pairFor(type, key));
      return { ...fixture, outputs: { out: fixture.files.pem } };
    },
    run(context): void {
      const first = load(context, type);
      first.export({ format: 'jwk' }).wipe();
      first.export({ format: 'der' }).wipe();
      first.wipe();
      const second = load(context, type, 'jwk');
      const pem = second.export(PEM);
      second.wipe();
      handOver(context, pem);
    },
  };
}

function signs(type: Type): Job {
  return {
    name: `${type}: sign`,
    prepare: (key) => ({ ...fixtureOf(pairFor(type, key)), outputs: { verdict: Uint8Array.of(1) } }),
    run(context): void {
      const key = load(context, type);
      const signature = deep(() => ours.sign(key, 'message'));
      context.churn();
      key.wipe();
      context.output('verdict', Uint8Array.of(Number(ours.verify(key.publicKey, 'message', signature))));
    },
  };
}

function agrees(type: 'p256'): Job {
  return {
    name: `${type}: sharedSecret`,
    prepare(key): Fixture {
      const privateKey = pairFor(type, key);
      const { files, needles } = fixtureOf(privateKey);
      const shared = node.diffieHellman({ privateKey, publicKey: node.createPublicKey(privateKey) });
      return {
        files,
        needles: { ...needles, shared },
        outputs: { out: shared },
      };
    },
    run(context): void {
      const key = load(context, type);
      const peer = ours.importPublicKey(readFileSync(context.path('peer')), { ...PEM, type });
      const shared = deep(() => ours.sharedSecret(key, peer));
      key.wipe();
      handOver(context, shared);
    },
  };
}

/** Views of the private numbers in the PKCS #8 of a 2,048-bit key, where `d` follows the exponent 65537. */
function rsaNumbers(der: Uint8Array): [string, Uint8Array][] {
  let at = Buffer.from(der.buffer, der.byteOffset, der.length).indexOf('0203010001', 290, 'hex') + 5;
  return RSA_NUMBERS.map((name) => {
    const size = der[at + 1] < 0x80 ? 0 : der[at + 1] & 0x7f;
    const length = size === 2 ? 256 * der[at + 2] + der[at + 3] : der[at + 1 + size];
    const start = at + 2 + size;
    at = start + length;
    return [name, der.subarray(der[start] === 0 ? start + 1 : start, at)];
  });
}

function generates(type: Type): Job {
  return {
    name: `${type}: generateKeyPair`,
    conditions: ['cold'],
    run({ needle }): void {
      const { privateKey } = deep(() => ours.generateKeyPair(type, type === 'rsa' ? { bits: 2048 } : {}));
      const file = privateKey.export({ format: type === 'rsa' ? 'der' : 'raw' });
      file.use((view) => {
        if (type !== 'rsa') return needle('number', view);
        for (const [name, number] of rsaNumbers(view)) needle(name, number);
      });
      file.wipe();
      privateKey.wipe();
    },
  };
}

function unwraps(maskHash: 'sha256' | 'sha1'): Job {
  return {
    name: `rsa: decryptOaepSecret, with a mask of ${maskHash}`,
    prepare(key): Fixture {
      const pair = pairFor('rsa', key);
      const { files, needles } = fixtureOf(pair);
      const wrapped = ours.encryptOaep(ours.importPublicKey(files.peer, { type: 'rsa' }), key, { maskHash });
      return { files: { ...files, wrapped }, needles, outputs: { out: key } };
    },
    run(context): void {
      const key = load(context, 'rsa');
      const unwrapped = deep(() =>
        ours.decryptOaepSecret(key, readFileSync(context.path('wrapped')), { maskHash }),
      );
      key.wipe();
      handOver(context, unwrapped);
    },
  };
}

const handsOver: Job = {
  name: 'toCryptoKey of a secret',
  prepare: (key) => ({ outputs: { tag: node.createHmac('sha256', key).digest() } }),
  async run(context): Promise<void> {
    const secret = readSecret(context.path('key'));
    const key = await ours.toCryptoKey(secret, { name: 'HMAC', hash: 'SHA-256' }, ['sign']);
    secret.wipe();
    context.output('tag', new Uint8Array(await crypto.subtle.sign('HMAC', key, new Uint8Array(0))));
  },
};

function unlocks(cipher: string): Job {
  return {
    name: `p256: import with a passphrase, under ${cipher}`,
    prepare(key): Fixture {
      const pair = pairFor('p256', key);
      const passphrase = node.randomBytes(32);
      const locked = pair.export({ ...PEM, type: 'pkcs8', cipher, passphrase });
      return {
        files: { locked, passphrase },
        needles: { ...fixtureOf(pair).needles, passphrase },
        outputs: { out: key },
      };
    },
    run(context): void {
      const passphrase = readSecret(context.path('passphrase'));
      const key = ours.importPrivateKey(readFileSync(context.path('locked')), { ...PEM, passphrase });
      const raw = key.export({ format: 'raw' });
      for (const each of [passphrase, key]) each.wipe();
      handOver(context, raw);
    },
  };
}

const all: Job[] = [
  ...[convert('p256'), generates('p256'), agrees('p256')].map(withoutKeyObject),
  ...withKeyObject(signs('p256'), DECODED),
  ...[convert('rsa'), signs('rsa'), unwraps('sha256'), unwraps('sha1')].flatMap((job) =>
    withKeyObject(job, RSA_DECODED),
  ),
  { ...generates('rsa'), batch: 'live', known: GENERATED },
  collected({ ...generates('rsa'), known: GENERATED }),
  withoutKeyObject(unlocks('aes-256-cbc')),
  ...withKeyObject(unlocks('des-ede3-cbc'), DECRYPTED),
  ...withKeyObject(handsOver, []),
];

export const jobs: Job[] = all.map((job) => ({ ...job, pieceLength: 16 }));
