import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect } from 'vitest';
import { HardbytesError } from '../../src/core/errors.ts';
import { nodeCrypto } from '../../src/crypto/runtime.ts';
import { Secret } from '../../src/secret/index.ts';
import { toHex } from '../support/index.ts';

/** Whether the suite that is being collected runs on the portable back end, as portable.test.ts has it. */
export const isPortable = () => nodeCrypto() === undefined;

/** Whether a row of GCM's vectors has an IV that the portable back end refuses. */
export const needsOpenssl = (row) => isPortable() && row.iv.length < 16;

export const bytesOf = (length) => fc.uint8Array({ minLength: length, maxLength: length });
export const messages = fc.uint8Array({ maxLength: 300, size: 'max' });

export function secretHex(secret) {
  expect(secret).toBeInstanceOf(Secret);
  return toHex(secret.expose());
}

/** Asserts that `bytes` is a plain array that owns exactly its bytes. */
export function expectOwned(bytes) {
  expect(Object.getPrototypeOf(bytes)).toBe(Uint8Array.prototype);
  expect([bytes.byteOffset, bytes.buffer.byteLength]).toEqual([0, bytes.length]);
}

export function flipped(bytes, index) {
  const copy = bytes.slice();
  copy[index] ^= 1;
  return copy;
}

export async function expectRejection(promise, code) {
  const error = await promise.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(HardbytesError);
  expect(error.code).toBe(code);
  return error;
}

/** Runs a module against the built package in a new process, and gives the JSON that it prints. */
export function inChild(flags, source, input = '') {
  const args = [...flags, '--input-type=module', '--eval', source];
  return JSON.parse(execFileSync(process.execPath, args, { input, encoding: 'utf8' }));
}

/** The JWK of an RSA key whose numbers are given in hex. */
export function rsaJwk(numbers) {
  const encoded = Object.entries(numbers).map(([name, hex]) => [
    name,
    Buffer.from(hex, 'hex').toString('base64url'),
  ]);
  return { kty: 'RSA', ...Object.fromEntries(encoded) };
}
