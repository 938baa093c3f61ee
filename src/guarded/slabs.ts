// Lets small secrets share locked pages. A slab is one page, cut into slots of one size.

import { Mapping } from './mapping.ts';

/** 48 is there because a key of 32 bytes is decoded from base64 or base58 into a little more room. */
const SLOT_SIZES: readonly number[] = [32, 48, 64, 128, 256, 512, 1024, 2048];

/** Slabs with a free slot, by slot size. */
type Shelves = Map<number, Set<Slab>>;

/** Pages that lack a protection are kept apart, so that only `bestEffort` is ever given one. */
const complete: Shelves = /* @__PURE__ */ new Map();
const incomplete: Shelves = /* @__PURE__ */ new Map();

/** One empty page is kept, so that making and wiping a lone key needs no system call. */
let spare: Mapping | undefined;

function shelfOf(shelves: Shelves, slotSize: number): Set<Slab> {
  const shelf = shelves.get(slotSize) ?? new Set();
  shelves.set(slotSize, shelf);
  return shelf;
}

class Slab {
  readonly mapping: Mapping;
  readonly #slotSize: number;
  readonly #shelf: Set<Slab>;
  /** Offsets that were given back. Those from `#fresh` on have never been given out. */
  readonly #returned: number[] = [];
  #fresh = 0;
  #used = 0;

  constructor(mapping: Mapping, slotSize: number) {
    this.mapping = mapping;
    this.#slotSize = slotSize;
    this.#shelf = shelfOf(mapping.complete ? complete : incomplete, slotSize).add(this);
  }

  /** The offset of a zeroed slot. */
  take(): number {
    const offset = this.#returned.pop() ?? this.#fresh;
    if (offset === this.#fresh) this.#fresh += this.#slotSize;
    if ((++this.#used + 1) * this.#slotSize > this.mapping.bytes.length) this.#shelf.delete(this);
    return offset;
  }

  /** Takes back a slot that has been zeroed. */
  give(offset: number): void {
    if (--this.#used > 0) {
      this.#returned.push(offset);
      this.#shelf.add(this);
      return;
    }
    this.#shelf.delete(this);
    if (spare === undefined && this.mapping.complete) spare = this.mapping;
    else this.mapping.unmap();
  }
}

function first(shelves: Shelves, slotSize: number): Slab | undefined {
  return shelves.get(slotSize)?.values().next().value;
}

/** A slab with a free slot of at least `capacity` bytes, or `undefined` if that is too large to share a page. */
function slabFor(capacity: number, bestEffort: boolean): Slab | undefined {
  const slotSize = SLOT_SIZES.find((size) => size >= capacity);
  if (slotSize === undefined) return undefined;
  const slab =
    first(complete, slotSize) ??
    (bestEffort && spare === undefined ? first(incomplete, slotSize) : undefined);
  if (slab !== undefined) return slab;
  const mapping = spare ?? new Mapping(slotSize, false, bestEffort);
  spare = undefined;
  return new Slab(mapping, slotSize);
}

/** Zeroed, locked bytes, which must be zero again before `release`. */
export interface Slot {
  readonly mapping: Mapping;
  readonly offset: number;
  readonly bytes: Uint8Array;
  readonly release: () => void;
}

/** `length` bytes of a shared page, or of pages of their own if they are too many for that. */
export function takeSlot(length: number, bestEffort: boolean): Slot {
  const slab = slabFor(length, bestEffort);
  const mapping = slab?.mapping ?? new Mapping(length, false, bestEffort);
  const offset = slab?.take() ?? 0;
  return {
    mapping,
    offset,
    bytes: mapping.bytes.subarray(offset, offset + length),
    release: (): void => (slab === undefined ? mapping.unmap() : slab.give(offset)),
  };
}

export function dropSpare(): void {
  spare?.unmap();
  spare = undefined;
}
