/**
 * The root import. It re-exports all of `hardbytes/codecs`, `hardbytes/bytes`, `hardbytes/text`, `hardbytes/bech32`,
 * `hardbytes/secret`, `hardbytes/backup` and `hardbytes/engine`, and adds the error class and the common types that
 * are listed here. It runs on every runtime and tree-shakes, so it costs a bundle no more than the narrower paths.
 * Everything else, such as `hardbytes/crypto`, `hardbytes/io` and the legacy text encodings, is imported by its own
 * path.
 *
 * @module
 */

export { attempt, type Result } from './attempt.ts';
export type { Bytes, BytesLike } from './bytes.ts';
export type { Codec, EncodedText } from './codec.ts';
export { type ErrorCode, HardbytesError } from './errors.ts';
