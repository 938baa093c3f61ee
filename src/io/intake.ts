// What reading a file and reading a terminal share: input goes into a secret, and is decoded from there.

import { checkLimit, checkOptions } from '../core/arguments.ts';
import { type Codec, checkCodec } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { fillSecret } from '../secret/lend.ts';
import { lend } from '../secret/loan.ts';
import type { Memory } from '../secret/memory.ts';
import { cellOf } from '../secret/registry.ts';
import { Secret } from '../secret/secret.ts';
import type { ReadOptions } from './options.ts';
import { cleanSavedText } from './saved-text.ts';

const DEFAULT_LIMIT = 0x100_0000;

export function pastLimit(limit: number): HardbytesError {
  return new HardbytesError('too-long', `the input passes the limit of ${limit} bytes: raise limit`);
}

/** The codec may be the caller's own, so it gets a revocable view. */
function decode(input: Secret, codec: Codec, memory: Memory | undefined): Secret {
  return lend(cellOf(input), 'write', (bytes) => {
    const { text, locate } = cleanSavedText(bytes);
    // A failed `generate > key` leaves an empty file, which must not become an empty key.
    if (text.length === 0)
      throw new HardbytesError('invalid-length', 'the input is empty or blank: it needs a key');
    try {
      return Secret.decode(codec, text, { memory, limit: Number.POSITIVE_INFINITY });
    } catch (error) {
      throw locate(error);
    }
  });
}

/** Checks `options`, lets `gather` append to an empty secret, and decodes that if asked. A throw wipes it. */
export function takeIn(
  options: ReadOptions | undefined,
  gather: (input: Secret, limit: number, memory: Memory | undefined) => void,
): Secret {
  const { codec, memory, limit } = checkOptions(options, ['codec', 'memory', 'limit']);
  if (codec !== undefined) checkCodec(codec);
  const most = checkLimit(limit, DEFAULT_LIMIT);
  const input = fillSecret(0, () => 0, { memory });
  let result: Secret | undefined;
  try {
    gather(input, most, memory);
    result = codec === undefined ? input : decode(input, codec, memory);
    return result;
  } finally {
    if (result !== input) input.wipe();
  }
}
