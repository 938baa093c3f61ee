// Wipes the storage of a `ByteArray` that is collected.
//
// What is watched is the `Uint8Array` object that the array keeps and shows to the library, so code that holds that
// object across an `await` is safe without the array. A subarray of it is not: it tells the collector nothing.

import type { Bytes } from '../core/bytes.ts';
import { prepareToWatch, type Remains, UNWATCHED, unwatch, watch } from '../core/collect.ts';
import { warnOnce } from '../core/warn.ts';

/**
 * A finalizer holds its storage until the event loop turns, so a loop that drops arrays and never yields would run out
 * of memory. Past this many bytes in one turn, new storage is not watched.
 */
const MAX_HELD = 0x400_0000;

/** About what the engine spends on a watched array, beside its bytes. */
const OVERHEAD = 0x200;

/** Arrays up to this long are counted apart, so that bulk data never crowds out a key. */
const MAX_SHORT = 0x1000;

/** The bytes that were watched, and not wiped, since the event loop was last seen to turn. */
const held = { short: 0, long: 0 };
let awaitsTurn = false;

function awaitTurn(): void {
  try {
    const timer: unknown = setTimeout(() => {
      held.short = 0;
      held.long = 0;
      awaitsTurn = false;
    });
    (timer as { unref?(): void }).unref?.();
    awaitsTurn = true;
  } catch {
    // Some runtimes have no timers, or none outside a request. The next array tries again.
  }
}

class WatchedStorage implements Remains {
  place: number = UNWATCHED;
  readonly size: keyof typeof held;
  readonly cost: number;
  readonly #buffer: ArrayBuffer;

  constructor(storage: Bytes) {
    this.size = storage.length <= MAX_SHORT ? 'short' : 'long';
    this.cost = storage.length + OVERHEAD;
    this.#buffer = storage.buffer;
  }

  wipe(): void {
    // A detached buffer is empty, and cannot be viewed.
    if (this.#buffer.byteLength > 0) new Uint8Array(this.#buffer).fill(0);
  }
}

export type { WatchedStorage };

/** Has the bytes of `storage` wiped once that object is collected. */
export function watchStorage(storage: Bytes): WatchedStorage | undefined {
  if (storage.length === 0 || typeof FinalizationRegistry !== 'function') return undefined;
  const watched = new WatchedStorage(storage);
  const before = held[watched.size];
  if (before + watched.cost >= MAX_HELD / 2 && !awaitsTurn) awaitTurn();
  if (before >= MAX_HELD) {
    warnOnce(
      'HARDBYTES_UNWIPED_ARRAYS',
      'so many ByteArrays were made in one turn of the event loop that the rest are not wiped when collected: wipe each, or use the InPlace methods',
    );
    return undefined;
  }
  prepareToWatch();
  watch(storage, watched);
  held[watched.size] = before + watched.cost;
  return watched;
}

/** Undoes {@link watchStorage}, for storage that is wiped already or that outside code can see. */
export function unwatchStorage(watched: WatchedStorage | undefined): undefined {
  if (watched === undefined) return;
  unwatch(watched);
  held[watched.size] = Math.max(0, held[watched.size] - watched.cost);
}

let wholes: WeakMap<Uint8Array, Uint8Array> | undefined;

/** A view of the first `length` bytes that keeps `storage` from being wiped for as long as it lives. */
export function keepingView(storage: Bytes, length: number): Bytes {
  const view = storage.subarray(0, length);
  wholes ??= new WeakMap();
  wholes.set(view, storage);
  return view;
}
