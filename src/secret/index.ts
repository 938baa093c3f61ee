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
