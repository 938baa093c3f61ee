import { COLD_STACK, checkStack } from '../core/stack.ts';
import { type Access, NO_PROTECTIONS, type Protections } from '../secret/memory.ts';
import { type Grant, type Platform, unavailable } from './platform.ts';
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
  /** Whether every protection was granted. */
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
      const refused = (Object.keys(REFUSALS) as Grant[]).find((grant) => !granted[grant]);
      if (refused !== undefined && !bestEffort) throw unavailable(REFUSALS[refused], platform.mends[refused]);
      this.complete = refused === undefined;
      this.protections = Object.freeze({ ...NO_PROTECTIONS, ...granted, guarded, revocable: true });
      this.bytes = new Uint8Array(view(this.address, this.#size));
    } catch (error) {
      this.unmap();
      throw error;
    }
  }

  protect(access: Access | 'none'): void {
    if (!this.#platform.protect(this.address, this.#size, access)) throw noPages();
  }

  unmap(): void {
    const start = this.address - BigInt(this.#guardSize);
    this.#platform.unmap(start, this.#size + 2 * this.#guardSize, this.address);
  }
}
