// Private keys on their way in from the files of other tools, and from under what people wrap them in. P-256 stands
// for the curves, since its import makes no `KeyObject`: whatever a search finds there, the readers left.

import * as node from 'node:crypto';
import { attempt } from 'hardbytes';
import * as ours from 'hardbytes/crypto';
import { readSecret } from 'hardbytes/io';
import { sshFiles } from '../../../test/crypto/key-makers.ts';
import { collected } from '../collect.ts';
import type { Fixture, Job, KnownCopy, Named } from '../job.ts';
import { handOver } from '../steps.ts';

type Jwk = Record<string, string>;

interface Written {
  readonly jwk: Jwk;
  readonly pem: string;
  readonly der: Buffer;
}

function written(key: Buffer, type: 'p256' | 'ed25519'): Written {
  const held = ours.importPrivateKey(key, { format: 'raw', type });
  return {
    jwk: JSON.parse(held.export({ format: 'jwk' }).exposeText()),
    pem: held.export({ format: 'pem' }).exposeText(),
    der: Buffer.from(held.export({ format: 'der' }).expose()),
  };
}

function base64(data: string | Uint8Array): string {
  return Buffer.from(data).toString('base64');
}

/** The key as text: in hex, in a JWK, and in base64 at each of its three alignments. */
function spellings(key: Buffer): Named {
  const shifted = [0, 1, 2].map((shift) => [`base64 ${shift}`, base64(key.subarray(shift, shift + 30))]);
  return { ...Object.fromEntries(shifted), hex: key.toString('hex'), base64url: key.toString('base64url') };
}

function imports(
  name: string,
  write: (forms: Written, key: Buffer) => string | Uint8Array,
  kid?: string,
): Job {
  return {
    name,
    batch: 'none',
    rounds: 30,
    prepare: (key) => ({
      files: { file: write(written(key, 'p256'), key) },
      needles: spellings(key),
      outputs: { out: key },
    }),
    run(context): void {
      const file = readSecret(context.path('file'));
      const key = ours.importPrivateKey(file, { type: 'p256', kid });
      context.churn();
      const raw = key.export({ format: 'raw' });
      for (const each of [file, key]) each.wipe();
      handOver(context, raw);
    },
  };
}

function refuses(name: string, write: (forms: Written, key: Buffer) => string, code: string): Job {
  return {
    name: `refused: ${name}`,
    batch: 'none',
    rounds: 30,
    prepare: (key) => ({
      files: { file: write(written(key, 'p256'), key) },
      needles: { ...spellings(key), list: key.join() },
      outputs: { code },
    }),
    run(context): void {
      const file = readSecret(context.path('file'));
      const result = attempt(() => ours.importPrivateKey(file));
      context.churn();
      context.keep(result);
      file.wipe();
      context.output('code', Buffer.from(result.ok ? '' : result.error.code));
    },
  };
}

/** Only as they stand in DER. A BigInt would hold them reversed. */
const RSA_DECODED: KnownCopy[] = ['d', 'p', 'q', 'dp', 'dq', 'qi'].map((name) => ({
  needle: `${name}, as it is`,
  reason: "OpenSSL's decoder frees a copy of the key unwiped",
}));

function opens(name: string, prepare: (key: Buffer) => Fixture): Job {
  return {
    name,
    prepare,
    run(context): void {
      const file = readSecret(context.path('file'));
      const key = ours.importPrivateKey(file);
      const der = key.export({ format: 'der' });
      for (const each of [file, key]) each.wipe();
      handOver(context, der);
    },
  };
}

function ed25519(name: string, write: (jwk: Jwk, key: Buffer) => string): Job {
  const prepare = (key: Buffer): Fixture => {
    const { jwk, der } = written(key, 'ed25519');
    return {
      files: { file: write(jwk, key) },
      needles: { ...spellings(key), list: key.join() },
      outputs: { out: der },
    };
  };
  return { ...opens(`ed25519: ${name}`, prepare), batch: 'none', rounds: 30 };
}

let rsaKey: node.KeyObject | undefined;

function rsaFixture(): Fixture {
  rsaKey ??= node.generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey;
  const jwk = rsaKey.export({ format: 'jwk' }) as Jwk;
  const needles = ['d', 'p', 'q', 'dp', 'dq', 'qi'].map((name) => [
    name,
    Buffer.from(jwk[name], 'base64url').subarray(-64, -16),
  ]);
  return {
    files: { file: sshFiles(jwk).pem },
    needles: Object.fromEntries(needles),
    outputs: { out: rsaKey.export({ format: 'der', type: 'pkcs8' }) },
  };
}

const bigIntControl: Job = {
  name: 'control: an exponent of RSA in a BigInt',
  conditions: ['cold'],
  mustFind: ['dp, reversed'],
  prepare(): Fixture {
    const { needles } = rsaFixture();
    return { files: { dp: Buffer.from(needles?.dp ?? '').toString('hex') }, needles: needles ?? {} };
  },
  run: (context) => context.keep(BigInt(`0x${readSecret(context.path('dp')).exposeText()}`)),
};

const account = (pem: string): string => JSON.stringify({ type: 'service_account', private_key: pem });

export const jobs: Job[] = [
  imports('escaped PEM', ({ pem }) => JSON.stringify(JSON.stringify(pem))),
  imports('PEM in UTF-16, with long dashes', ({ pem }) =>
    Buffer.from(`\ufeff${pem.replaceAll('-----', '\u2014')}`, 'utf16le'),
  ),
  imports('PEM in a URL', ({ pem }) => encodeURIComponent(pem)),
  imports('a service account in base64', ({ pem }) => base64(account(pem))),
  imports('a JWK set', ({ jwk }) => JSON.stringify({ keys: [jwk, { ...jwk, kid: 'a' }] }), 'a'),
  imports('an escaped JWK', ({ jwk }) => JSON.stringify(JSON.stringify(jwk))),
  imports('DER in hex', ({ der }) => der.toString('hex')),
  imports('a bare key in base64', (_, key) => base64(key)),
  imports('OpenSSH', ({ jwk }) => sshFiles(jwk).pem),
  refuses('two keys', ({ pem, jwk }) => pem + sshFiles(jwk).pem, 'invalid-format'),
  refuses('JSON that is cut', ({ jwk }) => JSON.stringify(jwk).slice(0, -1), 'invalid-format'),
  refuses('a list without its type', (_, key) => `[${key.join()}]`, 'invalid-argument'),
  ed25519('OpenSSH', (jwk) => sshFiles(jwk).pem),
  ed25519('a list of 64 numbers', ({ x }, key) => `[${key.join()},${Buffer.from(x, 'base64url').join()}]`),
  collected({ ...opens('rsa: OpenSSH', rsaFixture), known: RSA_DECODED }),
  bigIntControl,
];
