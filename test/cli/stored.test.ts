// Made by the first release of `hardbytes keygen --passphrase`. Every later one must open it: never edit these values.

import { verify } from 'node:crypto';
import { expect, it } from 'vitest';
import { importPrivateKey } from '../../src/crypto/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { cli, folder, output } from './support.ts';

/** It protects nothing but this key, which signs nothing but this test. */
const PASSPHRASE = 'größe 12 ✓';

const KEY = `-----BEGIN ENCRYPTED PRIVATE KEY-----
MIGkMGAGCSqGSIb3DQEFDTBTMDIGCSqGSIb3DQEFDDAlBBBAvNh90jWvMZeS6sIn
6YApAgMJJ8AwDAYIKoZIhvcNAgkFADAdBglghkgBZQMEASoEEC6NfveWCILjbK0E
q2wHAGsEQHXjvlFmNKQvKoP/n7tmolerLNjxkj/NLvY7+lki1kvf5aAbYf5oI8yy
H19w0FkF/hB6CBDGDgm4wMm9WvV3EX4=
-----END ENCRYPTED PRIVATE KEY-----
`;

/** As `openssl pkey -pubout` wrote it. */
const PUBLIC_KEY = `-----BEGIN PUBLIC KEY-----
MCowBQYDK2VwAyEA/sXmuOyPC8wZBlLnRVVj2M7qR+2ox3Y4p6iXJAt4p2I=
-----END PUBLIC KEY-----
`;

it('opens a stored protected key with pubkey and a passphrase file', async () => {
  const file = folder()('passphrase', `${PASSPHRASE}\n`);
  expect(await output(['pubkey', '--passphrase-file', file], KEY)).toBe(PUBLIC_KEY);
});

it('signs with a stored protected key and a typed passphrase', async () => {
  const options = { terminal: ['stderr'], typed: [PASSPHRASE] };
  const { status, bytes } = await cli(['sign', '-k', folder()('key.pem', KEY)], 'hello', options);
  expect(status).toBe(0);
  expect(verify(null, Buffer.from('hello'), PUBLIC_KEY, bytes)).toBe(true);
});

it('opens a stored protected key with the library', () => {
  const key = importPrivateKey(Secret.fromText(KEY), { passphrase: Secret.fromText(PASSPHRASE) });
  expect(key.publicKey.export({ format: 'pem' })).toBe(PUBLIC_KEY);
});

it('refuses a stored protected key under another passphrase', async () => {
  const file = folder()('passphrase', 'grosse 12\n');
  expect(await cli(['pubkey', '--passphrase-file', file], KEY)).toMatchObject({ status: 1, out: '' });
});
