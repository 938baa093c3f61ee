// Encrypts a block in place whenever it is closed. Only a keystream comes out of OpenSSL, and the XOR happens here,
// so that the plaintext never enters a buffer of Node's or OpenSSL's.

import { pbkdf2Sync } from 'node:crypto';
import { fillRandom } from '../bytes/fill.ts';
import { Cleanup, WARM_STACK } from '../core/stack.ts';
import { Cell } from '../secret/cell.ts';
import type { Access, Block, Lease, Memory, Protections } from '../secret/memory.ts';

const KEY_LENGTH = 32;

/** Counts sealings, so that no keystream is used twice. At a million a second it lasts 285 years. */
let sealings = 0;

export function sealingKey(memory: Memory): Cell {
  const key = new Cell(KEY_LENGTH, memory);
  return key.initialize(() => key.trust('write', fillRandom));
}

/**
 * PBKDF2 with one round is HMAC in counter mode (RFC 8018, section 5.2). It stands in for AES-CTR because Node hands
 * over its output, where `cipher.update` copies its own and frees the first unwiped. If it throws, `bytes` are as
 * they were.
 */
function applyKeystream(key: Cell, sealing: number, bytes: Uint8Array): void {
  if (bytes.length === 0) return;
  let stream: Uint8Array | undefined;
  try {
    const mask = key.trustUnchecked('read', (view) => {
      stream = pbkdf2Sync(view, `${sealing}`, 1, bytes.length, 'sha512');
      return stream;
    });
    for (let i = 0; i < bytes.length; i++) bytes[i] ^= mask[i];
  } finally {
    // A Buffer's own `fill` is JavaScript, and needs stack.
    if (stream !== undefined) Uint8Array.prototype.fill.call(stream, 0);
  }
}

/** Node's checks of arguments lie between this code and OpenSSL, which takes stack too. */
const closing = /* @__PURE__ */ new Cleanup(2 * WARM_STACK);

export class SealedBlock implements Block {
  readonly capacity: number;
  readonly protections: Protections;
  readonly closing: Cleanup = closing;
  readonly #inner: Block;
  readonly #key: Cell;
  /** The number of the sealing that hides the bytes now, or 0 while they are plain. */
  #sealing = 0;

  constructor(inner: Block, key: Cell) {
    this.capacity = inner.capacity;
    // What the system does not grant to the sealing key, it does not grant in full to the secret.
    const [own, ofKey] = [inner.protections, key.block.protections];
    this.protections = Object.freeze({
      ...own,
      locked: own.locked && ofKey.locked,
      noDump: own.noDump && ofKey.noDump,
      wipeOnFork: own.wipeOnFork && ofKey.wipeOnFork,
      sealed: true,
    });
    this.#inner = inner;
    this.#key = key;
  }

  open(): Uint8Array {
    const bytes = this.#inner.open('write');
    if (this.#sealing !== 0) applyKeystream(this.#key, this.#sealing, bytes);
    this.#sealing = 0;
    return bytes;
  }

  lease(length: number, access: Access): Lease {
    return this.#inner.lease(length, access);
  }

  /** The inner block is locked or pinned, so it has nothing to close. */
  close(): void {
    if (this.#sealing !== 0) return;
    closing.ran();
    const sealing = ++sealings;
    applyKeystream(this.#key, sealing, this.#inner.open('write'));
    this.#sealing = sealing;
  }

  zero(): void {
    this.#inner.zero();
  }

  free(): void {
    this.#inner.free();
  }
}
