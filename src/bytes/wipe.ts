import { asBytes, type BytesLike } from '../core/bytes.ts';

/** Sets every byte to zero, in place. It cannot reach copies, such as those left when the collector moves an array. */
export function wipe(bytes: BytesLike): void {
  asBytes(bytes, 'bytes').fill(0);
}
