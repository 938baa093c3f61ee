// The `Secret` class and its kinds. The state of each secret is in its cell (cell.ts).

import { blake3 } from '@noble/hashes/blake3.js';
import { equals } from '../bytes/compare.ts';
import { randomBytes } from '../bytes/fill.ts';
import { Opaque } from '../bytes/opaque.ts';
import { allocatePinned } from '../core/allocate.ts';
import {
  checkFlag,
  checkInteger,
  checkOptions,
  checkString,
  invalidArgument,
  isIteration,
} from '../core/arguments.ts';
import type { Bytes, BytesLike } from '../core/bytes.ts';
import type { Codec, EncodedText } from '../core/codec.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { utf8 } from '../text/utf8.ts';
import { checkBorrower } from './callbacks.ts';
import { Cell, type Rules } from './cell.ts';
import { ForeignCell } from './foreign.ts';
import { type Loan, lend, openLoan } from './loan.ts';
import {
  type AppendOptions,
  type BorrowOptions,
  copied,
  created,
  decoded,
  encoded,
  ofText,
  randomized,
  type SecretDecodeOptions,
  type SecretOptions,
  type SecretRandomOptions,
  taken,
  xored,
} from './make.ts';
import type { Protections } from './memory.ts';
import { cellOf, findCell, ownCell, readSource, register } from './registry.ts';
import { append, truncate } from './resize.ts';

/** What a kind demands of its secrets, and what it allows. */
export interface KindOptions {
  /** The exact length in bytes. Any other throws `invalid-length`. By default any length is allowed. */
  readonly length?: number | undefined;
  /**
   * Requires valid UTF-8 when a secret is made, appended to or truncated, and throws `invalid-character` otherwise.
   * `edit` is not checked.
   */
  readonly text?: boolean | undefined;
  /** Allows `clone`, and `from` of such a secret. By default they throw `not-allowed`. */
  readonly cloneable?: boolean | undefined;
  /** Allows `encode` and `writeSecret`. By default they throw `not-allowed`. */
  readonly serializable?: boolean | undefined;
}

/** Checks the arguments of `Secret.kind`. */
function rulesOf(name: string, options: KindOptions | undefined): Rules {
  if (checkString(name, 'name') === '') throw invalidArgument('name must not be empty');
  const given = checkOptions(options, ['length', 'text', 'cloneable', 'serializable']);
  return {
    name,
    length: given.length === undefined ? undefined : checkInteger(given.length, 'length'),
    text: checkFlag(given.text, 'text'),
    cloneable: checkFlag(given.cloneable, 'cloneable'),
    serializable: checkFlag(given.serializable, 'serializable'),
  };
}

const DIGEST_LENGTH = 32;

let digestKey: Uint8Array | undefined;

function digestInto(source: unknown, out: Uint8Array): void {
  digestKey ??= randomBytes(DIGEST_LENGTH);
  const hasher = blake3.create({ key: digestKey });
  try {
    readSource(source, 'other', 'equalsHashed', (view) => hasher.update(view));
    hasher.digestInto(out);
  } finally {
    hasher.destroy();
  }
}

function sameBytes(secret: unknown, other: unknown): boolean {
  return readSource(secret, 'this', 'equals', (a) =>
    readSource(other, 'other', 'equals', (b) => equals(a, b)),
  );
}

function sameDigests(secret: unknown, other: unknown): boolean {
  // The hashers hold the bytes until they are destroyed.
  checkStack(COLD_STACK);
  const digests = allocatePinned(2 * DIGEST_LENGTH);
  const [a, b] = [digests.subarray(0, DIGEST_LENGTH), digests.subarray(DIGEST_LENGTH)];
  try {
    digestInto(secret, a);
    digestInto(other, b);
    return equals(a, b);
  } finally {
    digests.fill(0);
  }
}

/** Makes secrets of one kind. Each call throws `invalid-length` if the kind has a length and the secret another. */
export interface SecretKind<Name extends string> {
  /** The name that its secrets print, and that the audit hook sees. */
  readonly name: Name;
  /** The length that every secret of this kind has, if there is one. */
  readonly length: number | undefined;
  /** Copies `bytes`, as `Secret.from` does. */
  from(bytes: Secret | BytesLike | ArrayBuffer, options?: SecretOptions): Secret<Name>;
  /** Copies and wipes `bytes`. This gives the kind to a secret from elsewhere, such as a file or a KDF. */
  take(bytes: Secret | BytesLike | ArrayBuffer, options?: SecretOptions): Secret<Name>;
  /** Copies `text` as UTF-8, as `Secret.fromText` does. */
  fromText(text: string, options?: SecretOptions): Secret<Name>;
  /** Makes a random secret. `length` may be left out if the kind has one. */
  random(length?: number, options?: SecretRandomOptions): Secret<Name>;
  /** Makes a random secret of the kind's length. */
  random(options: SecretRandomOptions): Secret<Name>;
  /** Lends zeros to `fill`, as `Secret.create` does. */
  create(length: number, fill: (view: Bytes) => unknown, options?: SecretOptions): Secret<Name>;
  /** Decodes `text`, as `Secret.decode` does. */
  decode(codec: Codec, text: Secret | EncodedText, options?: SecretDecodeOptions): Secret<Name>;
  /** Whether `value` was made by this kind, or by one with the same name and options in another copy of the library. */
  is(value: unknown): value is Secret<Name>;
}

/**
 * Owns the bytes of a key or a password. It prints only its kind and length, and `structuredClone` and `postMessage`
 * throw for it. Its bytes are reached only through calls that you can search for: `use`, `edit`, `borrow`, `expose`
 * and `exposeText`.
 *
 * `wipe()` or the end of a `using` block zeroes the bytes. After that, everything but `kind`, `wiped`, `wipe()` and
 * printing throws `wiped`. A call that conflicts with an open loan throws `borrowed`.
 *
 * @example
 * ```ts
 * import { createHmac } from 'node:crypto';
 * import { hex, Secret } from 'hardbytes';
 *
 * using key = Secret.decode(hex, '000102030405060708090a0b0c0d0e0f');
 * console.log(key); // Secret(16 bytes)
 * const tag = key.use((view) => createHmac('sha256', view).update('message').digest());
 * console.log(tag.length); // 32
 * ```
 */
export class Secret<Kind extends string | undefined = string | undefined> extends Opaque {
  private constructor(cell: unknown) {
    super();
    if (!(cell instanceof Cell))
      throw invalidArgument('make a Secret with Secret.from, take, random or decode');
    register(this, cell);
  }

  /** `instanceof` holds for the secrets of other copies of the library too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (
      Object.prototype.isPrototypeOf.call(Secret.prototype, value as object) || findCell(value) !== undefined
    );
  }

  /**
   * Copies bytes, another secret, or a whole `ArrayBuffer` such as WebCrypto returns. The source is left as it is.
   * Throws `not-allowed` for a secret whose kind is not cloneable.
   *
   * Pass a `Buffer` itself and not its `.buffer`, which may be a pool that the whole program shares. The pool that
   * Node is filling is refused, but an earlier one cannot be told from any other `ArrayBuffer`.
   *
   * @example
   * ```ts
   * import { Secret } from 'hardbytes';
   *
   * const bytes = Uint8Array.of(1, 2, 3);
   * using secret = Secret.from(bytes);
   * console.log(secret.equals(bytes)); // true
   * ```
   */
  static from(bytes: Secret | BytesLike | ArrayBuffer, options?: SecretOptions): Secret {
    return own(copied(bytes, options));
  }

  /**
   * Copies what `from` accepts, then wipes the source. If it throws, the source is unchanged.
   *
   * @example
   * ```ts
   * import { randomBytes } from 'node:crypto';
   * import { Secret } from 'hardbytes';
   *
   * const bytes = randomBytes(4);
   * using secret = Secret.take(bytes);
   * console.log(bytes); // <Buffer 00 00 00 00>
   * ```
   */
  static take(bytes: Secret | BytesLike | ArrayBuffer, options?: SecretOptions): Secret {
    return own(taken(bytes, options));
  }

  /**
   * Copies `text` as UTF-8. The string itself cannot be wiped. Throws `invalid-character` for a lone surrogate.
   *
   * @example
   * ```ts
   * import { Secret } from 'hardbytes';
   *
   * using password = Secret.fromText('correct horse');
   * console.log(JSON.stringify({ password })); // {"password":"Secret(13 bytes)"}
   * ```
   */
  static fromText(text: string, options?: SecretOptions): Secret {
    return own(ofText(text, options));
  }

  /**
   * Makes a secret of `length` bytes from `crypto.getRandomValues`, or from your `generator`. Throws `unsupported`
   * where the runtime lacks that function.
   *
   * @example
   * ```ts
   * import { Secret } from 'hardbytes';
   *
   * using key = Secret.random(32);
   * console.log(key.length); // 32
   * ```
   */
  static random(length: number, options?: SecretRandomOptions): Secret {
    return own(randomized(length, options));
  }

  /**
   * Lends `length` zeros to `fill`, which writes the secret into them. If `fill` throws, what it wrote is wiped. To
   * make a secret of bytes that you already have, use `take`.
   *
   * What `fill` returns is dropped, so these mistakes are caught:
   *
   * - An async or generator function, or one that returns a promise, throws `invalid-argument`.
   * - Writing nothing and returning a value, such as other bytes or a string, throws `invalid-argument`. The view
   *   itself, a whole number, a boolean and `null` may be returned.
   * - Returning a count below `length` and leaving the rest zero, as after a short read, warns with
   *   `HARDBYTES_SHORT_FILL`.
   * - Leaving 8 or more bytes all zero warns with `HARDBYTES_ZERO_KEY`. For zeros on purpose, pass `() => {}`.
   *
   * @example
   * ```ts
   * import { randomFillSync } from 'node:crypto';
   * import { Secret } from 'hardbytes';
   *
   * using key = Secret.create(32, (view) => randomFillSync(view));
   * console.log(key); // Secret(32 bytes)
   * ```
   */
  static create(length: number, fill: (view: Bytes) => unknown, options?: SecretOptions): Secret {
    return own(created(length, fill, options));
  }

  /**
   * Decodes a string, ASCII bytes or another secret straight into a new secret. Throws what the codec throws, or
   * `too-long` past `limit`. A string cannot be wiped, so read real keys with `readSecret` from `hardbytes/io`.
   *
   * @example
   * ```ts
   * import { base64, Secret } from 'hardbytes';
   *
   * using key = Secret.decode(base64, 'AAECAwQFBgcICQoLDA0ODw==');
   * console.log(key); // Secret(16 bytes)
   * ```
   */
  static decode(codec: Codec, text: Secret | EncodedText, options?: SecretDecodeOptions): Secret {
    return own(decoded(codec, text, options));
  }

  /**
   * Defines a kind of secret. Its secrets have the type `Secret<Name>`, which TypeScript refuses where another name is
   * wanted and accepts where a plain `Secret` is. They cannot be cloned or encoded unless the options allow it.
   *
   * @example
   * ```ts
   * import assert from 'node:assert/strict';
   * import { Secret } from 'hardbytes';
   *
   * const AesKey = Secret.kind('AesKey', { length: 32 });
   * using key: Secret<'AesKey'> = AesKey.random();
   * assert.equal(`${key}`, 'Secret<AesKey>(32 bytes)');
   * assert.throws(() => AesKey.random(16), { code: 'invalid-length' });
   * ```
   */
  static kind<const Name extends string>(name: Name, options?: KindOptions): SecretKind<Name> {
    return defineKind(rulesOf(name, options));
  }

  /** The name of this secret's kind, if it has one. */
  get kind(): Kind {
    return cellOf(this).rules.name as Kind;
  }

  /** The count of bytes, which is not hidden. */
  get length(): number {
    return cellOf(this).checkLive().length;
  }

  /** The protections that the system granted to this secret. They can change when it grows. */
  get protections(): Protections {
    return cellOf(this).checkLive().block.protections;
  }

  /** Whether the bytes are gone. */
  get wiped(): boolean {
    return cellOf(this).wiped;
  }

  /**
   * Lends the bytes to `fn` for reading, and returns what `fn` returns. The view is revoked when `fn` returns or
   * throws, and then has length 0. Throws `invalid-argument` if `fn` is asynchronous: use `borrow` for that.
   *
   * @example
   * ```ts
   * import { createHmac } from 'node:crypto';
   * import { Secret } from 'hardbytes';
   *
   * using key = Secret.random(32);
   * const tag = key.use((view) => createHmac('sha256', view).update('message').digest('hex'));
   * console.log(tag.length); // 64
   * ```
   */
  use<T>(fn: (view: Bytes) => T): T {
    checkBorrower(fn, 'fn');
    return lend(cellOf(this).report('read', 'use'), 'read', fn);
  }

  /**
   * Lends the bytes as `use` does, for writing. No other loan may be open. What `fn` wrote stays, even if it throws.
   *
   * @example
   * ```ts
   * import { Secret } from 'hardbytes';
   *
   * using scalar = Secret.random(32);
   * scalar.edit((view) => {
   *   view[0] &= 0xf8;
   * });
   * console.log(scalar.use((view) => view[0] % 8)); // 0
   * ```
   */
  edit<T>(fn: (view: Bytes) => T): T {
    checkBorrower(fn, 'fn');
    return lend(cellOf(this).report('write', 'edit'), 'write', fn);
  }

  /**
   * Lends the bytes until the loan is released, which may be after an `await`. The secret is not collected while a
   * loan is open, so one that is never released keeps it for good.
   *
   * @example
   * ```ts
   * import { Secret } from 'hardbytes';
   *
   * using key = Secret.random(32);
   * using loan = key.borrow();
   * const digest = await crypto.subtle.digest('SHA-256', loan.view);
   * console.log(digest.byteLength); // 32
   * ```
   */
  borrow(options?: BorrowOptions): Loan {
    const access = checkFlag(checkOptions(options, ['write']).write, 'write') ? 'write' : 'read';
    return openLoan(this, cellOf(this).report(access, 'borrow'), access);
  }

  /** Copies the bytes into a `Uint8Array` that the garbage collector never moves. Wiping that copy is up to you. */
  expose(): Bytes {
    const cell = cellOf(this).report('read', 'expose').checkLive();
    const copy = allocatePinned(cell.length);
    try {
      cell.trust('read', (view) => copy.set(view));
      return copy;
    } catch (error) {
      copy.fill(0);
      throw error;
    }
  }

  /** Copies the bytes into a string, which cannot be wiped. Throws `invalid-character` unless they are valid UTF-8. */
  exposeText(): string {
    return readSource(this, 'this', 'exposeText', (view) => utf8.fromBytes(view));
  }

  /**
   * Encodes the bytes into a new secret that holds ASCII text, without making a string. Throws `not-allowed` if this
   * secret has a kind that is not serializable.
   *
   * @example
   * ```ts
   * import { hex, Secret } from 'hardbytes';
   *
   * using key = Secret.from(Uint8Array.of(0xc0, 0xde));
   * using text = key.encode(hex);
   * console.log(text); // Secret(4 bytes)
   * console.log(text.exposeText()); // c0de
   * ```
   */
  encode(codec: Codec, options?: SecretOptions): Secret {
    return own(encoded(this, codec, options));
  }

  /** Copies the bytes into a new secret of the same kind. Throws `not-allowed` if that kind is not cloneable. */
  clone(options?: SecretOptions): Secret<Kind> {
    return own(copied(this, options, cellOf(this).rules));
  }

  /**
   * Whether `other` holds the same bytes, in time that depends only on the lengths. Unequal lengths give `false` at
   * once. Use it in tests too, since a secret is deeply equal only to itself.
   */
  equals(other: Secret | BytesLike): boolean {
    return sameBytes(this, other);
  }

  /**
   * Compares keyed BLAKE3 digests of the two, under a random key that each thread makes once. It is slower than
   * `equals`, and does not return early for unequal lengths.
   */
  equalsHashed(other: Secret | BytesLike): boolean {
    return sameDigests(this, other);
  }

  /**
   * `this ^ other`, in a new secret that has no kind and lives in the same memory. Throws `invalid-length` for unequal
   * lengths.
   *
   * @example
   * ```ts
   * import assert from 'node:assert/strict';
   * import { Secret } from 'hardbytes/secret';
   *
   * using key = Secret.random(32);
   * using pad = Secret.random(32);
   * using masked = key.xor(pad);
   * using unmasked = masked.xor(pad);
   * assert(unmasked.equals(key));
   * ```
   */
  xor(other: Secret | BytesLike, options?: SecretOptions): Secret {
    return own(xored(this, other, options));
  }

  /**
   * Copies `bytes` to the end, and with `take` wipes the source. Growing doubles the storage and wipes the old one. If
   * it throws, nothing has changed. A kind with a fixed length throws `invalid-length`.
   */
  append(bytes: Secret | BytesLike | ArrayBuffer, options?: AppendOptions): this;
  append(bytes: Secret | BytesLike | ArrayBuffer, options?: AppendOptions, list?: unknown): this {
    const given = checkOptions(isIteration(options, list) ? undefined : options, ['take']);
    append(cellOf(this), bytes, checkFlag(given.take, 'take'));
    return this;
  }

  /** Keeps the first `length` bytes and wipes the rest. A kind with a fixed length throws `invalid-length`. */
  truncate(length: number): this {
    truncate(cellOf(this), length, 'truncate');
    return this;
  }

  /**
   * Zeroes the bytes and revokes every lent view at once. The memory is freed when the last open loan ends. A second
   * call does nothing.
   */
  wipe(): void {
    cellOf(this).wipe();
  }

  /** Gives the kind and the length, as in `Secret<AesKey>(32 bytes)`. */
  override toString(): string {
    const cell = ownCell(this);
    if (cell === undefined) return 'Secret(hidden)';
    const kind = cell.rules.name === undefined ? '' : `<${cell.rules.name}>`;
    return `Secret${kind}(${cell.wiped ? 'wiped' : `${cell.length} bytes`})`;
  }
}

/** Gives a cell its `Secret`. For the library alone. */
export function own<Kind extends string | undefined>(cell: unknown): Secret<Kind> {
  return new (Secret as unknown as new (cell: unknown) => Secret<Kind>)(cell);
}

/** Two copies of the library cannot share the object of a kind, so between them its definition is what counts. */
function isOfKind(value: unknown, rules: Rules): boolean {
  const cell = findCell(value);
  if (!(cell instanceof ForeignCell)) return cell?.rules === rules;
  return (Object.keys(rules) as (keyof Rules)[]).every((rule) => cell.rules[rule] === rules[rule]);
}

function defineKind<Name extends string>(rules: Rules): SecretKind<Name> {
  type Made = Secret<Name>;
  return Object.freeze<SecretKind<Name>>({
    name: rules.name as Name,
    length: rules.length,
    from: (bytes, options): Made => own(copied(bytes, options, rules)),
    take: (bytes, options): Made => own(taken(bytes, options, rules)),
    fromText: (text, options): Made => own(ofText(text, options, rules)),
    random: (first?: number | SecretRandomOptions, second?: SecretRandomOptions): Made => {
      const [length, options] = typeof first === 'object' ? [undefined, first] : [first, second];
      return own(randomized((length ?? rules.length) as number, options, rules));
    },
    create: (length, fill, options): Made => own(created(length, fill, options, rules)),
    decode: (codec, text, options): Made => own(decoded(codec, text, options, rules)),
    is: (value): value is Made => isOfKind(value, rules),
  });
}
