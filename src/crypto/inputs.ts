// What the calls of this folder take, and how they borrow it.

import { allocate, MAX_BYTES } from '../core/allocate.ts';
import { checkOptions, invalidArgument } from '../core/arguments.ts';
import { type BytesLike, isBytesLike } from '../core/bytes.ts';
import { detailedError, HardbytesError } from '../core/errors.ts';
import { warnOnce } from '../core/warn.ts';
import { chooseMemory, type SecretOptions } from '../secret/make.ts';
import type { Memory } from '../secret/memory.ts';
import { findCell } from '../secret/registry.ts';
import type { Secret } from '../secret/secret.ts';
import { fillSecret, withBytes } from '../secret/trusted.ts';
import { isWellFormed, nativeEncoder } from '../text/convert/natives.ts';

/**
 * A key or a password: a `Secret` or bytes. It is only read. A string is `invalid-argument`, so use `Secret.decode`
 * for an encoded key and `Secret.fromText` for a password.
 */
export type Key = Secret | BytesLike;

/**
 * Data to hash, sign or encrypt. A string stands for its UTF-8 and is not normalized, and a lone surrogate is
 * `invalid-character`.
 */
export type Message = Secret | BytesLike | string;

export const EMPTY: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/**
 * A plain copy of the options. A getter of the caller's so runs once, and before any key is on loan: it can neither
 * show one value to a check and another to its use, nor shrink an array that was measured.
 */
export function readOptions<T extends object>(
  options: T | undefined,
  known: readonly (keyof T & string)[],
): Partial<T> {
  const given = checkOptions(options, known);
  if (options === undefined) return given;
  const copy: Partial<T> = {};
  for (const name of known) copy[name] = given[name];
  return copy;
}

/** The option of calls that can use an algorithm that is only for old data. */
export interface LegacyOptions {
  /** Allows MD5, AES-ECB, 3DES and the other algorithms that are only for old data. */
  readonly legacy?: boolean | undefined;
}

/** The error for the known algorithm called `name`, when `legacy` was not set. */
export function legacyNeeded(name: string): HardbytesError {
  // Version 0.1 knew only these of the old algorithms. Every other name keeps the code that it had there.
  const code = /^(des-ede3|bf)-(cbc|cfb|ofb|ecb)$/.test(name) ? 'not-allowed' : 'invalid-argument';
  return detailedError(code, {
    problem: `${name} is offered only for old data`,
    advice: { about: 'legacy', text: 'pass { legacy: true } to use it' },
  });
}

/** Returns `key`, with a warning if it is empty, as it is when it was read from a variable that is not set. */
export function warnIfEmpty(key: Uint8Array): Uint8Array {
  if (key.length === 0) {
    warnOnce(
      'HARDBYTES_EMPTY_KEY',
      'A MAC or a derived key was computed from an empty key or password, so anyone can compute it: check that the key was set',
    );
  }
  return key;
}

/** About where a call of the engine's encoder overtakes a loop. */
const SHORT_TEXT = 256;

let encoder: TextEncoder | false | undefined;

/** The codes of `text` as bytes, unless one is above `max`. */
function narrow(text: string, max: number): Uint8Array | undefined {
  const bytes = allocate(text.length);
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > max) return void bytes.fill(0);
    bytes[i] = code;
  }
  return bytes;
}

/** Strict UTF-8 by the engine's own means, since `utf8` with its kernels would nearly double a bundle that only seals. */
function toUtf8(text: string, name: string): Uint8Array {
  const ascii = text.length <= SHORT_TEXT && narrow(text, 0x7f);
  if (ascii) return ascii;
  // With the flag `u`, half of a pair does not match.
  const lone = isWellFormed(text) ? -1 : text.search(/[\ud800-\udfff]/u);
  if (lone >= 0) {
    throw new HardbytesError(
      'invalid-character',
      `${name} has a lone surrogate: fix it, or pass bytes`,
      lone,
    );
  }
  encoder ??= nativeEncoder() ?? false;
  return encoder ? encoder.encode(text) : (narrow(unescape(encodeURIComponent(text)), 0xff) as Uint8Array);
}

/** Shows the message called `name` to `fn`. The bytes made from a string are wiped afterwards. */
export function withMessage<T>(
  message: Message,
  name: string,
  operation: string,
  fn: (view: Uint8Array) => T,
): T {
  if (typeof message !== 'string') {
    // `instanceof Secret` would bring the whole class into a bundle that makes no secret.
    if (isBytesLike(message) || findCell(message)) return withBytes(message, name, operation, fn);
    throw invalidArgument(`${name} must be a string, a Uint8Array, a ByteArray or a Secret`);
  }
  const bytes = toUtf8(message, name);
  try {
    return fn(bytes);
  } finally {
    bytes.fill(0);
  }
}

/** As {@link withMessage}, for an option that is empty when it is absent. */
export function withOptional<T>(
  message: Message | undefined,
  name: string,
  operation: string,
  fn: (view: Uint8Array) => T,
): T {
  return message === undefined ? fn(EMPTY) : withMessage(message, name, operation, fn);
}

/** The same memory as an array of this realm. noble refuses a `Buffer` of another, which is all that Jest has. */
export function inThisRealm(bytes: Uint8Array): Uint8Array {
  const view: ArrayBufferView = bytes;
  return view instanceof Uint8Array ? view : new Uint8Array(view.buffer, view.byteOffset, bytes.length);
}

/** Returns `bytes` if they number from `min` to `max`. Throws `invalid-length`. */
export function checkLength(
  bytes: Uint8Array,
  name: string,
  min: number,
  max = min,
  advice = '',
): Uint8Array {
  if (bytes.length >= min && bytes.length <= max) return bytes;
  const wanted = min === max ? min : `${min} to ${max}`;
  throw new HardbytesError(
    'invalid-length',
    `${name} must be ${wanted} bytes long, not ${bytes.length}${advice}`,
  );
}

/** Returns `bytes` if OpenSSL can take them in one call, which counts in a signed 32-bit integer. */
export function checkOneCall(bytes: Uint8Array, name: string): Uint8Array {
  if (bytes.length <= MAX_BYTES) return bytes;
  throw new HardbytesError('too-long', `${name} exceeds the limit of ${MAX_BYTES} bytes: hash it first`);
}

// Where derived keys land.

/** Options of every key derivation. */
export interface DeriveOptions extends SecretOptions {
  /** The length of the derived key in bytes. */
  readonly length: number;
}

/** 256 MiB, for derivations whose standard sets no lower limit. */
export const MAX_DERIVED = 0x1000_0000;

/** A secret that `fill` writes. Unless `memory` is given it lives where `source` does, so a guarded key has guarded children. */
export function derive(
  length: number,
  memory: Memory | undefined,
  source: unknown,
  fill: (view: Uint8Array) => unknown,
): Secret {
  return fillSecret(length, fill, { memory: chooseMemory(memory, source) });
}
