// The stanza for a passphrase (c2sp.org/age, "The scrypt recipient type").

import { concat } from '../bytes/concat.ts';
import { randomBytes } from '../bytes/fill.ts';
import { base64nopad } from '../codecs/formats/base64.ts';
import { detailedError, HardbytesError } from '../core/errors.ts';
import { warnOnce } from '../core/warn.ts';
import type { Key } from '../crypto/inputs.ts';
import { derive } from '../crypto/inputs.ts';
import { scrypt } from '../crypto/kdfs/password.ts';
import { isLineEnd } from '../reader/characters.ts';
import { startsWith } from '../reader/layout.ts';
import type { Secret } from '../secret/secret.ts';
import { withBytes } from '../secret/trusted.ts';
import { utf8 } from '../text/utf8.ts';
import { isAllZero, KEY_LENGTH, unwrap, WRAPPED_LENGTH, wrap } from './file-key.ts';
import { damagedHeader, decodeArgument, type ReadStanza, type Stanza } from './header.ts';

export const SCRYPT = 'scrypt';

// A work factor is the base-two logarithm of scrypt's N, and of the KiB that it works in.
/** What the age command writes. */
export const DEFAULT_WORK_FACTOR = 18;
/** The most that is written, and that is read by default: 1 GiB. */
export const WORK_FACTOR_LIMIT = 20;
/** The most that a caller can allow: 16 GiB. */
export const MAX_WORK_FACTOR = 24;

const LABEL = 'age-encryption.org/v1/scrypt';
const SALT_LENGTH = 16;
const READ_AS_TEXT = 'read it with readSecret(path, { text: true })';

/** A copy of `passphrase` in the same memory, which is the caller's to wipe. Throws `invalid-length` if it is empty or all zeros. */
export function holdPassphrase(passphrase: Key, operation: string): Secret {
  return withBytes(passphrase, 'passphrase', operation, (view) => {
    if (view.length === 0)
      throw new HardbytesError('invalid-length', 'the passphrase is empty: check that it was set');
    // HMAC pads its key with zeros, so scrypt would take these for the empty passphrase.
    if (isAllZero(view)) {
      throw new HardbytesError(
        'invalid-length',
        'the passphrase is all zeros, which counts as empty: check that it was not wiped',
      );
    }
    return derive(view.length, undefined, passphrase, (out) => out.set(view));
  });
}

/** Whether it has a final line end or a byte-order mark, which a file adds and a prompt never gives. */
function hasMarksOfFile(passphrase: Secret): boolean {
  return withBytes(
    passphrase,
    'passphrase',
    'scrypt',
    (view) =>
      isLineEnd(view[view.length - 1]) || startsWith(view, '\xef\xbb\xbf') || startsWith(view, '\xff\xfe'),
  );
}

/** `scryptAsync` would not block, but Node holds a copy of its passphrase until the collector runs. */
function wrapKeyOf(passphrase: Secret, salt: Uint8Array, workFactor: number): Secret {
  return scrypt(passphrase, {
    salt: concat(utf8.toBytes(LABEL), salt),
    N: 2 ** workFactor,
    r: 8,
    p: 1,
    length: KEY_LENGTH,
    limit: Number.POSITIVE_INFINITY,
  });
}

export function wrapForPassphrase(passphrase: Secret, workFactor: number, fileKey: Secret): Stanza {
  if (hasMarksOfFile(passphrase)) {
    warnOnce(
      'HARDBYTES_AGE_PASSPHRASE_FROM_FILE',
      `The age passphrase holds a final line end or a byte-order mark, so it cannot be typed at a prompt: ${READ_AS_TEXT}`,
    );
  }
  const salt = randomBytes(SALT_LENGTH);
  const body = wrap(wrapKeyOf(passphrase, salt, workFactor), fileKey);
  return { type: SCRYPT, args: [base64nopad.encode(salt), `${workFactor}`], body };
}

/** A scrypt stanza that is well formed and affordable. */
export interface ScryptStanza {
  readonly salt: Uint8Array;
  readonly workFactor: number;
  readonly body: Uint8Array;
}

/** The scrypt stanza of a header, if it has one. Throws `invalid-format`, or `too-long` past `maxWorkFactor`. */
export function findScryptStanza(
  stanzas: readonly ReadStanza[],
  maxWorkFactor: number,
): ScryptStanza | undefined {
  const stanza = stanzas.find(({ type }) => type === SCRYPT);
  if (stanza === undefined) return undefined;
  const { args, body, position } = stanza;
  if (stanzas.length > 1) throw damagedHeader('a passphrase must be the only recipient', position);
  const salt = decodeArgument(args[0], SALT_LENGTH);
  if (
    salt === undefined ||
    args.length !== 2 ||
    !/^[1-9]\d*$/.test(args[1]) ||
    body.length !== WRAPPED_LENGTH
  ) {
    const problem =
      'an scrypt stanza must have a salt of 16 bytes, a work factor in decimal and a body of 32 bytes';
    throw damagedHeader(problem, position);
  }
  const workFactor = Number(args[1]);
  if (workFactor <= maxWorkFactor) return { salt, workFactor, body };
  const problem = `the scrypt work factor of the age file exceeds the limit of ${maxWorkFactor}`;
  const text = 'if you trust the file, raise maxWorkFactor; each step doubles the time and memory';
  const advice = workFactor > MAX_WORK_FACTOR ? undefined : { about: 'maxWorkFactor', text };
  throw detailedError('too-long', { problem, advice }, position);
}

/** The file key. Throws `authentication-failed`. */
export function unwrapWithPassphrase({ salt, workFactor, body }: ScryptStanza, passphrase: Secret): Secret {
  const fileKey = unwrap(wrapKeyOf(passphrase, salt, workFactor), body);
  if (fileKey !== undefined) return fileKey;
  const problem = 'the passphrase does not open the age file';
  throw detailedError(
    'authentication-failed',
    hasMarksOfFile(passphrase)
      ? {
          problem: `${problem}, and holds a final line end or a byte-order mark`,
          advice: { about: 'text', text: READ_AS_TEXT },
        }
      : { problem },
  );
}
