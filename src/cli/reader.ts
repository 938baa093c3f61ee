// Saved text to bytes, with no string on the way.

import { incrementalDecoder, isStreamable } from '../codecs/incremental.ts';
import { placeWithWhitespace, stripWhitespace } from '../codecs/layout.ts';
import type { Codec } from '../core/codec.ts';
import { relocated } from '../core/errors.ts';
import { bech32Maker, isBech32, plainCodec, withAny } from './codecs.ts';
import { PIECE, pour, readWhole, type Sink, type Source } from './input.ts';
import { checkSource, type Label } from './label.ts';
import { SavedText } from './saved.ts';
import type { Session } from './session.ts';
import { writeAll } from './writer.ts';

export interface Decoded {
  readonly bytes: Uint8Array;
  readonly label?: Label;
}

/** Reads text that has no whitespace into the session's memory. */
export type Decode = (text: Uint8Array) => Decoded;

const LENIENT = { case: 'any', padding: 'optional', alphabet: 'any' };

function decodeWith(session: Session, codec: Codec, text: Uint8Array): Uint8Array {
  const out = session.allocate(codec.maxDecodedLength(text.length));
  return out.subarray(0, codec.decodeInto(text, out));
}

/** Decodes all of a saved text, which it overwrites. `units` is the text as it was read, with its blanks. */
export function decodeSaved(
  session: Session,
  decode: Decode,
  file: Uint8Array,
): Decoded & { units: Uint8Array } {
  const saved = new SavedText();
  const units = saved.clean(file, true);
  const bare = session.allocate(units.length);
  try {
    const decoded = decode(bare.subarray(0, stripWhitespace(units, bare)));
    checkSource(session, decoded.label);
    return { ...decoded, units };
  } catch (error) {
    throw saved.locate(relocated(error, (index) => placeWithWhitespace(units, index)));
  }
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
    const found = prefix ?? readPrefix(text, { limit: Number.POSITIVE_INFINITY });
    const bytes = decodeWith(session, withAny(expected ?? make(found), { limit }), text);
    // A valid text is all in one case, and so is its prefix.
    return { bytes, label: { format: name, prefix: String.fromCharCode(...text.subarray(0, found.length)) } };
  };
}

async function readingCodec(
  { args }: Session,
  name: string,
  expected: string | undefined,
): Promise<Codec<object>> {
  const prefix = expected ?? (name === 'hex' ? '0x' : name === 'binary' ? '0b' : undefined);
  const limit = args.integer('limit', 1);
  return withAny(await plainCodec(name), { limit, prefix, ...(args.has('lenient') && LENIENT) });
}

/** What reads the codec called `name`. `expected` is the prefix that the text must have. */
export async function openDecoder(session: Session, name: string, expected?: string): Promise<Decode> {
  if (isBech32(name)) return bech32Decoder(session, name, expected);
  if (name === 'wif') {
    const { wif } = await import('../codecs/wif.ts');
    return (text) => {
      const { privateKey, version, compressed } = wif.decode(text);
      return { bytes: session.own(privateKey), label: { format: name, version, compressed } };
    };
  }
  const codec = await readingCodec(session, name, expected);
  return (text) => ({ bytes: decodeWith(session, codec, text) });
}

/** Decodes `source` into the sink that `open` gives for its label: in pieces, if the codec called `name` streams. */
export async function pourDecoded(
  session: Session,
  source: Source,
  { name, prefix }: { readonly name: string; readonly prefix: string | undefined },
  open: (label: Label | undefined) => Promise<Sink>,
): Promise<void> {
  const codec = isBech32(name) || name === 'wif' ? undefined : await readingCodec(session, name, prefix);
  if (codec !== undefined && isStreamable(codec)) {
    const sink = streamingSink(session, codec.with({ whitespace: 'ignore' }), await open(undefined));
    return pour(session, source, sink);
  }
  const decode = await openDecoder(session, name, prefix);
  const { bytes, label } = decodeSaved(session, decode, await readWhole(session, source));
  writeAll(await open(label), bytes);
}
