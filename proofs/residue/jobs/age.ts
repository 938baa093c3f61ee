// age files, through the library and the command. The parent builds each file, and so knows every key in it.

import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import {
  decrypt,
  decryptSecret,
  decryptStream,
  encrypt,
  encryptStream,
  generateIdentity,
  recipientOf,
} from 'hardbytes/age';
import { bech32 } from 'hardbytes/bech32';
import { importPrivateKey } from 'hardbytes/crypto';
import { readSecret, writeSecret } from 'hardbytes/io';
import type { Secret } from 'hardbytes/secret';
import { processHost } from '../../../src/cli/host.ts';
import { run } from '../../../src/cli/run.ts';
import * as model from '../../../test/age/model.ts';
import type { Context, Fixture, Job, Named } from '../job.ts';
import { deep, handOver } from '../steps.ts';

const WORK_FACTOR = 4;

type Lock = 'identity' | 'passphrase';

/** X25519 works on the scalar with five bits fixed (RFC 7748, section 5). */
function clamped(scalar: Buffer): Buffer {
  const copy = Buffer.from(scalar);
  copy[0] &= 248;
  copy[31] = (copy[31] & 127) | 64;
  return copy;
}

/** A file for `key` as an identity or as a passphrase, with all that could open it. */
function sealed(key: Buffer, lock: Lock, message: Buffer): { file: Buffer; needles: Named; random: Buffer } {
  const [fileKey, nonce, ephemeral, salt] = [16, 16, 32, 16].map((length) => randomBytes(length));
  const { text, ...keys } =
    lock === 'identity'
      ? model.x25519Stanza(key, ephemeral, fileKey)
      : model.scryptStanza(key.toString('base64'), salt, WORK_FACTOR, fileKey);
  const derived = {
    ...keys,
    ephemeral,
    fileKey,
    macKey: model.macKey(fileKey),
    payloadKey: model.payloadKey(fileKey, nonce),
  };
  const needles = Object.entries(derived).map(([name, bytes]) => [`${lock}: ${name}`, bytes]);
  return {
    file: model.file(text, fileKey, nonce, message),
    needles: Object.fromEntries(needles),
    // In the order in which the library draws them.
    random: Buffer.concat([fileKey, nonce, lock === 'identity' ? ephemeral : salt]),
  };
}

function fixture(lock: Lock, damage?: (file: Buffer) => Buffer): (key: Buffer) => Fixture {
  return (key) => {
    const message = randomBytes(200);
    const identity = model.identityText(key);
    const passphrase = key.toString('base64');
    const text = `# public key: ${model.recipientText(key)}\n${identity}\n`;
    const { file, needles } = sealed(key, lock, message);
    const locked = sealed(key, 'passphrase', Buffer.from(text));
    return {
      files: {
        file: damage?.(file) ?? file,
        armor: model.armored(file),
        identity: text,
        wide: Buffer.from(`\ufeff${text}`, 'utf16le'),
        mistyped: `${text.slice(0, -2)}B\n`,
        locked: locked.file,
        passphrase: `${passphrase}\n`,
        recipient: model.recipientText(key),
        message,
      },
      needles: {
        ...locked.needles,
        ...needles,
        identity: identity.slice(16),
        'identity in lower case': identity.slice(16).toLowerCase(),
        clamped: clamped(key),
        passphrase,
        message,
      },
      outputs: damage ? {} : { out: message },
    };
  };
}

/** For a job that gives no message back, or that hands it to Node as ordinary bytes. */
function keysOnly(prepare: (key: Buffer) => Fixture, keepOutput = false): (key: Buffer) => Fixture {
  return (key) => {
    const { files = {}, needles: { message: _, ...needles } = {}, outputs = {} } = prepare(key);
    return { files, needles, outputs: keepOutput ? outputs : {} };
  };
}

function using<T>(context: Context, name: string, fn: (secret: Secret) => T): T {
  const secret = readSecret(context.path(name), { text: name === 'passphrase' });
  try {
    return deep(() => fn(secret));
  } finally {
    secret.wipe();
  }
}

const contents = ({ path }: Context, name: string): Buffer => readFileSync(path(name));

function opening(name: string, keyFile: string, file = 'file'): Job {
  const lock = keyFile === 'passphrase' ? 'passphrase' : 'identity';
  const option = lock === 'passphrase' ? 'passphrase' : 'identities';
  return {
    name,
    prepare: fixture(lock),
    run: (context) =>
      handOver(
        context,
        using(context, keyFile, (key) => decryptSecret(contents(context, file), { [option]: key })),
      ),
  };
}

function failing(
  name: string,
  damage: (file: Buffer) => Buffer,
  call: (file: Buffer, key: Secret) => unknown,
  keyFile = 'identity',
): Job {
  return {
    name,
    prepare: fixture('identity', damage),
    run: (context) =>
      using(context, keyFile, (key) =>
        assert.throws(() => call(contents(context, 'file'), key), { name: 'HardbytesError' }),
      ),
  };
}

async function through(stream: TransformStream, chunk: Uint8Array | Secret): Promise<Uint8Array> {
  const writer = stream.writable.getWriter();
  const [result] = await Promise.all([
    new Response(stream.readable).arrayBuffer(),
    writer.write(chunk),
    writer.close(),
  ]);
  return new Uint8Array(result);
}

/** Runs `line`, in which `@name` is a file of this run. Its output is the file `out`. */
async function command({ path }: Context, line: string, status = 0): Promise<void> {
  const [stdout, stderr] = ['out', 'err'].map((name) => openSync(path(name), 'w'));
  const argv = line.split(' ').map((word) => (word.startsWith('@') ? path(word.slice(1)) : word));
  assert.equal(await run(argv, { ...processHost(), stdout, stderr }), status);
  for (const fd of [stdout, stderr]) closeSync(fd);
}

/**
 * The keys that encryption makes are random, and working them out here would leave copies. So the job runs with a
 * generator that reads its bytes from a file of the parent's, straight into place, and the result must be the parent's.
 */
function encrypting(name: string, lock: Lock, work: (context: Context) => Promise<void> | void): Job {
  return {
    name,
    prepare(key): Fixture {
      const { files = {}, needles = {} } = fixture(lock)(key);
      const made = sealed(key, lock, files.message as Buffer);
      return {
        files: { ...files, random: made.random },
        needles: { ...needles, ...made.needles },
        outputs: { out: made.file },
      };
    },
    async run(context): Promise<void> {
      const fd = openSync(context.path('random'), 'r');
      const getRandomValues = (view: Uint8Array): number => readSync(fd, view);
      Object.defineProperty(crypto, 'getRandomValues', { value: getRandomValues, configurable: true });
      try {
        await work(context);
      } finally {
        Reflect.deleteProperty(crypto, 'getRandomValues');
        closeSync(fd);
      }
    },
  };
}

const same = (file: Buffer): Buffer => file;
const flipped =
  (at: (file: Buffer) => number) =>
  (file: Buffer): Buffer => {
    const copy = Buffer.from(file);
    copy[at(file)] = copy[at(file)] === 0x41 ? 0x42 : 0x41;
    return copy;
  };
const byIdentity = (file: Buffer, identities: Secret): unknown => decryptSecret(file, { identities });

const all: Job[] = [
  {
    name: 'control: a stream that is left open',
    mustFind: ['identity: payloadKey'],
    conditions: ['cold'],
    prepare: keysOnly(fixture('identity')),
    async run(context): Promise<void> {
      const stream = using(context, 'identity', (identities) => decryptStream({ identities }));
      void stream.readable.getReader().read();
      await stream.writable.getWriter().write(contents(context, 'file'));
      context.keep(stream);
    },
  },
  opening('decryptSecret, an identity file', 'identity'),
  opening('decryptSecret, UTF-16 and armor', 'wide', 'armor'),
  opening('decryptSecret, 32 bytes', 'key'),
  opening('decryptSecret, a passphrase', 'passphrase'),
  {
    name: 'decryptSecret, a PrivateKey',
    prepare: fixture('identity'),
    run(context): void {
      const identities = using(context, 'key', (key) =>
        importPrivateKey(key, { format: 'raw', type: 'x25519' }),
      );
      handOver(context, decryptSecret(contents(context, 'file'), { identities }));
      identities.wipe();
    },
  },
  {
    name: 'decrypt',
    prepare: keysOnly(fixture('identity'), true),
    run: (context) =>
      context.output(
        'out',
        using(context, 'identity', (identities) => decrypt(contents(context, 'file'), { identities })),
      ),
  },
  {
    name: 'decryptStream',
    prepare: keysOnly(fixture('identity'), true),
    async run(context): Promise<void> {
      const stream = using(context, 'identity', (identities) => decryptStream({ identities }));
      context.churn();
      context.output('out', await through(stream, contents(context, 'file')));
    },
  },
  failing(
    'a changed tag',
    flipped((file) => file.length - 1),
    byIdentity,
  ),
  failing(
    'a changed header',
    flipped((file) => file.indexOf('\n--- ') + 5),
    byIdentity,
  ),
  failing('a mistyped identity', same, byIdentity, 'mistyped'),
  failing('an identity as the recipient', same, (_, recipients) => encrypt('', { recipients })),
  failing('an identity as the file', same, (_, identities) => decrypt(identities, { identities })),
  {
    name: 'generateIdentity',
    run(context): void {
      const identity = deep(generateIdentity);
      writeSecret(context.path('new'), identity, { overwrite: true });
      recipientOf(identity);
      context.churn();
      identity.use((text) => context.needle('identity', text.subarray(-59, -1)));
      identity.wipe();
      const scalar = readSecret(context.path('new'), { codec: bech32.codec('age-secret-key-') });
      context.needle('scalar', scalar);
      scalar.wipe();
    },
  },
  encrypting('encrypt, to a recipient', 'identity', (context) => {
    const recipients = contents(context, 'recipient');
    context.output(
      'out',
      using(context, 'message', (message) => encrypt(message, { recipients })),
    );
  }),
  encrypting('encryptStream, with a passphrase', 'passphrase', async (context) => {
    const stream = using(context, 'passphrase', (passphrase) =>
      encryptStream({ passphrase, workFactor: WORK_FACTOR }),
    );
    const message = readSecret(context.path('message'));
    context.churn();
    context.output('out', await through(stream, message));
    message.wipe();
  }),
  encrypting('hardbytes encrypt, to an identity', 'identity', (context) =>
    command(context, 'encrypt -i @identity @message'),
  ),
  encrypting('hardbytes encrypt, with a passphrase', 'passphrase', (context) =>
    command(context, `encrypt --passphrase-file @passphrase --work-factor ${WORK_FACTOR} @message`),
  ),
  {
    name: 'hardbytes decrypt',
    prepare: fixture('identity'),
    run: (context) => command(context, 'decrypt -i @wide @file'),
  },
  {
    name: 'hardbytes decrypt, an encrypted identity',
    prepare: fixture('identity'),
    run: (context) => command(context, 'decrypt -i @locked --passphrase-file @passphrase @armor'),
  },
  {
    name: 'hardbytes decrypt, a changed tag',
    prepare: fixture(
      'identity',
      flipped((file) => file.length - 1),
    ),
    run: (context) => command(context, 'decrypt -i @identity @file', 1),
  },
];

export const jobs: Job[] = all.map((job) => ({ pieceLength: 16, rounds: 100, ...job }));
