import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { decrypt, decryptStream } from '../../src/age/index.ts';
import { HardbytesError } from '../../src/core/errors.ts';
import { Secret } from '../../src/secret/index.ts';
import * as model from './model.ts';

/** Repeatable noise. */
export const noise = (length, seed = '') =>
  createHash('shake256', { outputLength: length }).update(seed).digest();

export const SCALAR = noise(32, 'identity');
export const IDENTITY = model.identityText(SCALAR);
export const RECIPIENT = model.recipientText(SCALAR);
export const FILE_KEY = noise(16, 'file key');
export const NONCE = noise(16, 'nonce');
export const STANZA = model.x25519Stanza(SCALAR, noise(32, 'ephemeral'), FILE_KEY).text;
export const KEYS = { identities: Secret.fromText(IDENTITY), passphrase: Secret.fromText('open sesame') };

/** Each length at which the count of chunks changes. */
export const SIZES = [0, 1, model.CHUNK - 1, model.CHUNK, model.CHUNK + 1, 2 * model.CHUNK];

export const fileOf = (message, stanzas = STANZA) =>
  model.file(stanzas, FILE_KEY, NONCE, Buffer.from(message));

/** Far quicker than deep equality, on long arrays. */
export function expectBytes(actual, expected, name = 'the bytes') {
  expect(Buffer.compare(actual, Buffer.from(expected)), `${name} differ`).toBe(0);
}

export function errorOf(fn) {
  try {
    fn();
  } catch (error) {
    expect(error).toBeInstanceOf(HardbytesError);
    return error;
  }
  throw new Error('it did not throw');
}

export function expectError(fn, code, pattern) {
  const error = errorOf(fn);
  expect(error.message).toMatch(pattern);
  expect(error.code).toBe(code);
  return error;
}

/** Sends `input` through `stream` in pieces of `size`, and gives all that came out and the error, if any. */
export async function through(stream, input, size) {
  const pieces = [];
  for (let at = 0; at < input.length; at += size) pieces.push(input.slice(at, at + size));
  const got = [];
  const error = await ReadableStream.from(pieces)
    .pipeThrough(stream)
    .pipeTo(new WritableStream({ write: (piece) => void got.push(piece) }))
    .catch((thrown) => thrown);
  return { bytes: Buffer.concat(got), error };
}

const piecesFor = (file) => (file.length < 1000 ? [1, 7] : [997, model.CHUNK + 16]);

/** Asserts that `file` gives `message`, whole and in pieces. */
export async function opens(file, message, keys = KEYS) {
  expectBytes(decrypt(file, keys), message);
  for (const size of piecesFor(file)) {
    const { bytes, error } = await through(decryptStream(keys), file, size);
    expect(error).toBeUndefined();
    expectBytes(bytes, message, `in pieces of ${size}, the bytes`);
  }
}

/** Asserts that `file` is refused with the same error, whole and in pieces. */
export async function refuses(file, code, pattern, keys = KEYS) {
  const whole = expectError(() => decrypt(file, keys), code, pattern);
  for (const size of piecesFor(file)) {
    const { error } = await through(decryptStream(keys), file, size);
    expect(error?.message, `in pieces of ${size}`).toBe(whole.message);
  }
  return whole;
}
