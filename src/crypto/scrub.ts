// Node decrypts into a block that is a little too large, copies that to one of the right size, and frees the first
// unwiped. JavaScript cannot reach the freed block. But allocators tend to hand a block straight back to the next
// request of its size, so a throwaway encryption that asks for the same size mostly writes over it.

import { type Cipher, createCipheriv } from 'node:crypto';
import { supported } from './openssl.ts';

/** Enough for any block of RSA. */
const KEPT_ZEROS = 2048;

let throwaway: Cipher | undefined;
let zeros: Uint8Array | undefined;

/** Overwrites the block of `size` bytes that Node has just freed. It rests on the allocator, so it is a best effort. */
export function scrub(size: number): void {
  supported('aes-128-ctr', () => {
    zeros ??= new Uint8Array(KEPT_ZEROS);
    throwaway ??= createCipheriv('aes-128-ctr', zeros.subarray(0, 16), zeros.subarray(0, 16));
    // Node asks for the input's length plus the cipher's block size, which is 1 in this mode.
    throwaway.update(size <= KEPT_ZEROS ? zeros.subarray(0, size - 1) : new Uint8Array(size - 1));
  });
}
