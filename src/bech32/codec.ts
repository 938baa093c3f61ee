import { defineCodec } from '../codecs/define.ts';
import { ownStep } from '../codecs/step.ts';
import { checkLimit, checkOptions, checkRoom } from '../core/arguments.ts';
import type { Codec } from '../core/codec.ts';
import { bytesToText, laneFor } from './lane.ts';
import { checkTextLength } from './read.ts';
import { byteCount, symbolCount } from './symbols.ts';
import { type Bech32EncodeOptions, checkCase, type Layout, textLength } from './write.ts';

function encodeInto(layout: Layout, bytes: Uint8Array, out: Uint8Array): number {
  const length = textLength(layout, symbolCount(bytes.length));
  checkRoom(out, length);
  laneFor(layout.checksum, length).writeInto(layout, bytes, out, length);
  return length;
}

/** The codec of one prefix. */
export function createCodec(layout: Layout): Codec<Bech32EncodeOptions> {
  const { checksum } = layout;
  const overhead = layout.prefix.length + 1 + checksum.length;
  const codec = defineCodec<Bech32EncodeOptions>(
    {
      encodeInto: (bytes, out) => encodeInto(layout, bytes, out),
      decodeInto: (text, out) => laneFor(checksum, text.length).readInto(layout, text, out),
      encodeString: (bytes) => bytesToText(layout, bytes),
      decodeString: (text) => laneFor(checksum, text.length).readBytes(checksum, text, layout).bytes,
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
  return ownStep(codec);
}
