// Node decrypts into a block that is a little too large, copies that to one of the right size, and frees the first
// unwiped. JavaScript cannot reach the freed block. But allocators hand a small block straight back to the next
// request of its size, so a throwaway encryption that asks for the same size writes over it.

import { type Cipher, createCipheriv } from 'node:crypto';

/** With room for a cipher block this is 1,024 bytes, and glibc keeps blocks up to 1,032 in last-in, first-out lists. */
export const SCRUB_PIECE = 1008;

let throwaway: Cipher | undefined;
let zeros: Uint8Array | undefined;

/** Overwrites the block of `size` bytes that Node has just freed. It rests on the allocator, so it is a best effort. */
export function scrub(size: number): void {
  zeros ??= new Uint8Array(SCRUB_PIECE + 16);
  throwaway ??= createCipheriv('aes-128-ctr', zeros.subarray(0, 16), zeros.subarray(0, 16));
  // Node asks for the input's length plus the cipher's block size, which is 1 in this mode.
  throwaway.update(size <= zeros.length ? zeros.subarray(0, size - 1) : new Uint8Array(size - 1));
}
