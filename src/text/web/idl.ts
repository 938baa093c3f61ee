// The conversions that Web IDL applies to the arguments of the standard's classes.

import { isUint8Array } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { rethrowOverflow } from '../../core/stack.ts';
import { passes } from '../../engine/natives.ts';
import { OURS } from '../convert/natives.ts';
import type { BufferInput } from './types.ts';

/** The getter throws for anything but its own kind of buffer, of whatever realm. */
function isBuffer(value: unknown): value is ArrayBufferLike {
  const isA = (kind: { prototype: object }): boolean => Reflect.get(kind.prototype, 'byteLength', value) >= 0;
  return passes(() => isA(ArrayBuffer)) || passes(() => isA(SharedArrayBuffer));
}

/** Views the bytes of a buffer or of any view. A detached one is empty. Anything else gives `undefined`. */
export function viewBytes(input: BufferInput): Uint8Array | undefined {
  if (isUint8Array(input) && input.length > 0) return input;
  const isView = ArrayBuffer.isView(input);
  if (!(isView || isBuffer(input))) return undefined;
  try {
    return isView ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength) : new Uint8Array(input);
  } catch (error) {
    rethrowOverflow(error);
    return new Uint8Array(0);
  }
}

/** Reads a dictionary, which may be absent or `null`. Throws `TypeError`. */
export function dictionary<T extends object>(options: T | null | undefined): Partial<T> {
  if (options === undefined || options === null) return {};
  if (Object(options) !== options) throw new TypeError('options must be an object');
  return options;
}

/** Gives a class the name, tag and enumerable members of an interface. The name survives a minifier. */
export function asInterface<Class extends { prototype: object }>(name: string, made: Class): Class {
  const { prototype } = made;
  for (const key of Object.getOwnPropertyNames(prototype)) {
    Object.defineProperty(prototype, key, { enumerable: key !== 'constructor' });
  }
  Object.defineProperty(prototype, Symbol.toStringTag, { value: name, configurable: true });
  return Object.defineProperties(made, { name: { value: name }, [OURS]: { value: true } });
}

/** A transform that passes on what `convert` and `finish` give, unless it is empty. */
export function transform<Input, Output extends { length: number }>(
  convert: (chunk: Input) => Output,
  finish: () => Output,
): TransformStream<Input, Output> {
  if (typeof TransformStream !== 'function') {
    throw new HardbytesError(
      'unsupported',
      'this engine has no TransformStream: convert each piece by a call',
    );
  }
  const pass = (output: Output, controller: TransformStreamDefaultController<Output>): void => {
    if (output.length > 0) controller.enqueue(output);
  };
  return new TransformStream({
    transform: (chunk, controller) => pass(convert(chunk), controller),
    flush: (controller) => pass(finish(), controller),
  });
}
