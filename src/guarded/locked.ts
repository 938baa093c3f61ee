import type { Owner, Protections } from '../secret/memory.ts';
import { freeing, MappedBlock } from './mapped-block.ts';
import { takeSlot } from './slabs.ts';

/** A slot of a shared page or, for a large secret, pages of its own. It is always open. */
export class LockedBlock extends MappedBlock {
  readonly protections: Protections;
  protected readonly release: () => void;

  constructor(capacity: number, owner: Owner, bestEffort: boolean) {
    freeing.checkStack();
    const { mapping, offset, release } = takeSlot(capacity, bestEffort);
    super(mapping, offset, capacity, owner);
    this.protections = mapping.protections;
    this.release = release;
  }

  close(): void {}

  protected unprotect(): void {}
}
