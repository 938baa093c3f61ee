// The border with `node:crypto`: its errors, its limit on one call, and the buffers that it hands back.

import type { Cipher } from 'node:crypto';
import { allocatePinned } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { type ErrorCode, HardbytesError } from '../core/errors.ts';
import { COLD_STACK, fillStack, rethrowOverflow, type WARM_STACK } from '../core/stack.ts';
import { type NodeCrypto, nodeCrypto, requireNodeCrypto } from './runtime.ts';

/** The most that one `update` is given. Node refuses 2 GiB, and its ciphers allocate twice what they are given. */
export const PIECE = 0x10_0000;

/** Wipes one of Node's buffers. Their own `fill` is written in JavaScript, so it can overflow the stack. */
export const nativeFill: (this: Uint8Array, value: number) => unknown = Uint8Array.prototype.fill;

/** Calls `fn` on `bytes` in order, at most `size` at a time. */
export function inPieces(bytes: Uint8Array, fn: (piece: Uint8Array) => unknown, size = PIECE): void {
  if (bytes.length <= size) fn(bytes);
  else for (let at = 0; at < bytes.length; at += size) fn(bytes.subarray(at, at + size));
}

/** Runs calls into Node, and replaces an error of theirs. It is dropped whole, since Node's messages quote arguments. */
export function translate<T>(code: ErrorCode, message: string, fn: () => T): T {
  try {
    return fn();
  } catch (error) {
    rethrowOverflow(error);
    throw error instanceof HardbytesError ? error : new HardbytesError(code, message);
  }
}

/** The error for a call that fails though its arguments were checked, as it does in a FIPS build or on another runtime. */
export function refusal(algorithm: string, advice = 'choose another algorithm'): HardbytesError {
  return new HardbytesError('unsupported', `the OpenSSL of this runtime refuses ${algorithm}: ${advice}`);
}

/** Runs calls into Node whose arguments were checked. Trying is the only test, since runtimes list algorithms that fail. */
export function supported<T>(algorithm: string, fn: () => T, advice?: string): T {
  try {
    return fn();
  } catch (error) {
    rethrowOverflow(error);
    throw error instanceof HardbytesError ? error : refusal(algorithm, advice);
  }
}

/**
 * Runs `native`, or `portable` where there is no `node:crypto` or it refuses. So `native` must do nothing that cannot
 * be done again. A refusal is not remembered, since it may hold for these arguments alone.
 */
export function either<T>(
  algorithm: string,
  native: (crypto: NodeCrypto) => T,
  portable: (() => T) | undefined,
  advice?: string,
): T {
  if (portable === undefined) {
    return supported(algorithm, () => native(requireNodeCrypto(algorithm, advice)), advice);
  }
  const crypto = nodeCrypto();
  if (crypto === undefined) return portable();
  try {
    return native(crypto);
  } catch (error) {
    rethrowOverflow(error);
    if (error instanceof HardbytesError) throw error;
    // In FIPS mode a refusal is the operator's policy. Node says 1 for that mode, where workerd always says `true`.
    if (crypto.getFips?.() === 1) throw refusal(algorithm, advice);
  }
  return portable();
}

/** Copies `output` to `target` at `offset`, wipes it, and returns the offset after it. */
export function moveInto(target: Uint8Array, offset: number, output: Uint8Array): number {
  target.set(output, offset);
  nativeFill.call(output, 0);
  return offset + output.length;
}

/** Moves the first `length` bytes of one of Node's buffers into a plain array, with no copy if it owns just those. */
export function adopt(output: Uint8Array, length = output.length): Bytes {
  if (output.buffer.byteLength === length) return new Uint8Array(output.buffer as ArrayBuffer);
  try {
    const bytes = allocatePinned(length);
    bytes.set(output.subarray(0, length));
    return bytes;
  } finally {
    nativeFill.call(output, 0);
  }
}

// Overwrites copies that Node and OpenSSL leave where JavaScript cannot reach: in freed blocks, and on the stack.

/** Enough for any block of RSA. */
const KEPT_ZEROS = 2048;

let throwaway: Cipher | undefined;
let zeros: Uint8Array | undefined;

/**
 * Node's ciphers write into a block that is a little too large, copy that to one of the right size, and free the first
 * unwiped. Allocators tend to hand a block straight back to the next request of its size, so a throwaway encryption
 * that asks for `size` bytes mostly writes over it. That is a best effort.
 */
export function scrub(size: number): void {
  const crypto = nodeCrypto();
  if (crypto === undefined) return;
  supported('aes-128-ctr', () => {
    zeros ??= new Uint8Array(KEPT_ZEROS);
    throwaway ??= crypto.createCipheriv('aes-128-ctr', zeros.subarray(0, 16), zeros.subarray(0, 16));
    // Node asks for the input's length plus the cipher's block size, which is 1 in this mode.
    throwaway.update(size <= KEPT_ZEROS ? zeros.subarray(0, size - 1) : new Uint8Array(size - 1));
  });
}

/** Overwrites the frames of native calls that have returned. Checking for room on the stack fills that room with zeros. */
export function scrubStack(depth: typeof WARM_STACK | typeof COLD_STACK = COLD_STACK): void {
  fillStack(depth);
}
