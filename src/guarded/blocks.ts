// Locked and guarded blocks. Each is a stretch of a mapping, lent in place. A reading view can be written to all the
// same, so the bytes are backed up in locked memory while one is lent, and put back afterwards.

import { isMainThread } from 'node:worker_threads';
import { randomBytes } from '../bytes/fill.ts';
import { HardbytesError } from '../core/errors.ts';
import { Cleanup, rethrowOverflow } from '../core/stack.ts';
import { warnOnce } from '../core/warn.ts';
import {
  type Access,
  type Block,
  type Lease,
  MISUSES,
  type Outcome,
  type Owner,
  type Protections,
} from '../secret/memory.ts';
import { dropSpare, Mapping, type Slot, takeSlot } from './mapping.ts';
import { GRANTS, isUnavailable, type PageAccess, unavailable } from './platform.ts';
import { system } from './system.ts';

/** The live blocks of a worker. Mappings belong to the process, and would outlast the thread with their keys. */
let workerBlocks: Map<Block, Owner> | undefined;

function wipeAtThreadExit(block: Block, owner: Owner): void {
  if (workerBlocks === undefined) {
    process.once('exit', () => {
      for (const each of workerBlocks?.values() ?? []) each.wipe();
      dropSpare();
    });
    workerBlocks = new Map();
  }
  workerBlocks.set(block, owner);
}

/** Whether `a` starts with other bytes than `b`. It loads no kernel, so it may run in cleanup. Constant time. */
function differs(a: Uint8Array, b: Uint8Array): boolean {
  let bits = 0;
  for (let i = 0; i < b.length; i++) bits |= a[i] ^ b[i];
  return bits !== 0;
}

function lacksAny(granted: Protections, wanted: Protections): boolean {
  return granted !== wanted && GRANTS.some((grant) => wanted[grant] && !granted[grant]);
}

/** Room for a copy of the bytes, and how to give it back once it is zero. */
export type Backup = Pick<Slot, 'bytes' | 'release'>;

/** Checked when a block is made and before it is wiped, so that no slot or mapping is left without an owner. */
const freeing: Cleanup = /* @__PURE__ */ new Cleanup();

const revoking: Readonly<Record<Access, Cleanup>> = {
  read: /* @__PURE__ */ new Cleanup(),
  write: /* @__PURE__ */ new Cleanup(),
};

/** The longest backup that is kept for the next loan. A thread keeps one, so at most one more page stays locked. */
const MAX_IDLE_BACKUP = 128;

/** The zeroed slot of the last reading loan and the block that it serves, since a server reads one key again and again. */
let idle: { readonly block: MappedBlock; readonly backup: Backup } | undefined;

function dropIdle(): void {
  idle?.backup.release();
  idle = undefined;
}

export abstract class MappedBlock implements Block {
  readonly capacity: number;
  abstract readonly protections: Protections;
  protected readonly bytes: Uint8Array;
  /** Whether a backup may wait for the next loan. */
  protected readonly keepsBackup: boolean = false;
  readonly #address: bigint;
  readonly #complete: boolean;
  /**
   * A borrower transferred a view's buffer, and so holds an alias that cannot be revoked. These bytes must then stay
   * mapped and writable, lest the alias crash the process, and unused, lest it show another secret.
   */
  #aliased = false;
  #backup: Backup | undefined;
  #readers = 0;

  constructor(mapping: Mapping, offset: number, capacity: number, owner: Owner) {
    this.capacity = capacity;
    this.bytes = mapping.bytes.subarray(offset, offset + capacity);
    this.#address = mapping.address + BigInt(offset);
    this.#complete = mapping.complete;
    if (!isMainThread) wipeAtThreadExit(this, owner);
  }

  abstract close(): void;
  /** Makes the pages readable, or writable too. */
  protected abstract unprotect(access: Access): void;
  /** Gives the zeroed bytes back. */
  protected abstract readonly release: () => void;

  open(access: Access): Uint8Array {
    if (this.#backup !== undefined && differs(this.bytes, this.#backup.bytes)) {
      throw new HardbytesError('not-allowed', MISUSES.disturbed);
    }
    this.unprotect(access);
    return this.bytes;
  }

  lease(length: number, access: Access): Lease {
    if (length === 0) return { view: new Uint8Array(0), ended: false, revoke: () => 'revoked' };
    revoking[access].checkStack();
    const { view, detach } = system();
    const buffer = view(this.#address, length);
    const witness = new Uint8Array(buffer);
    let detached = false;
    const lease: Lease = {
      view: new Uint8Array(buffer),
      ended: false,
      revoke: (): Outcome => {
        try {
          if (witness.length > 0) {
            detached = true;
            detach(buffer);
          }
        } catch (error) {
          if (witness.length > 0) rethrowOverflow(error);
        }
        const outcome = access === 'read' ? this.#endReading() : 'revoked';
        revoking[access].ran();
        if (detached && witness.length === 0) return outcome;
        this.#aliased = true;
        return 'transferred';
      },
    };
    if (access === 'read') this.#startReading(length);
    return lease;
  }

  zero(): void {
    freeing.checkStack();
    try {
      this.unprotect('write');
    } catch (error) {
      // Pages that cannot be opened are out of reach already. `free` tries again, and unmaps them either way.
      if (isUnavailable(error)) return;
      throw error;
    }
    this.bytes.fill(0);
  }

  free(): void {
    workerBlocks?.delete(this);
    try {
      this.unprotect('write');
      this.bytes.fill(0);
    } finally {
      if (idle?.block === this) dropIdle();
      if (!this.#aliased) this.release();
    }
    freeing.ran();
  }

  /** Zeroed room that is as well protected as this block, or `undefined` if no backup is needed or can be had. */
  protected takeBackup(length: number): Backup | undefined {
    try {
      const slot = takeSlot(length, !this.#complete);
      if (!lacksAny(slot.mapping.protections, this.protections)) return slot;
      slot.release();
    } catch (error) {
      if (!isUnavailable(error)) throw error;
    }
    warnOnce(
      'HARDBYTES_UNBACKED_LOAN',
      'no protected memory is left to back a secret up during a reading loan, so a write through the view would change it: wipe unused secrets, or raise ulimit -l',
    );
    return undefined;
  }

  #startReading(length: number): void {
    if (this.#readers === 0) {
      const original = length === this.capacity ? this.bytes : this.bytes.subarray(0, length);
      if (idle?.block === this && idle.backup.bytes.length === length) {
        this.#backup = idle.backup;
        idle = undefined;
      } else {
        dropIdle();
        this.#backup = this.takeBackup(length);
      }
      this.#backup?.bytes.set(original);
    }
    this.#readers++;
  }

  #endReading(): Outcome {
    const backup = this.#backup;
    const disturbed = this.#readers > 1 && backup !== undefined && differs(this.bytes, backup.bytes);
    if (backup !== undefined) this.bytes.set(backup.bytes);
    if (--this.#readers === 0) {
      this.#backup = undefined;
      backup?.bytes.fill(0);
      const keeps = this.keepsBackup && backup !== undefined && backup.bytes.length <= MAX_IDLE_BACKUP;
      if (keeps && idle === undefined) idle = { block: this, backup };
      else backup?.release();
    }
    return disturbed ? 'disturbed' : 'revoked';
  }
}

/** A slot of a shared page or, for a large secret, pages of its own. It is always open. */
export class LockedBlock extends MappedBlock {
  readonly protections: Protections;
  protected readonly release: () => void;
  protected override readonly keepsBackup: boolean = true;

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

const CANARY_LENGTH = 16;

/** A block takes up to 3 of the 65,530 mappings that Linux allows by default, and V8 aborts when none is left. */
const MAX_BLOCKS = 16_384;

const closing = /* @__PURE__ */ new Cleanup();

let canary: Uint8Array | undefined;
let blocks = 0;

/**
 * Pages of its own: | guard page | zeros, canary, secret | guard page |
 * Native code that runs off the end of the secret faults at once. If it runs off the start, it overwrites the canary.
 */
export class GuardedBlock extends MappedBlock {
  readonly protections: Protections;
  readonly closing: Cleanup = closing;
  readonly #mapping: Mapping;
  readonly #canary: Uint8Array;
  #access: PageAccess = 'write';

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
    this.#protect('idle');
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

  #protect(access: PageAccess): void {
    this.#mapping.protect(access);
    this.#access = access;
  }
}
