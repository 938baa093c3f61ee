export type { Codec, EncodedText } from '../core/codec.ts';
export {
  type Base32Options,
  base32,
  base32crockford,
  base32hex,
  base32hexnopad,
  base32nopad,
} from './base32.ts';
export { type Base36Options, base36 } from './base36.ts';
export { type Base58Options, base58, base58flickr, base58xrp } from './base58.ts';
export { base58check, createBase58check } from './base58check.ts';
export { base58xmr } from './base58xmr.ts';
export { type Base64Options, base64, base64nopad, base64url, base64urlnopad } from './base64.ts';
export { type BinaryOptions, binary } from './binary.ts';
export { chain } from './chain.ts';
export { checksum, type HashFunction } from './checksum.ts';
export { type CustomOptions, createCodec } from './custom.ts';
export { base16, type HexOptions, hex } from './hex.ts';
export type { LayoutOptions } from './options.ts';
export type { Step } from './step.ts';
export { decodeStream, encodeStream } from './stream.ts';
export { type Wif, type WifKey, wif } from './wif.ts';
