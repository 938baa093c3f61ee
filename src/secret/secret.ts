// The `Secret` class and its kinds: the public face of a cell.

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
  /** The exact length in bytes. Without it, any length will do. */
  readonly length?: number | undefined;
  /** A secret must be valid UTF-8 when it is made, and after `append` and `truncate`. */
  readonly text?: boolean | undefined;
  /** Allow `clone` and `from`. */
  readonly cloneable?: boolean | undefined;
  /** Allow `encode` and `writeSecret`. */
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

/** Makes secrets of one kind. Each call is that of `Secret`, and throws `invalid-length` for a wrong length. */
export interface SecretKind<Name extends string> {
  readonly name: Name;
  /** The length that every secret of this kind has, if there is one. */
  readonly length: number | undefined;
  from(bytes: Secret | BytesLike | ArrayBuffer, options?: SecretOptions): Secret<Name>;
  take(bytes: Secret | BytesLike | ArrayBuffer, options?: SecretOptions): Secret<Name>;
  fromText(text: string, options?: SecretOptions): Secret<Name>;
  /** `length` may be left out if the kind has one. */
  random(length?: number, options?: SecretRandomOptions): Secret<Name>;
  random(options: SecretRandomOptions): Secret<Name>;
  create(length: number, fill: (view: Bytes) => unknown, options?: SecretOptions): Secret<Name>;
  decode(codec: Codec, text: Secret | EncodedText, options?: SecretDecodeOptions): Secret<Name>;
  /** Whether `value` is a secret of this very kind, or another copy of the library made it with this name and options. */
  is(value: unknown): value is Secret<Name>;
}

/**
 * Bytes that are never printed, never left behind, and reached only through calls that you can search for.
 * After `wipe()`, everything but `kind`, `wiped`, `wipe` and printing throws `wiped`. A call that clashes with
 * an open loan throws `borrowed`.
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

  /** Copies `bytes`, and leaves them as they are. */
  static from(bytes: Secret | BytesLike | ArrayBuffer, options?: SecretOptions): Secret {
    return own(copied(bytes, options));
  }

  /** Moves `bytes`: copies them, then wipes them. If it throws, they are left as they were. */
  static take(bytes: Secret | BytesLike | ArrayBuffer, options?: SecretOptions): Secret {
    return own(taken(bytes, options));
  }

  /** Copies `text` as UTF-8. The string itself cannot be wiped. Throws `invalid-character` for a lone surrogate. */
  static fromText(text: string, options?: SecretOptions): Secret {
    return own(ofText(text, options));
  }

  /** `length` bytes from the system's secure generator, or from the caller's. */
  static random(length: number, options?: SecretRandomOptions): Secret {
    return own(randomized(length, options));
  }

  /** Lends `length` zeros to `fill`, as `edit` does. If that throws, what it wrote is wiped. It must not return the key. */
  static create(length: number, fill: (view: Bytes) => unknown, options?: SecretOptions): Secret {
    return own(created(length, fill, options));
  }

  /** Decodes `text` into secret memory. Throws as the codec does, or `too-long` past `limit`. */
  static decode(codec: Codec, text: Secret | EncodedText, options?: SecretDecodeOptions): Secret {
    return own(decoded(codec, text, options));
  }

  /** Defines a kind of secret, which TypeScript tells apart from every kind of another name. */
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

  /** What the memory of this secret was really granted. */
  get protections(): Protections {
    return cellOf(this).checkLive().block.protections;
  }

  /** Whether the bytes are gone. */
  get wiped(): boolean {
    return cellOf(this).wiped;
  }

  /** Lends a view for reading, revoked when `fn` ends. Throws `invalid-argument` if `fn` returns a promise. */
  use<T>(fn: (view: Bytes) => T): T {
    checkBorrower(fn, 'fn');
    return lend(cellOf(this).report('read', 'use'), 'read', fn);
  }

  /** As `use`, for writing. No other loan may be open. */
  edit<T>(fn: (view: Bytes) => T): T {
    checkBorrower(fn, 'fn');
    return lend(cellOf(this).report('write', 'edit'), 'write', fn);
  }

  /** Lends a view until the loan is released, which may be after an `await`. The secret lives at least as long. */
  borrow(options?: BorrowOptions): Loan {
    const access = checkFlag(checkOptions(options, ['write']).write, 'write') ? 'write' : 'read';
    return openLoan(this, cellOf(this).report(access, 'borrow'), access);
  }

  /** Copies the bytes into a pinned array, which is yours to wipe. */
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

  /** Copies the bytes, read as UTF-8, into a string, which cannot be wiped. Throws `invalid-character`. */
  exposeText(): string {
    return readSource(this, 'this', 'exposeText', (view) => utf8.fromBytes(view));
  }

  /** Encodes into a new secret of ASCII, and makes no string. Throws `not-allowed` unless the kind is serializable. */
  encode(codec: Codec, options?: SecretOptions): Secret {
    return own(encoded(this, codec, options));
  }

  /** Copies into a new secret of the same kind. Throws `not-allowed` unless the kind is cloneable. */
  clone(options?: SecretOptions): Secret<Kind> {
    return own(copied(this, options, cellOf(this).rules));
  }

  /** Compares in time that depends on the lengths alone. */
  equals(other: Secret | BytesLike): boolean {
    return sameBytes(this, other);
  }

  /** Compares keyed BLAKE3 digests, under a random key made at first use. Unequal lengths take no short cut. */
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
   * Copies `bytes` to the end, and with `take` wipes them. Growth doubles the storage and wipes the old. If it throws,
   * nothing has changed.
   */
  append(bytes: Secret | BytesLike | ArrayBuffer, options?: AppendOptions): this;
  append(bytes: Secret | BytesLike | ArrayBuffer, options?: AppendOptions, list?: unknown): this {
    const given = checkOptions(isIteration(options, list) ? undefined : options, ['take']);
    append(cellOf(this), bytes, checkFlag(given.take, 'take'));
    return this;
  }

  /** Keeps the first `length` bytes, and wipes the rest. */
  truncate(length: number): this {
    truncate(cellOf(this), length, 'truncate');
    return this;
  }

  /** Zeroes the bytes and revokes every lent view. A second call does nothing. */
  wipe(): void {
    cellOf(this).wipe();
  }

  /** The kind and the length, and none of the bytes. */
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
