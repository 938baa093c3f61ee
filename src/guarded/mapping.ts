// Protected pages: a mapping is a run of whole pages, and a slab cuts one page into slots that small secrets share.

import { COLD_STACK, checkStack } from '../core/stack.ts';
import { NO_PROTECTIONS, type Protections } from '../secret/memory.ts';
import { GRANTS, type Grant, type PageAccess, type Platform, unavailable } from './platform.ts';
import { system } from './system.ts';

const REFUSALS: Readonly<Record<Grant, string>> = {
  locked: 'the system refused to lock more memory',
  noDump: 'the system refused to leave memory out of core dumps',
  wipeOnFork: 'the system refused to hide memory from forked children',
};

function noPages(): Error {
  return unavailable(
    'the system refused to map or protect pages',
    'wipe unused secrets, raise vm.max_map_count',
  );
}

/** Whole pages from the system, writable at first, with whatever protections it granted. */
export class Mapping {
  readonly address: bigint;
  /** Every page but the guards. It must not be touched without access, nor after `unmap`. */
  readonly bytes: Uint8Array;
  readonly protections: Protections;
  /** Whether every protection that strict memory requires was granted. */
  readonly complete: boolean;
  readonly #platform: Platform;
  readonly #size: number;
  readonly #guardSize: number;

  /** Maps at least `length` bytes. Throws `protection-unavailable`; with `bestEffort`, only if there are no pages. */
  constructor(length: number, guarded: boolean, bestEffort: boolean) {
    // Unmapping after a failure, here or in the caller, must not fail in its turn.
    checkStack(COLD_STACK);
    const { platform, view } = system();
    const { pageSize } = platform;
    this.#platform = platform;
    this.#size = Math.ceil(length / pageSize) * pageSize;
    this.#guardSize = guarded ? pageSize : 0;
    const start = platform.map(this.#size + 2 * this.#guardSize);
    if (start === undefined) throw noPages();
    this.address = start + BigInt(this.#guardSize);
    try {
      this.protect('write');
      const granted = platform.secure(this.address, this.#size, guarded);
      const refused = GRANTS.find((grant) => grant in platform.required && !granted[grant]);
      if (refused !== undefined && !bestEffort) {
        throw unavailable(REFUSALS[refused], platform.required[refused] as string);
      }
      this.complete = refused === undefined;
      this.protections = Object.freeze({ ...NO_PROTECTIONS, ...granted, guarded, revocable: true });
      this.bytes = new Uint8Array(view(this.address, this.#size));
    } catch (error) {
      this.unmap();
      throw error;
    }
  }

  protect(access: PageAccess): void {
    if (!this.#platform.protect(this.address, this.#size, access)) throw noPages();
  }

  unmap(): void {
    const start = this.address - BigInt(this.#guardSize);
    this.#platform.unmap(start, this.#size + 2 * this.#guardSize, this.address);
  }
}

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

/** One page, cut into slots of one size. */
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
