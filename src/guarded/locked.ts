import type { Owner, Protections } from '../secret/memory.ts';
import { MappedBlock } from './mapped-block.ts';
import { Mapping } from './mapping.ts';
import { slabFor } from './slabs.ts';

/** A slot of a shared page or, for a large secret, pages of its own. It is always open. */
export class LockedBlock extends MappedBlock {
  readonly protections: Protections;
  protected readonly release: () => void;

  constructor(capacity: number, owner: Owner, bestEffort: boolean) {
    const slab = slabFor(capacity, bestEffort);
    const mapping = slab?.mapping ?? new Mapping(capacity, false, bestEffort);
    const offset = slab?.take() ?? 0;
    super(mapping, offset, capacity, owner);
    this.protections = mapping.protections;
    this.release = (): void => (slab === undefined ? mapping.unmap() : slab.give(offset));
  }

  open(): Uint8Array {
    return this.bytes;
  }

  close(): void {}
}
