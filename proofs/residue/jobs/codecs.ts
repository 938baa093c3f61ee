// Every codec that hardbytes/codecs exports, found by walking its exports, and the kinds that users make.

import type { Codec } from 'hardbytes';
import * as exported from 'hardbytes/codecs';
import { codecJobs } from '../codec-jobs.ts';
import type { Job } from '../job.ts';

/** Under the limit of the quadratic codecs, and over every threshold for a kernel. */
const LONG = 1000;
/** More than the kernels' window holds at once. One codec of each block family is tried with it. */
const HUGE = 300_000;
const TRIED_HUGE: readonly string[] = ['hex', 'base32', 'base64', 'base58xmr', 'binary', 'base64 in lines'];

function copy(bytes: Uint8Array, out: Uint8Array): number {
  out.set(bytes);
  return bytes.length;
}

/** A step and a hash of a user's, which are lent copies. They make none of their own. */
const STEP: exported.Step = {
  encodeInto: copy,
  decodeInto: copy,
  maxEncodedLength: Number,
  maxDecodedLength: Number,
};
const sum = (bytes: Uint8Array): Uint8Array => Uint8Array.of(bytes.reduce((total, byte) => total + byte, 0));

const MADE: Record<string, Codec> = {
  'base64 in lines': exported.base64.with({ wrap: 40, padding: 'optional' }),
  'base64 in either alphabet': exported.base64.with({ alphabet: 'either' }),
  'base32 with any spare bits': exported.base32nopad.with({ spareBits: 'ignore' }),
  'chain with a step and a hash': exported.chain(STEP, exported.checksum(1, sum), exported.base64),
  'hex after 0x': exported.hex.with({ prefix: '0x', case: 'upper' }),
  'createCodec, 8 characters': exported.createCodec('01234567', { pad: '=' }),
  'createCodec, 10 characters': exported.createCodec('0123456789'),
};

function isCodec(value: unknown): value is Codec {
  return typeof (value as Partial<Codec>).decodeInto === 'function';
}

export const jobs: Job[] = [
  ...Object.entries<unknown>({ ...exported, ...MADE }).flatMap(([name, value]) =>
    isCodec(value) ? codecJobs(name, value, TRIED_HUGE.includes(name) ? [LONG, HUGE] : [LONG]) : [],
  ),
  ...codecJobs('wif', exported.wif.codec({ version: 0x80 })),
];
