export { attempt, type Result } from './attempt.ts';
export type { Bytes, BytesLike } from './bytes.ts';
export type { Codec, EncodedText } from './codec.ts';
export { type ErrorCode, HardbytesError } from './errors.ts';
