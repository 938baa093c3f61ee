/**
 * Bech32 and bech32m, addresses of Bitcoin, Bitcoin Cash and Kaspa, BOLT 12 strings, and repair of miscopied text. It
 * runs on every runtime. docs/bech32.md says what a checksum detects and what a repair proves.
 *
 * @module
 */

export type { ChecksumDefinition } from './common/checksum.ts';
export { isValidPrefix } from './common/prefix.ts';
export type { Bech32DecodeOptions } from './common/read.ts';
export type { Bech32Bytes, Bech32Symbols } from './common/symbols.ts';
export {
  bytesToSymbols,
  type RegroupOptions,
  regroupBits,
  type Symbols,
  symbolsToBytes,
} from './common/symbols.ts';
export type { Bech32CaseOptions, Bech32EncodeOptions } from './common/write.ts';
export type { Bech32, Bech32RepairOptions, Bech32Writer } from './formats/bech32.ts';
export { bech32, bech32m } from './formats/bech32.ts';
export { type Bolt12, type Bolt12EncodeOptions, bolt12 } from './formats/bolt12.ts';
export {
  type AddressFormat,
  type CashAddress,
  cashaddr,
  type KaspaAddress,
  kaspa,
} from './formats/cashaddr.ts';
export { createBech32 } from './formats/custom.ts';
export { type Segwit, type SegwitAddress, type SegwitDecodeOptions, segwit } from './formats/segwit.ts';
export {
  type CheckedBech32,
  detectBech32,
  parseBech32,
  readPrefix,
  type UncheckedBech32,
} from './parse-in-steps.ts';
export type { Edit } from './repair/slips.ts';
export type { Repair } from './repair/suggest.ts';
