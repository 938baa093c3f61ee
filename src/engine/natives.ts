// Finds the engine's own functions, and checks them before they are trusted.

import { rethrowOverflow } from '../core/stack.ts';

/** The undocumented but long-lived methods behind `Buffer`'s `toString` and `write`. They take any `Uint8Array` as `this`. */
export interface BufferMethods {
  latin1Slice(this: Uint8Array, start: number, end: number): string;
  latin1Write(this: Uint8Array, text: string, offset: number, length: number): number;
  ucs2Slice(this: Uint8Array, start: number, end: number): string;
  ucs2Write(this: Uint8Array, text: string, offset: number, length: number): number;
  utf8Write(this: Uint8Array, text: string, offset: number, length: number): number;
  hexSlice(this: Uint8Array, start: number, end: number): string;
  hexWrite(this: Uint8Array, text: string, offset: number, length: number): number;
  base64Write(this: Uint8Array, text: string, offset: number, length: number): number;
  base64Slice(this: Uint8Array, start: number, end: number): string;
  base64urlSlice(this: Uint8Array, start: number, end: number): string;
}

/** Runs a check of something that the engine may lack or get wrong. A throw gives `false`, unless it is a stack overflow. */
export function passes<Result>(check: () => Result): Result | false {
  try {
    return check();
  } catch (error) {
    rethrowOverflow(error);
    return false;
  }
}

/** What the sizes at which natives win depend on. */
export interface EngineGuess {
  /** Node, Bun or Deno, which pass a string to a native far faster than a browser does. */
  readonly nodeLike: boolean;
  /**
   * Its Unicode functions are likely to beat the kernels. Those of Node 20 are scalar; those of Node 26 use wider
   * vectors than WebAssembly has, and `fromBase64` tells the two apart. A browser has no quick way from units to a string.
   */
  readonly fastUnicode: boolean;
  /** It has no WebAssembly at all, so it likely has no compiler either, and any native beats a loop. */
  readonly interpreted: boolean;
  /** `Buffer`'s methods move a short array off the heap to read it. They do from Node 24 on, which brought `Float16Array`. */
  readonly movesToRead: boolean;
}

/** The one guess at the engine. A wrong one costs only speed. */
export function guessEngine(): EngineGuess {
  const nodeLike = 'Buffer' in globalThis;
  const interpreted = typeof WebAssembly === 'undefined';
  const fastUnicode = interpreted || !nodeLike || 'fromBase64' in Uint8Array;
  return { nodeLike, interpreted, fastUnicode, movesToRead: 'Float16Array' in globalThis };
}

/**
 * The runtime's own method `name`, if it has one and `check`, or else the caller, finds it right. `Buffer` is read from the global
 * object, so that no bundler adds its polyfill; a polyfill that is already there lacks these methods.
 */
export function bufferMethod<Name extends keyof BufferMethods>(
  name: Name,
  check: (method: BufferMethods[Name]) => boolean = () => true,
): BufferMethods[Name] | undefined {
  const method = (globalThis as { Buffer?: { prototype: Partial<BufferMethods> } }).Buffer?.prototype[name];
  return method !== undefined && passes(() => check(method)) ? method : undefined;
}

/** `owner[name]` if it is the engine's own function. A polyfill would pass a probe too, and be far slower than a kernel. */
export function builtIn<Method>(owner: object, name: string): Method | undefined {
  const method = (owner as Record<string, Method | undefined>)[name];
  return `${method}`.includes('[native code]') ? method : undefined;
}
