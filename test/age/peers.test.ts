// Both ways against the age command, which must be installed, and against age-encryption.

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import * as peer from 'age-encryption';
import { describe, expect, it } from 'vitest';
import { decrypt, encrypt, encryptStream, generateIdentity, recipientOf } from '../../src/age/index.ts';
import { readSecret, writeSecret } from '../../src/io/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { folder } from '../cli/support.ts';
import { expectBytes, expectError, IDENTITY, KEYS, noise, RECIPIENT, SIZES, through } from './support.ts';

const PASSPHRASE = 's\u00e9same, ouvre-toi';
const passphrase = Secret.fromText(PASSPHRASE);

const run = (command, args, input = '') => execFileSync(command, args, { input, stdio: 'pipe' });

/** age takes a passphrase only from a terminal, which `script` gives it. */
async function typing(line) {
  const child = spawn('script', ['-qec', line, '/dev/null']);
  child.stdout.on('data', (text) => /passphrase/.test(text) && child.stdin.write(`${PASSPHRASE}\n`));
  expect(await once(child, 'close')).toEqual([0, null]);
}

describe('the age command', () => {
  it.each(
    SIZES.flatMap((size) => [
      [size, false],
      [size, true],
    ]),
  )('exchanges %i bytes, with armor %s', async (size, armor) => {
    const key = folder()('key', IDENTITY);
    const options = { recipients: [recipientOf(generateIdentity()), RECIPIENT], armor };
    const streamed = await through(encryptStream(options), noise(size), 10_000);
    for (const file of [encrypt(noise(size), options), streamed.bytes])
      expectBytes(run('age', ['-d', '-i', key], file), noise(size));
    expectBytes(
      decrypt(run('age', ['-r', RECIPIENT, ...(armor ? ['-a'] : [])], noise(size)), KEYS),
      noise(size),
    );
  });

  it('exchanges identities', () => {
    const path = folder();
    run('age-keygen', ['-o', path('theirs')]);
    writeSecret(path('ours'), generateIdentity());
    for (const name of ['theirs', 'ours'])
      expect(`${recipientOf(readSecret(path(name)))}\n`).toBe(
        run('age-keygen', ['-y', path(name)]).toString(),
      );
  });

  it.runIf(process.platform === 'linux')(
    'exchanges files under a passphrase',
    async () => {
      const path = folder();
      await typing(
        `age -d -o ${path('out')} ${path('ours', encrypt('hello', { passphrase, workFactor: 10 }))}`,
      );
      expectBytes(readFileSync(path('out')), 'hello');
      await typing(`age -p -o ${path('theirs')} ${path('out')}`);
      expectBytes(decrypt(readFileSync(path('theirs')), { passphrase }), 'hello');
    },
    60_000,
  );

  it('has its SSH stanza named', () => {
    const blob = Buffer.concat([
      Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20'),
      Buffer.from(`58${'66'.repeat(31)}`, 'hex'),
    ]);
    const ssh = ['-r', `ssh-ed25519 ${blob.toString('base64')}`];
    expectError(() => decrypt(run('age', ssh, 'hello'), KEYS), 'unsupported', /ssh-ed25519/);
    expectBytes(decrypt(run('age', [...ssh, '-r', RECIPIENT], 'hello'), KEYS), 'hello');
  });
});

describe('age-encryption', () => {
  it.each(SIZES)('exchanges %i bytes', async (size) => {
    const [encrypter, decrypter] = [new peer.Encrypter(), new peer.Decrypter()];
    encrypter.addRecipient(RECIPIENT);
    decrypter.addIdentity(IDENTITY);
    const theirs = await encrypter.encrypt(noise(size));
    for (const file of [theirs, peer.armor.encode(theirs)]) expectBytes(decrypt(file, KEYS), noise(size));
    const ours = encrypt(noise(size), { recipients: RECIPIENT, armor: true });
    expectBytes(await decrypter.decrypt(peer.armor.decode(ours)), noise(size));
  });

  it('exchanges files under a passphrase', async () => {
    const [encrypter, decrypter] = [new peer.Encrypter(), new peer.Decrypter()];
    encrypter.setPassphrase(PASSPHRASE);
    encrypter.setScryptWorkFactor(8);
    decrypter.addPassphrase(PASSPHRASE);
    expectBytes(decrypt(await encrypter.encrypt('hello'), { passphrase }), 'hello');
    expectBytes(await decrypter.decrypt(encrypt('hello', { passphrase, workFactor: 8 })), 'hello');
  });

  it('has its post-quantum keys and stanza named', async () => {
    const identity = await peer.generateHybridIdentity();
    const recipients = await peer.identityToRecipient(identity);
    const encrypter = new peer.Encrypter();
    encrypter.addRecipient(recipients);
    const file = await encrypter.encrypt('hello');
    for (const call of [
      () => decrypt(file, KEYS),
      () => encrypt('', { recipients }),
      () => recipientOf(Secret.fromText(identity)),
    ])
      expectError(call, 'unsupported', /post-quantum/);
  });
});
