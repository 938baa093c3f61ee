export { equalsAsync, xorAsync } from './bytes.ts';
export { decodeIntoAsync, encodeIntoAsync } from './codecs.ts';
