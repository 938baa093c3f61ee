// Encrypted PKCS #8. What today's tools write is PBES2 (RFC 8018, section 6.2) with AES-CBC, which is opened with our
// own calls: they run everywhere and leave no copy. Any other scheme goes to OpenSSL, which leaves copies.

import { hex } from '../../codecs/formats/hex.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { cipher } from '../ciphers/cipher.ts';
import type { FixedHashName } from '../hashes/names.ts';
import { pbkdf2, scrypt } from '../kdfs/password.ts';
import type { ParsedKey } from '../keys/algorithms.ts';
import { nativeFill, translate } from '../openssl.ts';
import { nodeCrypto, requireNodeCrypto } from '../runtime.ts';
import {
  DerReader,
  INTEGER,
  malformed,
  OBJECT_IDENTIFIER,
  OCTET_STRING,
  openSequence,
  SEQUENCE,
} from './der.ts';
import { readPrivateDer } from './key-der.ts';
import { join, type Scratch } from './pieces.ts';

type AesCbc = `aes-${128 | 192 | 256}-cbc`;

/** Object identifiers: RFC 8018, appendices A and B, and RFC 7914, section 7. */
const PBES2 = '2a864886f70d01050d';
const PBKDF2 = '2a864886f70d01050c';
const SCRYPT = '2b06010401da47040b';
const HMACS: Readonly<Record<string, FixedHashName>> = {
  '2a864886f70d0207': 'sha1',
  '2a864886f70d0208': 'sha224',
  '2a864886f70d0209': 'sha256',
  '2a864886f70d020a': 'sha384',
  '2a864886f70d020b': 'sha512',
};
const CIPHERS: Readonly<Record<string, AesCbc>> = {
  '608648016503040102': 'aes-128-cbc',
  '608648016503040116': 'aes-192-cbc',
  '60864801650304012a': 'aes-256-cbc',
};

/** OpenSSL's limit for a key file: 32 MiB. */
const SCRYPT_LIMIT = 0x200_0000;

const WRONG = 'the passphrase is wrong, or the file is damaged or has a cipher that OpenSSL lacks';

/** The next AlgorithmIdentifier: its name in hex, and a reader of what follows that. */
function nextAlgorithm(reader: DerReader): [name: string, parameters: DerReader] {
  const parameters = new DerReader(reader.read(SEQUENCE));
  return [hex.encode(parameters.read(OBJECT_IDENTIFIER)), parameters];
}

function nextNumber(reader: DerReader): number {
  return reader.unsigned().reduce((sum, byte) => 256 * sum + byte, 0);
}

function deriveKey(name: string, reader: DerReader, passphrase: Uint8Array, length: number): Secret {
  if (name !== PBKDF2 && name !== SCRYPT) throw malformed();
  const salt = reader.read(OCTET_STRING);
  const [cost, r, p] = Array.from({ length: name === SCRYPT ? 3 : 1 }, () => nextNumber(reader));
  if (reader.next === INTEGER && nextNumber(reader) !== length) throw malformed();
  const hash = name === PBKDF2 && reader.next === SEQUENCE ? HMACS[nextAlgorithm(reader)[0]] : 'sha1';
  reader.end();
  if (name === SCRYPT) return scrypt(passphrase, { salt, N: cost, r, p, length, limit: SCRYPT_LIMIT });
  return pbkdf2(hash, passphrase, { salt, iterations: cost, length });
}

/** The plaintext, or `undefined` if its padding is wrong. Throws for a scheme that is not read here. */
function openPbes2(der: Uint8Array, passphrase: Uint8Array, scratch: Scratch): Uint8Array | undefined {
  const file = openSequence(der);
  const [scheme, parameters] = nextAlgorithm(file);
  const ciphertext = file.read(OCTET_STRING);
  file.end();
  if (scheme !== PBES2) throw malformed();
  const steps = new DerReader(parameters.read(SEQUENCE));
  const [derivation, costs] = nextAlgorithm(steps);
  const [name, rest] = nextAlgorithm(steps);
  const { decryptSecret, keyLength } = cipher(CIPHERS[name]);
  const iv = rest.read(OCTET_STRING);
  const key = deriveKey(derivation, new DerReader(costs.read(SEQUENCE)), passphrase, keyLength);
  try {
    const result = attempt(() => decryptSecret(ciphertext, { key, iv }));
    if (!result.ok) return undefined;
    try {
      return withBytes(result.value, 'source', 'importPrivateKey', (view) => join([view], scratch));
    } finally {
      result.value.wipe();
    }
  } finally {
    key.wipe();
  }
}

function openInOpenssl(der: Uint8Array, passphrase: Uint8Array, scratch: Scratch): ParsedKey {
  const advice = 'encrypt it anew with openssl pkcs8 -topk8 -v2 aes-256-cbc';
  const { createPrivateKey } = requireNodeCrypto("this key's encryption", advice);
  const form = { format: 'der', type: 'pkcs8' } as const;
  const output = translate('authentication-failed', WRONG, () =>
    createPrivateKey({ ...form, key: der as Buffer, passphrase: passphrase as Buffer }).export(form),
  );
  try {
    return readPrivateDer(join([output], scratch), scratch);
  } finally {
    nativeFill.call(output, 0);
  }
}

/** Throws `authentication-failed`, or `unsupported` for a type of key or a scheme that cannot be read. */
export function readEncrypted(der: Uint8Array, passphrase: Uint8Array, scratch: Scratch): ParsedKey {
  const opened = attempt(() => openPbes2(der, passphrase, scratch));
  if (!opened.ok) return openInOpenssl(der, passphrase, scratch);
  const plaintext = opened.value;
  // One wrong passphrase in 256 gives a right padding, and noise before it.
  if (plaintext === undefined || !attempt(() => openSequence(plaintext).unsigned()).ok) {
    throw new HardbytesError('authentication-failed', WRONG);
  }
  const key = attempt(() => readPrivateDer(plaintext, scratch));
  if (key.ok) return key.value;
  // OpenSSL takes some spellings that are not DER, and writes them as DER.
  if (key.error.code !== 'invalid-format' || nodeCrypto() === undefined) throw key.error;
  return openInOpenssl(der, passphrase, scratch);
}
