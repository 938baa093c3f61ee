// The limits of the files that people bring: seed words, wrapped keys and age.

import { decrypt, encrypt, generateIdentity, recipientOf } from '../../src/age/index.ts';
import { bip39, bip39Seed } from '../../src/bip39/index.ts';
import { cipher, importPrivateKey, importPublicKey } from '../../src/crypto/index.ts';
import { type Limit, MIB, zeros } from './limit.ts';

const PHRASE = bip39.encode(zeros(16));
const INTRO = 'age-encryption.org/v1\n';

function publicPem(): string {
  return importPrivateKey(zeros(32), { format: 'raw', type: 'ed25519' }).publicKey.export({ format: 'pem' });
}

function inLayers(count: number): unknown {
  return importPublicKey(Array.from({ length: count }).reduce<string>((text) => btoa(text), publicPem()));
}

function amongStrings(count: number): unknown {
  return importPublicKey(JSON.stringify([publicPem(), ...Array(count - 1).fill('BEGIN')]));
}

function decryptText(text: string, options?: { maxWorkFactor: number }): unknown {
  return decrypt(Buffer.from(text), { passphrase: generateIdentity(), ...options });
}

function costing(workFactor: number): string {
  return `${INTRO}-> scrypt ${'A'.repeat(22)} ${workFactor}\n${'A'.repeat(43)}\n--- ${'A'.repeat(43)}\n${'A'.repeat(32)}`;
}

function recipients(count: number): string[] {
  return Array.from({ length: count }, () => recipientOf(generateIdentity()));
}

export const FILE_LIMITS: readonly Limit[] = [
  {
    name: 'The text of a BIP 39 phrase, and its passphrase',
    code: 'too-long',
    within: [
      () => bip39.decode(PHRASE.padEnd(16_384)),
      () => bip39Seed(PHRASE, { passphrase: 'a'.repeat(1024) }),
    ],
    past: [
      () => bip39.decode(PHRASE.padEnd(16_385)),
      () => bip39Seed(PHRASE, { passphrase: 'a'.repeat(1025) }),
    ],
  },
  {
    name: 'Layers of base64, hex or JSON around a key',
    code: 'invalid-format',
    within: [() => inLayers(8)],
    past: [() => inLayers(9)],
  },
  {
    name: 'Strings that look like keys in one file',
    code: 'too-long',
    within: [() => amongStrings(1024)],
    past: [() => amongStrings(1025)],
  },
  {
    name: 'A message for XTS, key wrap or CCM',
    code: 'too-long',
    past: [
      () =>
        cipher('aes-128-xts').encrypt(zeros(16 * MIB + 16), { key: zeros(32).fill(1, 16), iv: zeros(16) }),
      () => cipher('aes-128-ccm').encrypt(zeros(0x1_0000), { key: zeros(16), iv: zeros(13) }),
    ],
  },
  {
    name: 'The header of an age file',
    code: 'too-long',
    past: [
      () => decryptText(INTRO + 'A'.repeat(2 * MIB)),
      () => decryptText(INTRO + '-> other\n\n'.repeat(1025)),
      () => encrypt('a', { recipients: recipients(1025) }),
    ],
  },
  {
    name: 'A file of age identities',
    code: 'too-long',
    past: [() => recipientOf(Buffer.alloc(MIB + 1, '\n'))],
  },
  {
    name: 'The scrypt work factor of an age file that is read',
    code: 'too-long',
    past: [() => decryptText(costing(21)), () => decryptText(costing(25), { maxWorkFactor: 24 })],
  },
  {
    name: 'The scrypt work factor of an age file that is written',
    code: 'invalid-argument',
    past: [() => encrypt('a', { passphrase: generateIdentity(), workFactor: 21 })],
  },
];
