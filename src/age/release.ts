// Frees an array at once. Node's ciphers make a new one for each chunk, and the collector lets 35 to 120 MB of them
// pile up, in pages that must each be faulted in. A block that is freed at once serves the next chunk.

import type { Bytes } from '../core/bytes.ts';
import { type Detach, firstThatDetaches } from '../core/revoke.ts';

/** ES2024. */
function byShrinking(buffer: ArrayBuffer): void {
  (buffer as ArrayBuffer & { transfer(length: number): ArrayBuffer }).transfer(0);
}

let closedPort: MessagePort | undefined;

/** Node 20. A port that is closed takes the buffer and drops it. */
function byPosting(buffer: ArrayBuffer): void {
  if (closedPort === undefined) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(undefined, [buffer]);
}

let found: { readonly free: Detach | undefined } | undefined;

/** `bytes` must be the result of a cipher, which owns its buffer. Where nothing can free it, the collector will. */
export function release(bytes: Bytes): void {
  found ??= { free: firstThatDetaches([byShrinking, byPosting], () => new ArrayBuffer(1)) };
  try {
    if (bytes.length > 0) found.free?.(bytes.buffer);
  } catch {
    // A runtime may forbid detaching the buffers of its native calls.
  }
}
