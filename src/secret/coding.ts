// Secrets through codecs. A codec may be the caller's own, so it is lent revocable views like any outside code.

import { checkInteger, checkLimit, checkOptions } from '../core/arguments.ts';
import { type Codec, checkCodec, type EncodedText } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { Cell, PLAIN, type Rules } from './cell.ts';
import { lend } from './loan.ts';
import { build, checkRight, chooseMemory, memoryOption, wrongLength } from './make.ts';
import type { SecretDecodeOptions, SecretOptions } from './options.ts';
import { cellOf, findCell, plainBytes } from './registry.ts';

const DEFAULT_LIMIT = 0x100_0000;

/** Characters allowed past the longest encoding of `limit` bytes, for the blanks that a codec may ignore. */
const SLACK = 1024;

function countOf(written: unknown): number {
  return checkInteger(written, 'the count that the codec wrote');
}

function roomOf(length: unknown): number {
  return checkInteger(length, 'the room that the codec asked for');
}

export function decoded(
  codec: Codec,
  text: unknown,
  options: SecretDecodeOptions | undefined,
  rules: Rules = PLAIN,
): Cell {
  checkCodec(codec);
  const chosen = checkOptions(options, ['memory', 'limit']);
  const limit = checkLimit(chosen.limit, rules.length ?? DEFAULT_LIMIT);
  const tooLong = (): HardbytesError =>
    limit === rules.length
      ? wrongLength(rules)
      : new HardbytesError('too-long', `the secret would pass the limit of ${limit} bytes: raise limit`);

  const source = findCell(text)?.report('read', 'decode').checkLive();
  const input = source ?? (typeof text === 'string' ? text : plainBytes(text, 'text'));
  const room = roomOf(codec.maxDecodedLength(input.length));
  if (room > limit && input.length > codec.maxEncodedLength(limit) + SLACK) throw tooLong();

  return build(room, chooseMemory(chosen.memory, text), rules, (cell) => {
    const decode = (ascii: EncodedText): number => lend(cell, 'write', (out) => codec.decodeInto(ascii, out));
    const count = countOf(input instanceof Cell ? lend(input, 'read', decode) : decode(input));
    source?.checkLive();
    if (count > limit) throw tooLong();
    return count;
  });
}

export function encoded(secret: unknown, codec: Codec, options: SecretOptions | undefined): Cell {
  const source = cellOf(secret);
  checkRight(source, 'serializable');
  checkCodec(codec);
  const memory = memoryOption(options, secret);
  source.report('read', 'encode');
  return build(roomOf(codec.maxEncodedLength(source.length)), memory, PLAIN, (cell) => {
    const count = lend(source, 'read', (bytes) => lend(cell, 'write', (out) => codec.encodeInto(bytes, out)));
    source.checkLive();
    return countOf(count);
  });
}
