/**
 * Strict codecs between bytes and ASCII: hex, base32, base58, base64, WIF and alphabets of your own. Each is a frozen
 * `Codec`, and its `with` makes a variant, such as one that skips whitespace. Bad text throws a `HardbytesError` with
 * a code and a position. It runs everywhere, and the root import has it too. docs/codecs.md lists the errors, and says
 * which calls are fit for keys.
 *
 * @module
 */

export type { Codec, EncodedText } from '../core/codec.ts';
export type { Step } from './chain.ts';
export { chain, checksum, type HashFunction } from './chain.ts';
export {
  type Base32Options,
  base32,
  base32crockford,
  base32hex,
  base32hexnopad,
  base32nopad,
} from './formats/base32.ts';
export { type Base36Options, base36 } from './formats/base36.ts';
export { type Base58Options, base58, base58flickr, base58xrp } from './formats/base58.ts';
export { base58check, createBase58check } from './formats/base58check.ts';
export { base58xmr } from './formats/base58xmr.ts';
export { type Base64Options, base64, base64nopad, base64url, base64urlnopad } from './formats/base64.ts';
export { type BinaryOptions, binary } from './formats/binary.ts';
export { type CustomOptions, createCodec } from './formats/custom.ts';
export { base16, type HexOptions, hex } from './formats/hex.ts';
export { type Wif, type WifKey, wif } from './formats/wif.ts';
export type { LayoutOptions } from './options.ts';
export { decodeStream, encodeStream } from './stream.ts';
