// Ties each `Secret` to its cell, out of sight of every kind of reflection.

import { invalidArgument } from '../core/arguments.ts';
import { asBytes, isBytesLike } from '../core/bytes.ts';
import { Cleanup } from '../core/stack.ts';
import type { Cell } from './cell.ts';

/** A new cell holds a key before it has an owner to wipe it, so giving it one must not fail. */
export const owning: Cleanup = /* @__PURE__ */ new Cleanup(0x800);

const cells = /* @__PURE__ */ new WeakMap<object, Cell>();
let collected: FinalizationRegistry<Cell> | undefined;

/** Makes `secret` the owner of `cell`, which is wiped if the owner is collected first. */
export function register(secret: object, cell: Cell): void {
  cells.set(secret, cell);
  owning.ran();
  if (typeof FinalizationRegistry !== 'function') return;
  collected ??= new FinalizationRegistry((orphan) => orphan.wipe());
  collected.register(secret, cell, cell);
}

/** Wipes `cell` and drops its finalizer, which would hold the empty block until a turn of the event loop. */
export function retire(cell: Cell): void {
  cell.wipe();
  collected?.unregister(cell);
}

/** The cell of `value`, if that is a `Secret`. */
export function findCell(value: unknown): Cell | undefined {
  return cells.get(value as object);
}

/** The cell of a `Secret`. Throws `invalid-argument`. */
export function cellOf(secret: unknown, name = 'this'): Cell {
  const cell = findCell(secret);
  if (cell === undefined) throw invalidArgument(`${name} must be a Secret, and not a copy or proxy of one`);
  return cell;
}

/** Views an argument that may be a `Secret`, and is not one. Throws `invalid-argument`. */
export function plainBytes(source: unknown, name: string): Uint8Array {
  if (isBytesLike(source)) return asBytes(source, name);
  const advice = typeof source === 'string' ? ', not a string: use Secret.decode or Secret.fromText' : '';
  throw invalidArgument(`${name} must be a Secret, a Uint8Array or a ByteArray${advice}`);
}

/** Shows a `Secret` or plain bytes to the library's own code, for reading. */
export function readSource<T>(
  source: unknown,
  name: string,
  operation: string,
  fn: (view: Uint8Array) => T,
): T {
  const cell = findCell(source);
  return cell === undefined ? fn(plainBytes(source, name)) : cell.report('read', operation).trust('read', fn);
}
