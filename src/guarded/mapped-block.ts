// What locked and guarded blocks share: a stretch of a mapping, lent in place.

import { isMainThread } from 'node:worker_threads';
import { passes } from '../engine/buffer.ts';
import type { Access, Block, Lease, Owner, Protections } from '../secret/memory.ts';
import type { Mapping } from './mapping.ts';
import { dropSpare } from './slabs.ts';
import { system } from './system.ts';

/** The live blocks of a worker. Mappings belong to the process, and would outlast the thread with their keys. */
let workerBlocks: Map<Block, Owner> | undefined;

function wipeAtThreadExit(block: Block, owner: Owner): void {
  if (workerBlocks === undefined) {
    workerBlocks = new Map();
    process.once('exit', () => {
      for (const each of workerBlocks?.values() ?? []) each.wipe();
      dropSpare();
    });
  }
  workerBlocks.set(block, owner);
}

export abstract class MappedBlock implements Block {
  readonly capacity: number;
  abstract readonly protections: Protections;
  protected readonly bytes: Uint8Array;
  readonly #address: bigint;
  /**
   * A borrower transferred a view's buffer, and so holds an alias that cannot be revoked. These bytes must then stay
   * mapped and writable, lest the alias crash the process, and unused, lest it show another secret.
   */
  #aliased = false;

  constructor(mapping: Mapping, offset: number, capacity: number, owner: Owner) {
    this.capacity = capacity;
    this.bytes = mapping.bytes.subarray(offset, offset + capacity);
    this.#address = mapping.address + BigInt(offset);
    if (!isMainThread) wipeAtThreadExit(this, owner);
  }

  abstract open(access: Access): Uint8Array;
  abstract close(): void;
  /** Gives the zeroed bytes back. */
  protected abstract readonly release: () => void;

  lease(length: number): Lease {
    if (length === 0) return { view: new Uint8Array(0), revoke: () => true };
    const { view, detach } = system();
    const buffer = view(this.#address, length);
    const witness = new Uint8Array(buffer);
    return {
      view: new Uint8Array(buffer),
      revoke: (): boolean => {
        const revoked =
          witness.length > 0 &&
          passes(() => {
            detach(buffer);
            return witness.length === 0;
          });
        this.#aliased ||= !revoked;
        return revoked;
      },
    };
  }

  free(): void {
    workerBlocks?.delete(this);
    try {
      this.open('write').fill(0);
    } finally {
      if (!this.#aliased) this.release();
    }
  }
}
