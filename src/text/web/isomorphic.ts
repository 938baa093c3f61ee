// "Isomorphic decode" and "isomorphic encode", from the Infra standard.

import { checkString } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { decode } from '../convert/decode.ts';
import { encode, newJob } from '../convert/encode.ts';
import { newCursor, type Scheme } from '../convert/scheme.ts';
import { singleByte } from '../legacy/single-byte.ts';
import { hookBytes } from './bom.ts';
import type { BufferInput } from './types.ts';

const LATIN1: Scheme = /* @__PURE__ */ singleByte('iso-8859-1', (byte) => byte);

/** A string with one code point for each byte of `input`. Throws `invalid-argument` or `too-long`. */
export function isomorphicDecode(input: BufferInput): string {
  return decode(LATIN1.decoding(), hookBytes(input), newCursor(), false) as string;
}

/** A new array with one byte for each code point of `input`. Throws `invalid-character` past U+00FF. */
export function isomorphicEncode(input: string): Bytes {
  const job = newJob(LATIN1.encoding(), checkString(input, 'input'), false);
  const bytes = encode(job);
  if (bytes) return bytes;
  throw new HardbytesError('invalid-character', 'a character is past U+00FF: use TextEncoder', job.read);
}
