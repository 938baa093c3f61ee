// Identities and recipients, as people hold them. A file of recipients is read as carefully as one of identities,
// with no string made of it, since the two are easily swapped.

import { checkOptions, invalidArgument } from '../core/arguments.ts';
import { type BytesLike, isBytesLike } from '../core/bytes.ts';
import { detailedError, HardbytesError, restated } from '../core/errors.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { derive } from '../crypto/inputs.ts';
import { isBare } from '../crypto/key-files/binary.ts';
import { privateState } from '../crypto/keys/private-key.ts';
import type { PrivateKey, PublicKey } from '../crypto/keys/types.ts';
import { fold, HASH, isBlank, isLineEnd, LINE_FEED, SPACE } from '../reader/characters.ts';
import { characterAt, detectForm, pointOf, type Source, sizeOf } from '../reader/encoding.ts';
import { undoEscapes } from '../reader/escapes.ts';
import { lineEnd, linesOf, startOf, startsWith, trim, unquote } from '../reader/layout.ts';
import { locate, withPlain } from '../reader/plain.ts';
import type { SecretOptions } from '../secret/make.ts';
import { Secret } from '../secret/secret.ts';
import { fillSecret, withBytes } from '../secret/trusted.ts';
import { utf8 } from '../text/utf8.ts';
import { isAllZero, KEY_LENGTH, wipeAfter } from './file-key.ts';
import { codecOf, type Noun, nameOther } from './key-kinds.ts';
import { publicKeyOf } from './x25519.ts';

/**
 * A private key of age: the contents of an identity file, which may hold several keys; the 32 bytes of one key; or an
 * X25519 `PrivateKey`. It is only read, and stays yours to wipe.
 *
 * Bare bytes are always taken for the private half, by {@link recipientOf} too. They are `invalid-key` if they are all
 * zeros or look like text.
 */
export type Identity = Secret | BytesLike | PrivateKey<'x25519'>;

/**
 * A public key of age: an `age1…` string; the contents of a recipients file, which may hold several keys; or an X25519
 * `PublicKey`. 32 bare bytes are refused, since they may be the private half.
 */
export type Recipient = string | Secret | BytesLike | PublicKey<'x25519'>;

export const MAX_KEY_FILE = 0x10_0000;
const MAX_IDENTITIES = 1024;
const COMMA = 0x2c;
/** What `age-keygen` writes to standard error before the recipient. It ends up in files through `2>`. */
const KEYGEN_LABEL = 'Public key: ';

/**
 * Where lines end in LF, makes a space of each other line end in `plain`, such as CR or U+2028. To the age command
 * those are part of a comment, and what follows one must not become a recipient here.
 */
function keepOnlyLineFeeds(plain: Uint8Array, source: Source): void {
  const form = detectForm(source);
  const others: number[] = [];
  let hasLineFeed = false;
  for (let at = 0, index = 0; at < source.length; ) {
    const character = characterAt(source, at, form);
    const point = pointOf(character);
    at += sizeOf(character);
    if (!isLineEnd(fold(point))) continue;
    index = lineEnd(plain, index) + 1;
    if (point === LINE_FEED) hasLineFeed = true;
    else others.push(index - 1);
  }
  if (hasLineFeed) for (const index of others) plain[index] = SPACE;
}

function isSeparator(code: number): boolean {
  return isBlank(code) || code === COMMA;
}

/** Each key of a file, with the rest of its line. Blanks and commas part keys, and `#` starts a comment. */
function* wordsOf(
  plain: Uint8Array,
  noun: Noun,
): Generator<[word: Uint8Array, rest: Uint8Array], void, void> {
  let text = unquote(plain);
  // A file that was put on one line, as in JSON. Elsewhere a backslash may belong to a path in a comment.
  if (lineEnd(text, 0) === text.length) text = undoEscapes(text, true);
  for (const line of linesOf(text)) {
    const isLabelled = startsWith(line, KEYGEN_LABEL);
    if (isLabelled && noun === 'identity') continue;
    for (
      let rest = line.subarray(isLabelled ? KEYGEN_LABEL.length : 0);
      rest.length > 0 && rest[0] !== HASH;
    ) {
      const gap = rest.findIndex(isSeparator);
      const length = gap < 0 ? rest.length : gap;
      const word = unquote(rest.subarray(0, length));
      if (word.length > 0) yield [word, rest.subarray(startOf(word, rest))];
      rest = trim(rest.subarray(length + 1));
    }
  }
}

function decodeKey(word: Uint8Array, noun: Noun, out: Uint8Array): void {
  const codec = codecOf(noun);
  const length = codec.maxEncodedLength(KEY_LENGTH);
  if (word.length !== length) {
    const message = `an age ${noun} has ${length} characters, not ${word.length}: check that it is whole and on one line`;
    throw new HardbytesError('invalid-length', message, 0);
  }
  try {
    codec.decodeInto(word, out);
  } catch (error) {
    throw error instanceof HardbytesError
      ? restated(error, error.position ?? 0, `the ${noun} is mistyped`)
      : error;
  }
}

/** Calls `found` for each key in `source`, with a function that decodes it. */
function readKeyFile(source: Source, noun: Noun, found: (decode: (out: Uint8Array) => void) => void): void {
  if (source.length > MAX_KEY_FILE) {
    throw new HardbytesError(
      'too-long',
      `the ${noun} exceeds the limit of ${MAX_KEY_FILE} bytes: check that it is the right file`,
    );
  }
  withPlain(source, (plain) => {
    keepOnlyLineFeeds(plain, source);
    let count = 0;
    for (const [word, rest] of wordsOf(plain, noun)) {
      try {
        const other = nameOther(word, rest, noun);
        if (other !== undefined) throw other;
        found((out) => decodeKey(word, noun, out));
        count++;
      } catch (error) {
        throw locate(error, source, startOf(word, plain));
      }
    }
    if (count > 0) return;
    const cause =
      trim(plain).length === 0
        ? 'is empty: check that it was set'
        : 'holds only comments: check that its line ends were kept';
    throw new HardbytesError('invalid-key', `the ${noun} ${cause}`);
  });
}

/** Calls `read` for a value, or for each one of a list, whose errors then say which it was. */
function forEachOf(value: unknown, name: string, read: (item: unknown) => void): void {
  const items: unknown[] = Array.isArray(value) ? [...value] : [value];
  if (items.length === 0) throw invalidArgument(`${name} must not be an empty list`);
  for (const [index, item] of items.entries()) {
    try {
      read(item);
    } catch (error) {
      throw items.length > 1 && error instanceof HardbytesError
        ? restated(error, error.position, `${name}[${index}]`)
        : error;
    }
  }
}

/** Which half of a key pair `value` is, if it is one. Throws `invalid-key` unless it is for X25519. */
function halfOf(value: unknown): 'private' | 'public' | undefined {
  const key = value as Partial<PrivateKey> | null | undefined;
  if (typeof key?.export !== 'function' || typeof key.type !== 'string') return undefined;
  if (key.type !== 'x25519')
    throw new HardbytesError('invalid-key', 'a key for age must be of the type x25519');
  return 'publicKey' in key ? 'private' : 'public';
}

function hasBytes(value: unknown): value is Secret | BytesLike {
  return value instanceof Secret || isBytesLike(value);
}

function identitySource(identity: unknown): Secret | BytesLike {
  if (hasBytes(identity)) return identity;
  if (halfOf(identity) === 'private') return privateState(identity).secret;
  throw invalidArgument(
    typeof identity === 'string'
      ? 'an identity must not be a string, which cannot be wiped: use readSecret(path), or Secret.fromText'
      : 'an identity must be a Secret, bytes or an X25519 private key',
  );
}

/**
 * The scalar of each identity, in a new secret in the memory of its source. They are the caller's to wipe. Throws
 * `invalid-key`, `unsupported` for another type of key, `too-long`, or as bech32 does.
 */
export function readIdentities(identities: unknown, operation: string): Secret[] {
  const scalars: Secret[] = [];
  try {
    forEachOf(identities, 'identities', (identity) => {
      const source = identitySource(identity);
      const add = (fill: (out: Uint8Array) => void): void => {
        if (scalars.length === MAX_IDENTITIES) {
          throw new HardbytesError('too-long', `the identities pass the limit of ${MAX_IDENTITIES}`);
        }
        scalars.push(derive(KEY_LENGTH, undefined, source, fill));
      };
      withBytes(source, 'identity', operation, (view) => {
        // The text of an identity has 74 characters.
        if (view.length !== KEY_LENGTH) return readKeyFile(view, 'identity', add);
        if (isAllZero(view)) {
          throw new HardbytesError('invalid-key', 'the identity is all zeros: check that it was not wiped');
        }
        if (source === identity && !isBare(view)) {
          throw detailedError('invalid-key', {
            problem:
              'the identity is 32 bytes that look like text, such as a path or a password, and not like a key',
            advice: {
              about: 'readSecret',
              text: "read an identity file with readSecret, or import a bare key with { format: 'raw', type: 'x25519' }",
            },
          });
        }
        add((out) => out.set(view));
      });
    });
    return scalars;
  } catch (error) {
    wipeAll(scalars);
    throw error;
  }
}

export function wipeAll(secrets: readonly Secret[]): void {
  for (const secret of secrets) secret.wipe();
}

/** The point of each recipient. Throws as {@link readIdentities} does. */
export function readRecipients(recipients: unknown, operation: string): Uint8Array[] {
  const points: Uint8Array[] = [];
  const add = (fill: (out: Uint8Array) => void): void => {
    const point = new Uint8Array(KEY_LENGTH);
    fill(point);
    points.push(point);
  };
  forEachOf(recipients, 'recipients', (recipient) => {
    if (typeof recipient === 'string') return readKeyFile(recipient, 'recipient', add);
    if (halfOf(recipient) === 'public')
      return add((out) => out.set((recipient as PublicKey).export({ format: 'raw' })));
    if (!hasBytes(recipient)) {
      throw invalidArgument(
        'a recipient must be an age1 string, the contents of a recipients file or an X25519 public key',
      );
    }
    withBytes(recipient, 'recipient', operation, (view) => {
      if (view.length !== KEY_LENGTH) return readKeyFile(view, 'recipient', add);
      // A file that is encrypted to the bytes of a private key can never be opened.
      throw invalidArgument(
        '32 bytes may be either half of a key: pass recipientOf(identity), or the result of importPublicKey',
      );
    });
  });
  return points;
}

/**
 * Makes a new identity. The `Secret` holds the text of the file that `age-keygen` writes, so `writeSecret` saves it
 * with no codec, in a form that every age program reads.
 *
 * @example
 * ```ts
 * import { generateIdentity } from 'hardbytes/age';
 * import { writeSecret } from 'hardbytes/io';
 *
 * const identity = generateIdentity();
 * writeSecret('key.txt', identity);
 * identity.wipe();
 * ```
 */
export function generateIdentity(options?: SecretOptions): Secret {
  const { memory } = checkOptions(options, ['memory']);
  checkStack(COLD_STACK);
  return wipeAfter(Secret.random(KEY_LENGTH, { memory }), (scalar) => {
    const codec = codecOf('identity');
    const created = new Date().toISOString().replace(/\.\d+/, '');
    const comments = `# created: ${created}\n# public key: ${codecOf('recipient').encode(publicKeyOf(scalar))}\n`;
    const fill = (out: Uint8Array): void => {
      const key = out.subarray(utf8.toBytesInto(comments, out));
      key[withBytes(scalar, 'identity', 'generateIdentity', (view) => codec.encodeInto(view, key))] =
        LINE_FEED;
    };
    return fillSecret(comments.length + codec.maxEncodedLength(KEY_LENGTH) + 1, fill, { memory });
  });
}

/**
 * Returns the public key of an identity, as an `age1…` string. A file of several identities gives a line for each,
 * which {@link encrypt} takes as it is.
 *
 * Throws `invalid-key` for what is not an identity, `unsupported` for another type of key, and `invalid-checksum` or
 * another code of bech32 for a mistyped one.
 *
 * @example
 * ```ts
 * import { generateIdentity, recipientOf } from 'hardbytes/age';
 *
 * using identity = generateIdentity();
 * console.log(recipientOf(identity)); // age1…
 * ```
 */
export function recipientOf(identity: Identity | PublicKey<'x25519'>): string {
  const { encode } = codecOf('recipient');
  if (halfOf(identity) === 'public') return encode(readRecipients(identity, 'recipientOf')[0]);
  checkStack(COLD_STACK);
  const scalars = readIdentities(identity, 'recipientOf');
  try {
    return scalars.map((scalar) => encode(publicKeyOf(scalar))).join('\n');
  } finally {
    wipeAll(scalars);
  }
}
