// Checks that arrays can be handed to other threads.

import { types } from 'node:util';
import { invalidArgument } from '../core/arguments.ts';
import { asBytes, isBytesLike } from '../core/bytes.ts';

/** Views the argument called `name`. Throws `invalid-argument` unless it lies in shared memory. */
export function asShared(value: unknown, name: string): Uint8Array {
  const bytes = isBytesLike(value) ? asBytes(value, name) : undefined;
  if (bytes === undefined || !types.isSharedArrayBuffer(bytes.buffer)) {
    throw invalidArgument(
      `${name} must be a Uint8Array over a SharedArrayBuffer: for other input, use the synchronous call`,
    );
  }
  // A view of a growable buffer may follow its length. This one does not.
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

function overlaps(input: Uint8Array, out: Uint8Array): boolean {
  const start = Math.max(input.byteOffset, out.byteOffset);
  if (start >= Math.min(input.byteOffset + input.length, out.byteOffset + out.length)) return false;
  if (input.buffer === out.buffer) return true;
  // Two SharedArrayBuffer objects can stand for one memory, which only a write shows. It is undone at once.
  const before = Atomics.load(input, start - input.byteOffset);
  Atomics.xor(out, start - out.byteOffset, 1);
  const after = Atomics.load(input, start - input.byteOffset);
  Atomics.xor(out, start - out.byteOffset, 1);
  return before !== after;
}

/** Throws `invalid-argument` if `out` overlaps `input`, where one thread could overwrite what another has yet to read. */
export function checkApart(input: Uint8Array, name: string, out: Uint8Array): void {
  if (overlaps(input, out)) {
    throw invalidArgument(`out overlaps ${name}: give it memory of its own, or use the synchronous call`);
  }
}
