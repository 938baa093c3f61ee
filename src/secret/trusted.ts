// Secrets for the library's own code. These views are not revoked, and may lie in a page that other secrets share.
// So a callback is synchronous, keeps no view, never touches `.buffer`, and hands its view to no caller's function.

import { checkInteger } from '../core/arguments.ts';
import type { BytesLike } from '../core/bytes.ts';
import { PLAIN } from './cell.ts';
import type { SecretOptions } from './make.ts';
import { build, checkRight, memoryOption } from './make.ts';
import { cellOf, findCell, readSource } from './registry.ts';
import { extend } from './resize.ts';
import { own, type Secret } from './secret.ts';

/** Shows the argument called `name` to `fn` for reading, and reports `operation` to the audit hook. */
export function withBytes<T>(
  source: Secret | BytesLike,
  name: string,
  operation: string,
  fn: (view: Uint8Array) => T,
): T {
  return readSource(source, name, operation, fn);
}

/** A secret that `fill` writes. A count that it returns truncates the secret, and a throw wipes it. */
export function fillSecret(
  capacity: number,
  fill: (view: Uint8Array) => unknown,
  options?: SecretOptions,
): Secret {
  checkInteger(capacity, 'length');
  return own(build(capacity, memoryOption(options), PLAIN, (cell) => cell.trust('write', fill)));
}

/** Lets `fill` write up to `room` bytes after the end. Keeps and returns the count that it gives; a throw keeps none. */
export function appendInto(secret: Secret, room: number, fill: (view: Uint8Array) => number): number {
  return extend(cellOf(secret, 'secret'), checkInteger(room, 'room'), fill);
}

/** Throws `not-allowed` unless the kind of `secret` may be written out, and `invalid-argument` for a non-secret. */
export function checkSerializable(secret: Secret, name = 'secret'): void {
  checkRight(findCell(secret) ?? cellOf(secret, name), 'serializable');
}
