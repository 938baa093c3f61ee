// | guard page | zeros, canary, secret | guard page |
// Native code that runs off the end of the secret faults at once. If it runs off the start, it spoils the canary.

import { equals } from '../bytes/compare.ts';
import { randomBytes } from '../bytes/random.ts';
import { HardbytesError } from '../core/errors.ts';
import type { Access, Owner, Protections } from '../secret/memory.ts';
import { MappedBlock } from './mapped-block.ts';
import { Mapping } from './mapping.ts';
import { unavailable } from './platform.ts';

const CANARY_LENGTH = 16;

/** A block takes up to 3 of the 65,530 mappings that Linux allows by default, and V8 aborts when none is left. */
const MAX_BLOCKS = 16_384;

let canary: Uint8Array | undefined;
let blocks = 0;

export class GuardedBlock extends MappedBlock {
  readonly protections: Protections;
  readonly #mapping: Mapping;
  readonly #canary: Uint8Array;
  #access: Access | 'none' = 'write';

  constructor(capacity: number, owner: Owner, bestEffort: boolean, trapWrites: boolean) {
    if (blocks >= MAX_BLOCKS) {
      throw unavailable(`a thread may hold ${MAX_BLOCKS} guarded secrets`, 'wipe some, use sealedMemory()');
    }
    canary ??= randomBytes(CANARY_LENGTH);
    const mapping = new Mapping(CANARY_LENGTH + capacity, true, bestEffort);
    const offset = mapping.bytes.length - capacity;
    super(mapping, offset, capacity, owner);
    blocks++;
    this.protections = Object.freeze({ ...mapping.protections, trapWrites });
    this.#mapping = mapping;
    this.#canary = mapping.bytes.subarray(offset - CANARY_LENGTH, offset);
    this.#canary.set(canary);
  }

  open(access: Access): Uint8Array {
    const needed = this.protections.trapWrites ? access : 'write';
    if (this.#access !== 'write' && this.#access !== needed) this.#protect(needed);
    return this.bytes;
  }

  close(): void {
    if (!equals(this.#canary, canary as Uint8Array)) {
      throw new HardbytesError(
        'corrupted',
        'something wrote just before a guarded secret, so it was wiped: check the native code that it was lent to',
      );
    }
    this.#protect('none');
  }

  protected readonly release = (): void => {
    blocks--;
    this.#mapping.unmap();
  };

  #protect(access: Access | 'none'): void {
    this.#mapping.protect(access);
    this.#access = access;
  }
}
