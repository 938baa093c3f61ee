// The storage of a `ByteArray`: how it grows, shrinks, is shown and is wiped.

import { allocatePinned, MAX_BYTES } from '../core/allocate.ts';
import { checkInteger, checkOptions, invalidArgument, isIteration } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike, VIEW } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { Opaque } from './opaque.ts';
import { checkIndex, checkRange, isLeft, type Make, type SideOptions } from './operands.ts';
import { keepingView, unwatchStorage, type WatchedStorage, watchStorage } from './storage.ts';

/** Pinned storage costs about 1 µs however short it is, so growth starts with room for a key. */
const LEAST_GROWTH = 64;

/** The part of `ByteArray` that owns its storage. */
export abstract class ByteStore extends Opaque {
  /** Pinned. Absent once it is wiped. */
  #storage: Bytes | undefined;
  #length = 0;
  /** The last view of the contents, kept so that passing the array to a function allocates nothing. */
  #view: Bytes | undefined;
  /** Absent once outside code has a view of this storage, which it may read after the array is gone. */
  #watched: WatchedStorage | undefined;

  /** An empty array, with room for `capacity` bytes before it must move. */
  constructor(options?: { readonly capacity?: number | undefined }) {
    super();
    if (options !== undefined && (typeof options !== 'object' || VIEW in Object(options))) {
      throw invalidArgument('the constructor takes only { capacity }: use ByteArray.from, fromText or zeros');
    }
    const { capacity = 0 } = checkOptions(options, ['capacity']);
    this.#storage = allocatePinned(checkInteger(capacity, 'capacity'));
    this.#watched = watchStorage(this.#storage);
  }

  /** The number of bytes. It is 0 after `wipe()`. */
  get length(): number {
    return this.#length;
  }

  /** The length that it can reach without moving. */
  get capacity(): number {
    return this.#storage?.length ?? 0;
  }

  /** Whether `wipe()` has ended its life. */
  get wiped(): boolean {
    return this.#storage === undefined;
  }

  /** The byte at `index`. Throws `out-of-range`. `array[index]` cannot reach the bytes, so it throws. */
  get(index: number): number {
    return this.#live()[checkIndex(index, 'index', 0, this.#length - 1)];
  }

  /** Overwrites one byte, or a run of bytes, at `index`. It never grows. Throws `out-of-range`. */
  set(index: number, value: number | BytesLike): this {
    const storage = this.#live();
    if (typeof value === 'number') {
      storage[checkIndex(index, 'index', 0, this.#length - 1)] = checkInteger(value, 'value', 0, 0xff);
      return this;
    }
    const bytes = asBytes(value, 'value');
    if (checkIndex(index, 'index', 0, this.#length) + bytes.length > this.#length) {
      throw new HardbytesError('out-of-range', 'the bytes would pass the end: resize first, or use append');
    }
    storage.set(bytes, index);
    return this;
  }

  /**
   * A `Uint8Array` over the bytes from `start` to `end`, for other APIs. Writing to it changes this array, and its
   * `.buffer` holds the whole capacity. It is valid until the length changes, and reads zeros once the storage has
   * moved or been wiped. Storage that was viewed is not wiped when the array is collected. Throws `out-of-range`.
   */
  view(start?: number, end?: number): Bytes {
    const view = this.#live().subarray(...checkRange(start, end, this.#length));
    this.#watched = unwatchStorage(this.#watched);
    return view;
  }

  /** @hidden */
  [VIEW](): Uint8Array {
    const storage = this.#live();
    if (this.#length === storage.length) return storage;
    if (this.#view?.length !== this.#length) this.#view = keepingView(storage, this.#length);
    return this.#view;
  }

  /** The bytes one by one, as they are at each step. */
  *[Symbol.iterator](): IterableIterator<number> {
    for (let i = 0; i < this[VIEW]().length; i++) yield this.#live()[i];
  }

  /** Adds one byte, or a copy of many, at the end, in amortised linear time. Throws `too-long`. */
  append(value: number | BytesLike): this;
  append(value: number | BytesLike, second?: unknown, third?: unknown): this {
    if (second !== undefined && !isIteration(second, third)) {
      throw invalidArgument('append takes one byte or one array: call it for each, or use concat');
    }
    const length = this.#length;
    if (typeof value === 'number') {
      checkInteger(value, 'value', 0, 0xff);
      this.#grow(1, 0)?.fill(0);
      this.#live()[length] = value;
    } else {
      const bytes = asBytes(value, 'value');
      // `bytes` may lie in the old storage, so that is wiped last.
      const old = this.#grow(bytes.length, 0);
      this.#live().set(bytes, length);
      old?.fill(0);
    }
    return this;
  }

  /**
   * Adds zeros, or drops and wipes bytes, at the end. With `side: 'left'` it does so at the start, so that `010203`
   * grows to `0000010203` and shrinks to `0203`. Throws `too-long`.
   */
  resize(length: number, options?: SideOptions): this {
    const left = isLeft(checkOptions(options, ['side']).side);
    const before = this.#length;
    const added = checkInteger(length, 'length') - before;
    if (added > 0) {
      this.#grow(added, left ? added : 0)?.fill(0);
      this.#live().fill(0, left ? 0 : before, left ? added : length);
    } else {
      const storage = this.#live();
      if (left) storage.copyWithin(0, -added, before);
      storage.fill(0, length, before);
      this.#length = length;
    }
    return this;
  }

  /** Keeps at most the first `length` bytes, and wipes the rest. */
  truncate(length: number): this {
    return this.resize(Math.min(checkInteger(length, 'length'), this.#length));
  }

  /** Wipes the bytes and sets the length to 0. The array keeps its capacity and can be used again. */
  clear(): this {
    this.#live().fill(0);
    this.#length = 0;
    return this;
  }

  /** Wipes all the storage and ends the array's life: any later use throws `wiped`. A second call does nothing. */
  wipe(): void {
    // Storage that was transferred away through a view is empty here, and `fill` would throw.
    if (this.#storage?.length) this.#storage.fill(0);
    this.#storage = undefined;
    this.#view = undefined;
    this.#length = 0;
    this.#watched = unwatchStorage(this.#watched);
  }

  /** The length only, as in `ByteArray(32 bytes)`. */
  override toString(): string {
    if (!(#storage in this)) return 'ByteArray';
    if (this.#storage === undefined) return 'ByteArray(wiped)';
    return `ByteArray(${this.#length} ${this.#length === 1 ? 'byte' : 'bytes'})`;
  }

  #live(): Bytes {
    const storage = this.#storage;
    if (storage === undefined) {
      throw new HardbytesError(
        'wiped',
        'this ByteArray was wiped: use clear() to empty one that is still needed',
      );
    }
    return storage.length === 0 ? (asBytes(storage, 'the storage of this ByteArray') as Bytes) : storage;
  }

  /** Lengthens by `added` and moves the contents to `offset`. Returns storage that it left, for the caller to wipe. */
  #grow(added: number, offset: number): Bytes | undefined {
    const storage = this.#live();
    const before = this.#length;
    const length = before + added;
    if (length <= storage.length) {
      if (offset > 0) storage.copyWithin(offset, 0, before);
      this.#length = length;
      return undefined;
    }
    const roomy = Math.min(MAX_BYTES, Math.max(LEAST_GROWTH, 2 * storage.length));
    const next = allocatePinned(Math.max(length, roomy));
    const watched = watchStorage(next);
    const contents = storage.subarray(0, before);
    unwatchStorage(this.#watched);
    next.set(contents, offset);
    this.#watched = watched;
    this.#storage = next;
    this.#view = undefined;
    this.#length = length;
    return storage;
  }
}

/** A way to fill a new array: it calls `make` once, for zeroed bytes of the length that it needs. */
export type Fill = (make: Make) => unknown;

/** A new array of the class `kind`, which is wiped if `fill` throws. */
export function build<Store extends ByteStore>(
  kind: new (options: { capacity: number }) => Store,
  fill: Fill,
): Store {
  let store: Store | undefined;
  try {
    fill((length) => {
      store = new kind({ capacity: checkInteger(length, 'length') }).resize(length);
      return store[VIEW]() as Bytes;
    });
    return store as Store;
  } catch (error) {
    store?.wipe();
    throw error;
  }
}
