// Overwrites copies that Node and OpenSSL leave where JavaScript cannot reach: in freed blocks, and on the stack.

import { type Cipher, createCipheriv } from 'node:crypto';
import { COLD_STACK, checkStack, type WARM_STACK } from '../core/stack.ts';
import { supported } from './openssl.ts';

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
  supported('aes-128-ctr', () => {
    zeros ??= new Uint8Array(KEPT_ZEROS);
    throwaway ??= createCipheriv('aes-128-ctr', zeros.subarray(0, 16), zeros.subarray(0, 16));
    // Node asks for the input's length plus the cipher's block size, which is 1 in this mode.
    throwaway.update(size <= KEPT_ZEROS ? zeros.subarray(0, size - 1) : new Uint8Array(size - 1));
  });
}

/** Overwrites the frames of native calls that have returned. Checking for room on the stack fills that room with zeros. */
export function scrubStack(depth: typeof WARM_STACK | typeof COLD_STACK = COLD_STACK): void {
  checkStack(depth);
}
