// Tells the kinds of key apart by how they start, and names what was given in the place of an age key.

import { bech32 } from '../bech32/formats/bech32.ts';
import type { Codec } from '../core/codec.ts';
import { detailedError, type ErrorDetail, HardbytesError } from '../core/errors.ts';
import { startsWith, trim } from '../reader/layout.ts';
import { withPlain } from '../reader/plain.ts';
import { setsVariable } from '../reader/variable.ts';
import { KEY_LENGTH } from './file-key.ts';
import { INTRO } from './header.ts';

export type Noun = 'identity' | 'recipient';

const PREFIXES: Readonly<Record<Noun, string>> = { identity: 'age-secret-key-', recipient: 'age' };

export function codecOf(noun: Noun): Codec {
  return bech32.codec(PREFIXES[noun], { case: noun === 'identity' ? 'upper' : 'lower' });
}

/** As `startsWith`, in either case. `start` is in lower case. */
function opensWith(text: Uint8Array, start: string): boolean {
  let difference = 0;
  for (let i = 0; i < start.length; i++) difference |= (text[i] | 0x20) ^ start.charCodeAt(i);
  return difference === 0;
}

/** The types of key that other age programs have, by how they start. */
const OTHER_TYPES: readonly (readonly [start: string, name: string])[] = [
  ['age-secret-key-pq-1', 'a post-quantum identity (mlkem768x25519)'],
  ['age-plugin-', 'the identity of a plugin'],
  ['-----begin openssh', 'an SSH private key'],
  ['ssh-ed25519 ', 'an SSH key (ssh-ed25519)'],
  ['ssh-rsa ', 'an SSH key (ssh-rsa)'],
  ['ecdsa-sha2-', 'an SSH key (ECDSA)'],
  ['sk-', 'probably an SSH key for a security key'],
  ['age1pq1', 'a post-quantum recipient (mlkem768x25519)'],
  ['age1tagpq1', 'a post-quantum recipient for a hardware key (mlkem768p256tag)'],
  ['age1tag1', 'a recipient for a hardware key (p256tag)'],
];

/** A plugin's name stands between two 1s. A second 1 in a key of the usual length is a mistyped l. */
function isPluginRecipient(word: Uint8Array): boolean {
  return (
    opensWith(word, 'age1') &&
    word.length !== codecOf('recipient').maxEncodedLength(KEY_LENGTH) &&
    word.includes(0x31, 4)
  );
}

/** The error for a `word` that is not a key of the wanted kind, if it is not. `rest` runs on to the end of its line. */
export function nameOther(word: Uint8Array, rest: Uint8Array, wanted: Noun): HardbytesError | undefined {
  const type =
    OTHER_TYPES.find(([start]) => opensWith(rest, start))?.[1] ??
    (isPluginRecipient(word) && 'the recipient of a plugin');
  if (type) {
    const message = `the ${wanted} is ${type}, and only X25519 keys are supported: use the age command`;
    return new HardbytesError('unsupported', message, 0);
  }
  if (opensWith(word, `${PREFIXES[wanted]}1`)) return undefined;
  return detailedError('invalid-key', describeOther(rest, wanted), 0);
}

function startsAsAgeFile(text: Uint8Array): boolean {
  return startsWith(text, INTRO) || startsWith(text, '-----BEGIN AGE');
}

/** Whether a key file is an age file itself, binary or armored. */
export function isEncrypted(file: Uint8Array): boolean {
  return withPlain(file, (plain) => startsAsAgeFile(trim(plain)));
}

function describeOther(text: Uint8Array, wanted: Noun): ErrorDetail {
  const found = (what: string, about: string, advice: string): ErrorDetail => ({
    problem: `the ${wanted} is ${what}`,
    advice: { about, text: advice },
  });
  if (opensWith(text, 'age-secret-key-1'))
    return found('an identity, which is private', 'recipientOf', 'pass recipientOf(identity)');
  if (opensWith(text, 'age1'))
    return { problem: 'the identity is a recipient, which is public and cannot decrypt' };
  if (startsAsAgeFile(text)) {
    return found('a file that age encrypted', 'decryptSecret', 'open it first, with decryptSecret');
  }
  if (startsWith(text, '-----BEGIN ') || text[0] === 0x7b) {
    const call = wanted === 'identity' ? 'importPrivateKey' : 'importPublicKey';
    return found('PEM or JSON', 'x25519', `if it holds an X25519 key, read it with ${call}`);
  }
  if (setsVariable(text))
    return found('a .env file', 'age.variable', "read its value with readSecret's variable option");
  const start = wanted === 'identity' ? 'AGE-SECRET-KEY-1' : 'age1';
  return {
    problem: `an age ${wanted} starts with ${start}: pass the key or the contents of its file, and not a path`,
  };
}
