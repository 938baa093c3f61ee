// | guard page | zeros, canary, secret | guard page |
// Native code that runs off the end of the secret faults at once. If it runs off the start, it spoils the canary.

import { randomBytes } from '../bytes/random.ts';
import { HardbytesError } from '../core/errors.ts';
import { Cleanup } from '../core/stack.ts';
import type { Access, Owner, Protections } from '../secret/memory.ts';
import { type Backup, differs, MappedBlock } from './mapped-block.ts';
import { Mapping } from './mapping.ts';
import { unavailable } from './platform.ts';

const CANARY_LENGTH = 16;

/** A block takes up to 3 of the 65,530 mappings that Linux allows by default, and V8 aborts when none is left. */
const MAX_BLOCKS = 16_384;

const closing = /* @__PURE__ */ new Cleanup();

let canary: Uint8Array | undefined;
let blocks = 0;

export class GuardedBlock extends MappedBlock {
  readonly protections: Protections;
  readonly closing: Cleanup = closing;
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

  close(): void {
    if (differs(this.#canary, canary as Uint8Array)) {
      throw new HardbytesError(
        'corrupted',
        'something wrote just before a guarded secret, so it was wiped: check the native code that it was lent to',
      );
    }
    // Nothing that can throw follows the closing, since a block whose `close` threw is taken for open.
    closing.ran();
    this.#protect('none');
  }

  protected unprotect(access: Access): void {
    const needed = this.protections.trapWrites ? access : 'write';
    if (this.#access !== 'write' && this.#access !== needed) this.#protect(needed);
  }

  /** Read-only pages need no backup. Otherwise the zeros before the canary serve, if there are enough. */
  protected override takeBackup(length: number): Backup | undefined {
    if (this.#access === 'read') return undefined;
    if (length > this.#canary.byteOffset) return super.takeBackup(length);
    return { bytes: this.#mapping.bytes.subarray(0, length), release(): void {} };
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
