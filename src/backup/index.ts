/**
 * Strings that are made to be copied by hand and to survive damage: `codex32` for seeds and their shares, and `mk1`
 * for public keys. It runs on every runtime. docs/backups.md has the rules of both formats.
 *
 * @module
 */

export {
  type Codex32,
  type Codex32DeriveOptions,
  type Codex32EncodeOptions,
  type Codex32Fields,
  type Codex32SplitOptions,
  codex32,
} from './codex32/codex32.ts';
export type { Share } from './codex32/share.ts';
export type { KeyCard } from './mk1/card.ts';
export type { Mk1Chunk } from './mk1/chunks.ts';
export {
  type Mk1,
  type Mk1DecodeOptions,
  type Mk1EncodeOptions,
  type Mk1Report,
  type Mk1Symbols,
  mk1,
} from './mk1/mk1.ts';
