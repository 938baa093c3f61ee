import { defineCodec } from '../codecs/define.ts';
import { checkLimit, checkOptions, checkRoom } from '../core/arguments.ts';
import type { Codec } from '../core/codec.ts';
import { withArena } from './arena.ts';
import { NOT_BYTES, readData } from './payload.ts';
import { checkTextLength } from './read.ts';
import { byteCount, checkPadding, regroup, symbolCount } from './symbols.ts';
import {
  arenaSymbols,
  type Bech32EncodeOptions,
  checkCase,
  type Layout,
  textLength,
  writeText,
} from './write.ts';

function encodeInto(layout: Layout, bytes: Uint8Array, out: Uint8Array): number {
  checkRoom(out, textLength(layout, symbolCount(bytes.length)));
  return withArena(() => writeText(layout, arenaSymbols(bytes), out));
}

function decodeInto(layout: Layout, text: Uint8Array, out: Uint8Array): number {
  return readData(layout.checksum, text, layout, ({ start, symbols }) => {
    checkPadding(symbols, 5, 8, start, NOT_BYTES);
    const count = byteCount(symbols.length);
    checkRoom(out, count);
    regroup(symbols, 5, 8, out.subarray(0, count));
    return count;
  });
}

/** The codec of one prefix. */
export function createCodec(layout: Layout): Codec<Bech32EncodeOptions> {
  const overhead = layout.prefix.length + 1 + layout.checksum.length;
  return defineCodec<Bech32EncodeOptions>(
    {
      encodeInto: (bytes, out) => encodeInto(layout, bytes, out),
      decodeInto: (text, out) => decodeInto(layout, text, out),
      maxEncodedLength: (count) => overhead + symbolCount(count),
      maxDecodedLength: (count) => byteCount(Math.max(0, count - overhead)),
      checkByteCount: (count) => textLength(layout, symbolCount(count)),
      checkCharCount: (count) => checkTextLength(count, layout.limit),
    },
    (options) => {
      const given = checkOptions(options, ['limit', 'case']);
      const upper = given.case === undefined ? layout.upper : checkCase(given.case);
      return createCodec({ ...layout, upper, limit: checkLimit(given.limit, layout.limit) });
    },
  );
}
