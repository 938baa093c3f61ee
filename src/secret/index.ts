/**
 * `Secret` holds a key or a password. It never prints its bytes, lends them only for the length of a call or a loan,
 * and zeroes them when you are done. It runs on every runtime. On servers, `hardbytes/guarded` adds memory that the
 * operating system protects. docs/secrets.md explains loans, kinds and memories.
 *
 * @module
 */

export { type Exposure, setAuditHook } from './audit.ts';
export type { Loan } from './loan.ts';
export type {
  AppendOptions,
  BorrowOptions,
  SecretDecodeOptions,
  SecretOptions,
  SecretRandomOptions,
} from './make.ts';
export type { Memory, Protections } from './memory.ts';
export { pinnedMemory } from './pinned.ts';
export { type KindOptions, Secret, type SecretKind } from './secret.ts';
