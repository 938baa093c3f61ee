// Finds the engine's own text functions. Nothing here is used before a probe has shown it right.

import { rethrowOverflow } from '../../core/stack.ts';
import { type BufferMethods, bufferMethod, passes } from '../../engine/buffer.ts';
import { type Native, Route } from '../../engine/route.ts';

/** Marks our own classes, which must not be taken for natives when a program has made them global. */
export const OURS: unique symbol = /* @__PURE__ */ Symbol.for('hardbytes.encoding');

/** A route to something that only the engine can offer, which gives `false` where it does not. */
export function nativeRoute<Form>(native?: () => Native<Form> | undefined): Route<Form | false> {
  return new Route<Form | false>({ portable: false, native: () => native?.() });
}

/** The engine's fatal decoder for `label`, if it reads `sample` as `text`. */
export function nativeDecoder(
  label: string,
  sample: Uint8Array,
  text = '\ufeff\u0161',
): TextDecoder | undefined {
  let decoder: TextDecoder | undefined;
  const works = passes(() => {
    decoder = new TextDecoder(label, { fatal: true, ignoreBOM: true });
    return !(OURS in TextDecoder) && decoder.decode(sample) === text;
  });
  return works ? decoder : undefined;
}

/** What a fatal decoder makes of `bytes`, or the empty string if it refuses them. */
export function tryDecode(decoder: TextDecoder, bytes: Uint8Array): string {
  try {
    return decoder.decode(bytes);
  } catch (error) {
    rethrowOverflow(error);
    return '';
  }
}

/** The engine's encoder, if it replaces a lone surrogate and returns exact arrays of this realm. */
export function nativeEncoder(): TextEncoder | undefined {
  const works = passes(() => {
    const bytes = !(OURS in TextEncoder) && new TextEncoder().encode('\ud800');
    const exact = bytes instanceof Uint8Array && bytes.buffer.byteLength === 3;
    return (
      exact && `${bytes}` === '239,191,189' && new TextEncoder().encodeInto('\ud800', bytes).written === 3
    );
  });
  return works ? new TextEncoder() : undefined;
}

/** Node's plain copies between a string and bytes. */
export interface Copier {
  readonly slice: BufferMethods['latin1Slice'];
  readonly write: BufferMethods['latin1Write'];
}

/** Node's copies with one byte a unit (`latin1`) or two (`ucs2`). */
export function nodeCopier(kind: 'latin1' | 'ucs2'): Copier | false {
  const sample = kind === 'ucs2' ? '\u01e9' : '\xe9\x01';
  const bytes = new Uint8Array(2);
  const write = bufferMethod(
    `${kind}Write`,
    (method) => method.call(bytes, sample, 0, 2) === 2 && `${bytes}` === '233,1',
  );
  const slice = bufferMethod(`${kind}Slice`, (method) => method.call(bytes, 0, 2) === sample);
  return write && slice ? { slice, write } : false;
}

/** What is used of Node's `buffer` module. */
export interface NodeBuffer {
  isAscii?(bytes: Uint8Array): boolean;
  Buffer: { byteLength(text: string): number; allocUnsafeSlow(size: number): Uint8Array };
}

/** Node's `buffer` module, reached without an import so that no bundler looks for it. */
export function nodeBuffer(): NodeBuffer | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return process?.getBuiltinModule?.('buffer') as NodeBuffer | undefined;
}

/**
 * Whether the engine's Unicode functions are likely to beat the kernels. Those of Node 20 are scalar; those
 * of Node 26 use wider vectors than WebAssembly has, and `fromBase64` tells the two apart. A browser has no
 * quick way from units to a string. A wrong guess costs only speed.
 */
export function nativesAreFast(): boolean {
  return 'fromBase64' in Uint8Array || nodeBuffer() === undefined;
}

/** Whether the engine vouches that `text` has no lone surrogate. */
export function isWellFormed(text: string): boolean {
  return (text as { isWellFormed?(): boolean }).isWellFormed?.() === true;
}
