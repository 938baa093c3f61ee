// Ties each `Secret` to its cell, out of sight of every kind of reflection, and finds what lies behind an argument.

import { invalidArgument } from '../core/arguments.ts';
import { asBytes, isBytesLike } from '../core/bytes.ts';
import { prepareToWatch, watch } from '../core/collect.ts';
import { HardbytesError } from '../core/errors.ts';
import { Cleanup, rethrowOverflow } from '../core/stack.ts';
import type { Cell, Source } from './cell.ts';
import { answerFor, foreignCell, isOlderSecret, SECRET_TOPIC } from './foreign.ts';

/** Its constructor returns the object that it is given, so that a subclass adds its private fields to that object. */
class Given {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is the purpose of the class
    return target;
  }
}

/** A private field is quicker than a `WeakMap`. In `Secret` itself it would set the types of two copies apart. */
class Tie extends Given {
  /** Behind a function, since React Native compiles private fields to properties. */
  readonly #cell: () => Cell;

  constructor(secret: object, cell: Cell) {
    super(secret);
    this.#cell = () => cell;
  }

  static cellOf(value: unknown): Cell | undefined {
    return typeof value === 'object' && value !== null && #cell in value ? value.#cell() : undefined;
  }
}

const owning = /* @__PURE__ */ new Cleanup(0x800);

/** A new cell holds a key before it has an owner to wipe it, so {@link register} must not fail. Call this first. */
export function prepareToRegister(): void {
  owning.checkStack();
  prepareToWatch();
}

/** The method through which a secret answers other copies of the library. */
function answer(this: unknown): unknown {
  const cell = Tie.cellOf(this);
  return cell === undefined ? undefined : answerFor(cell);
}

let answering = false;

/** Makes `secret` the owner of `cell`, which is wiped if the owner is collected first. */
export function register(secret: object, cell: Cell): void {
  watch(new Tie(secret, cell), cell);
  if (!answering) {
    answering = Reflect.defineProperty(Object.getPrototypeOf(secret), SECRET_TOPIC, { value: answer });
  }
  owning.ran();
}

/** The cell of `value`, if that is a `Secret` of this copy of the library. */
export function ownCell(value: unknown): Cell | undefined {
  return Tie.cellOf(value);
}

/** What lies behind `value`, if that is a `Secret` of any copy of the library. */
export function findCell(value: unknown): Source | undefined {
  return Tie.cellOf(value) ?? (ArrayBuffer.isView(value) ? undefined : foreignCell(value));
}

/** The error for an argument that is no `Secret`, and none of the other things that `must` allows. */
function refusal(value: unknown, name: string, must: string): HardbytesError {
  return invalidArgument(
    isOlderSecret(value)
      ? `${name} is a Secret of an older copy of hardbytes: upgrade that copy, or pass old.use((view) => Secret.from(view))`
      : `${name} must be a Secret, ${must}`,
  );
}

/** The cell of a `Secret` of this copy. Throws `invalid-argument`. */
export function cellOf(secret: unknown, name = 'this'): Cell {
  const cell = Tie.cellOf(secret);
  if (cell === undefined) throw refusal(secret, name, 'and not a copy or proxy of one');
  return cell;
}

/** Views an argument that may be a `Secret`, and is not one. Throws `invalid-argument`. */
export function plainBytes(source: unknown, name: string): Uint8Array {
  if (isBytesLike(source)) return asBytes(source, name);
  const advice =
    typeof source === 'string'
      ? ', not a string: decode it with its codec, or for a key use Secret.decode or Secret.fromText'
      : '';
  throw refusal(source, name, `a Uint8Array or a ByteArray${advice}`);
}

interface Host {
  readonly Buffer?: { readonly poolSize?: number; allocUnsafe(length: number): Uint8Array };
}

function isArrayBuffer(value: unknown): value is ArrayBuffer {
  try {
    // The getter throws for anything but a real one, whatever its realm.
    Reflect.get(ArrayBuffer.prototype, 'byteLength', value);
    return true;
  } catch (error) {
    rethrowOverflow(error);
    return false;
  }
}

/** Whether Node is cutting short `Buffer`s from `buffer`, which then holds the bytes of the whole program. */
function isBufferPool(buffer: ArrayBuffer): boolean {
  const { Buffer } = globalThis as Host;
  return buffer.byteLength >= (Buffer?.poolSize ?? Number.NaN) && Buffer?.allocUnsafe(1).buffer === buffer;
}

/** As {@link plainBytes}, and takes the whole of an `ArrayBuffer` of any realm, which is what WebCrypto returns. */
export function incomingBytes(source: unknown): Uint8Array {
  if (isBytesLike(source) || !isArrayBuffer(source)) return plainBytes(source, 'bytes');
  if (isBufferPool(source)) {
    throw invalidArgument('bytes is the pool behind a Buffer: pass the Buffer itself, not its .buffer');
  }
  try {
    return new Uint8Array(source);
  } catch (error) {
    rethrowOverflow(error);
    throw new HardbytesError('wiped', 'bytes is detached or revoked: use it before it is transferred');
  }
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
