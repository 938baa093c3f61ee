// Saved text to bytes, with no string on the way.

import { incrementalDecoder, isStreamable } from '../codecs/incremental.ts';
import { placeWithWhitespace, stripWhitespace } from '../codecs/layout.ts';
import type { Codec } from '../core/codec.ts';
import { relocated } from '../core/errors.ts';
import { bech32Maker, isBech32, plainCodec, withAny } from './codecs.ts';
import { gather, MAX_WHOLE, PIECE, type Sink, tooLong } from './input.ts';
import { SavedText } from './saved.ts';
import type { Session } from './session.ts';
import { writeAll } from './writer.ts';

/** Reads text that has no whitespace into the session's memory. */
type Decode = (text: Uint8Array) => Uint8Array;

const LENIENT = { case: 'any', padding: 'optional', alphabet: 'any' };

function decodeWith(session: Session, codec: Codec, text: Uint8Array): Uint8Array {
  const out = session.allocate(codec.maxDecodedLength(text.length));
  return out.subarray(0, codec.decodeInto(text, out));
}

function wholeSink(session: Session, decode: Decode, next: Sink): Sink {
  return gather(session, MAX_WHOLE, tooLong(MAX_WHOLE, 'check the codec and the file'), (bytes) => {
    const saved = new SavedText();
    const units = saved.clean(bytes, true);
    const bare = session.allocate(units.length);
    let decoded: Uint8Array;
    try {
      decoded = decode(bare.subarray(0, stripWhitespace(units, bare)));
    } catch (error) {
      throw saved.locate(relocated(error, (index) => placeWithWhitespace(units, index)));
    }
    writeAll(next, decoded);
  });
}

/** How many bytes at the end of a piece may start a blank that the next piece completes. None in wide text. */
function unfinishedBlank(piece: Uint8Array): number {
  if (piece.subarray(-4).includes(0)) return 0;
  return piece[piece.length - 1] >= 0xc2 ? 1 : piece[piece.length - 2] >= 0xe0 ? 2 : 0;
}

function streamingSink(session: Session, codec: Codec, next: Sink): Sink {
  const decoder = session.own(incrementalDecoder(codec));
  const saved = new SavedText();
  const work = session.allocate(PIECE + 2);
  let held = 0;

  function located(step: () => Uint8Array): Uint8Array {
    try {
      return step();
    } catch (error) {
      throw saved.locate(error);
    }
  }

  return {
    write(piece: Uint8Array): void {
      const last = piece.length < PIECE;
      const kept = last ? 0 : unfinishedBlank(piece);
      work.set(piece, held);
      const units = saved.clean(work.subarray(0, held + piece.length - kept), last);
      for (let at = 0; at < units.length; at += PIECE) {
        next.write(located(() => decoder.push(units.subarray(at, at + PIECE))));
      }
      work.set(piece.subarray(piece.length - kept));
      held = kept;
    },
    end: () => writeAll(next, located(decoder.finish)),
  };
}

async function bech32Decoder(
  session: Session,
  name: 'bech32' | 'bech32m',
  prefix: string | undefined,
): Promise<Decode> {
  const make = await bech32Maker(name);
  const { readPrefix } = await import('../bech32/stages.ts');
  const limit = session.args.integer('limit', 1);
  const expected = prefix === undefined ? undefined : make(prefix);
  return (text) => {
    const codec = expected ?? make(readPrefix(text, { limit: Number.POSITIVE_INFINITY }));
    return decodeWith(session, withAny(codec, { limit }), text);
  };
}

/** A sink for text in the codec called `name`, in pieces as `pour` cuts them. Its bytes go to `next`. */
export async function openReader(
  session: Session,
  name: string,
  next: Sink,
  expected: string | undefined,
): Promise<Sink> {
  const { args } = session;
  const limit = args.integer('limit', 1);
  if (isBech32(name)) return wholeSink(session, await bech32Decoder(session, name, expected), next);
  if (name === 'wif') {
    const { wif } = await import('../codecs/wif.ts');
    return wholeSink(session, (text) => session.own(wif.decode(text).privateKey), next);
  }
  const prefix = expected ?? (name === 'hex' ? '0x' : name === 'binary' ? '0b' : undefined);
  const codec = withAny(await plainCodec(name), { limit, prefix, ...(args.has('lenient') && LENIENT) });
  if (isStreamable(codec)) return streamingSink(session, codec.with({ whitespace: 'ignore' }), next);
  return wholeSink(session, (text) => decodeWith(session, codec, text), next);
}
