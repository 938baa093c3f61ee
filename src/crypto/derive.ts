// Where derived keys land.

import { fillSecret } from '../secret/lend.ts';
import { chooseMemory } from '../secret/make.ts';
import type { Memory } from '../secret/memory.ts';
import type { SecretOptions } from '../secret/options.ts';
import type { Secret } from '../secret/secret.ts';

/** Options of every key derivation. */
export interface DeriveOptions extends SecretOptions {
  /** The length of the derived key in bytes. */
  readonly length: number;
}

/** 256 MiB, for derivations whose standard sets no lower limit. */
export const MAX_DERIVED = 0x1000_0000;

/** A secret that `fill` writes. Unless `memory` is given it lives where `source` does, so a guarded key has guarded children. */
export function derive(
  length: number,
  memory: Memory | undefined,
  source: unknown,
  fill: (view: Uint8Array) => unknown,
): Secret {
  return fillSecret(length, fill, { memory: chooseMemory(memory, source) });
}
