// Files that hold more than one key, or text where a key should be. None may give a key that was not meant.

import { generateKeyPairSync } from 'node:crypto';
import { expect, it } from 'vitest';
import { importPrivateKey, importPublicKey } from '../../src/crypto/index.ts';
import { expectError } from '../support/index.ts';

const [old, live] = [0, 1].map(() => generateKeyPairSync('ed25519'));
const pem = ({ privateKey }) => privateKey.export({ format: 'pem', type: 'pkcs8' });
const jwk = ({ privateKey }) => JSON.stringify(privateKey.export({ format: 'jwk' }));
const escaped = (pair) => JSON.stringify(pem(pair));
const read = (text, options) => importPrivateKey(Buffer.from(text), options);
const LIVE = read(pem(live)).publicKey.export({ format: 'raw' });

it.each(
  Object.entries({
    'an old key in a comment': `# KEY=${escaped(old)}\nKEY=${btoa(pem(live))}\n`,
    'an old key in a comment with no space': `#KEY=${escaped(old)}\nKEY=${escaped(live)}\n`,
    'a Kubernetes secret': `kind: Secret\ndata:\n  tls.key: ${btoa(pem(live))}\n`,
    'a # before the BEGIN line alone': `# ${pem(live)}`,
    'zeros before the block': `a\0b\0\n${pem(live)}`,
  }),
)('reads the live key beside %s', (_, text) => {
  expect(read(text).publicKey.export({ format: 'raw' })).toEqual(LIVE);
});

it.each(
  Object.entries({
    'only a key in a comment': `# KEY=${escaped(old)}\nPORT=80\n`,
    'PEM and then a JWK': pem(old) + jwk(live),
    'a JWK and then PEM': `${jwk(live)}\n${pem(old)}`,
    'escaped PEM and PEM in base64': `OLD=${escaped(old)}\nKEY=${btoa(pem(live))}\n`,
    'two short keys in hex': `# a\n${'a1'.repeat(16)}\n# b\n${'b2'.repeat(16)}\n`,
    'a password of 32 bytes in UTF-16': Buffer.from('\ufeffhunter2hunter\r\n', 'utf16le'),
    'a path of 32 bytes in Latin-1': Buffer.from('/home/jos\xe9/keys/signing-keys.pem', 'latin1'),
  }),
)('refuses %s', (_, text) => {
  expectError(() => read(text, { type: 'ed25519' }), 'invalid-format');
});

it('takes no public key from a commented line of authorized_keys', () => {
  const blob = Buffer.concat([Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20'), LIVE]).toString('base64');
  expect(importPublicKey(`ssh-ed25519 ${blob}\n`).export({ format: 'raw' })).toEqual(LIVE);
  expectError(() => importPublicKey(`# ssh-ed25519 ${blob}\n`), 'invalid-format');
});
