export { type Exposure, setAuditHook } from './audit.ts';
export type { KindOptions } from './kind.ts';
export type { Loan } from './loan.ts';
export type { Memory, Protections } from './memory.ts';
export type { BorrowOptions, SecretDecodeOptions, SecretOptions, SecretRandomOptions } from './options.ts';
export { pinnedMemory } from './pinned.ts';
export { Secret, type SecretKind } from './secret.ts';
