// Saved text to bytes, with no string on the way.

import { isAscii } from 'node:buffer';
import { incrementalDecoder, isStreamable } from '../codecs/incremental.ts';
import { placeWithWhitespace, stripWhitespace } from '../codecs/layout.ts';
import { attempt } from '../core/attempt.ts';
import type { Codec } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { isBlank, isQuote, LINE_FEED, SPACE } from '../reader/characters.ts';
import { checkEnd, detectForm, type TextForm, UTF8, wholeLength } from '../reader/encoding.ts';
import { holdsSeveralKeys, startOf, trim, unquote } from '../reader/layout.ts';
import { toUtf8, utf8Room } from '../reader/password.ts';
import { foldInPlace, type Place, placeOf, toPlain } from '../reader/plain.ts';
import { bech32Maker, isBech32, plainCodec, withAny } from './codecs.ts';
import { labelled } from './failure.ts';
import { gather, MAX_WHOLE, PIECE, pour, readSaved, type Sink, type Source, tooLong } from './input.ts';
import { checkSource, type Label } from './label.ts';
import { blankHeader, plainOf } from './page.ts';
import type { Session } from './session.ts';
import { writeAll } from './writer.ts';

export interface Decoded {
  /** In the session's memory. */
  readonly bytes: Uint8Array;
  readonly label?: Label;
}

/** A codec as the command line names it. */
export interface Reading {
  readonly name: string;
  /** The prefix that the text must have. */
  readonly prefix?: string | undefined;
  /** The text is to hold one key, so several get a warning. */
  readonly isKey?: boolean;
}

type Decode = (text: Uint8Array) => Decoded;

const LENIENT = { case: 'any', padding: 'optional', alphabet: 'any', spareBits: 'ignore' };
/** The bytes of a character that the end of a piece can cut off. */
const MOST_CARRIED = 3;

function decodeWith(session: Session, codec: Codec, text: Uint8Array): Uint8Array {
  const out = session.allocate(codec.maxDecodedLength(text.length));
  return out.subarray(0, codec.decodeInto(text, out));
}

/** The same error, at the place that `find` gives for its position. */
function located(error: unknown, find: (position: number) => Place): unknown {
  if (!(error instanceof HardbytesError) || error.position === undefined) return error;
  const { line, column, offset } = find(error.position);
  return labelled(error, `line ${line}, column ${column}`, offset);
}

/** One long key may be wrapped so that it looks the same, which is why this only warns. */
function warnOfSeveralKeys(session: Session, decode: Decode, text: Uint8Array, length: number): void {
  const sizeOf = (line: Uint8Array): number | undefined => {
    const key = attempt(() => decode(line));
    return key.ok ? key.value.bytes.length : undefined;
  };
  const words = session.allocate(text.length);
  for (let at = 0; at < text.length; at++) words[at] = isBlank(text[at]) ? LINE_FEED : text[at];
  if (!holdsSeveralKeys(words, sizeOf)) return;
  session.warn(
    'several-keys',
    `the input looks like several keys, which were joined into one of ${length} bytes: ` +
      'give one key, or write a long one without a break',
  );
}

/** Decodes a whole file. `decode` gets its text without comments, quotes and blanks. */
function decodeFile(session: Session, decode: Decode, file: Uint8Array, isKey: boolean): Decoded {
  const plain = plainOf(session, file);
  blankHeader(plain);
  const text = unquote(plain);
  const bare = session.allocate(text.length);
  let decoded: Decoded;
  try {
    decoded = decode(bare.subarray(0, stripWhitespace(text, bare)));
  } catch (error) {
    throw located(error, (index) => placeOf(file, startOf(text, plain) + placeWithWhitespace(text, index)));
  }
  checkSource(session, decoded.label);
  if (isKey) warnOfSeveralKeys(session, decode, text, decoded.bytes.length);
  return decoded;
}

/** Seed words go to their codec with their lines and numbers, which tell their order. */
function decodeWords(session: Session, codec: Codec, file: Uint8Array): Decoded {
  const form = detectForm(file);
  checkEnd(file, form);
  const text = toUtf8(file, session.allocate(utf8Room(file, form)), form);
  try {
    return { bytes: decodeWith(session, codec, text), label: { format: 'bip39' } };
  } catch (error) {
    throw located(error, (offset) =>
      placeOf(file, toPlain(text.subarray(0, offset), session.allocate(offset), UTF8).length),
    );
  }
}

function streamingSink(session: Session, codec: Codec, form: TextForm, next: Sink): Sink {
  const decoder = session.own(incrementalDecoder(codec.with({ whitespace: 'ignore' } as never)));
  const work = session.allocate(PIECE + MOST_CARRIED);
  let held = 0;
  let first = true;

  function step(run: () => Uint8Array): Uint8Array {
    try {
      return run();
    } catch (error) {
      if (!(error instanceof HardbytesError) || error.position === undefined) throw error;
      throw labelled(error, `byte offset ${error.position * form.width}`, error.position * form.width);
    }
  }

  return {
    write(piece: Uint8Array): void {
      const last = piece.length < PIECE;
      work.set(piece, held);
      const all = work.subarray(0, held + piece.length);
      if (last) checkEnd(all, form);
      const whole = all.subarray(0, last ? all.length : wholeLength(all, form));
      const units = form.width === 1 && isAscii(whole) ? whole : foldInPlace(whole, form);
      if (first) blankHeader(units);
      first = false;
      // Of the blanks, the decoder does not know the Ctrl-Z at the end of a DOS file.
      if (last && isBlank(units[units.length - 1] ?? 0)) units[units.length - 1] = SPACE;
      for (let at = 0; at < units.length; at += PIECE) {
        next.write(step(() => decoder.push(units.subarray(at, at + PIECE))));
      }
      held = all.length - whole.length;
      work.copyWithin(0, whole.length, all.length);
    },
    end: () => writeAll(next, step(decoder.finish)),
  };
}

/** Whether the text that starts with `piece` opens with a quote, which only its end can explain. */
function opensQuote(session: Session, piece: Uint8Array): boolean {
  const plain = plainOf(session, piece);
  blankHeader(plain);
  return isQuote(trim(plain)[0]);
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
    // The prefix is taken from the text, to keep its case.
    const label = { format: name, prefix: String.fromCharCode(...text.subarray(0, found.length)) };
    return { bytes, label };
  };
}

async function wifDecoder(session: Session): Promise<Decode> {
  const { wif } = await import('../codecs/wif.ts');
  return (text) => {
    const { privateKey, version, compressed } = wif.decode(text);
    return { bytes: session.own(privateKey), label: { format: 'wif', version, compressed } };
  };
}

async function readingCodec({ args }: Session, { name, prefix }: Reading): Promise<Codec> {
  return withAny(await plainCodec(name), {
    limit: args.integer('limit', 1),
    prefix: prefix ?? (name === 'hex' ? '0x' : name === 'binary' ? '0b' : undefined),
    ...(args.has('lenient') && LENIENT),
  });
}

/** What reads a whole file. Throws `invalid-argument` for an unknown codec, before any input is asked for. */
export async function openDecoder(
  session: Session,
  reading: Reading,
): Promise<(file: Uint8Array) => Decoded> {
  const { name, prefix, isKey = false } = reading;
  let decode: Decode;
  if (isBech32(name)) decode = await bech32Decoder(session, name, prefix);
  else if (name === 'wif') decode = await wifDecoder(session);
  else {
    const codec = await readingCodec(session, reading);
    if (name === 'bip39') return (file) => decodeWords(session, codec, file);
    decode = (text) => ({ bytes: decodeWith(session, codec, text) });
  }
  return (file) => decodeFile(session, decode, file, isKey);
}

/** Decodes `source` into the sink that `open` gives for its label. A long text streams, if its codec can. */
export async function pourDecoded(
  session: Session,
  source: Source,
  reading: Reading,
  open: (label: Label | undefined) => Promise<Sink>,
): Promise<void> {
  const { name } = reading;
  const decode = await openDecoder(session, reading);
  const codec = isBech32(name) || name === 'wif' ? undefined : await readingCodec(session, reading);
  if (codec === undefined || !isStreamable(codec) || session.args.has('variable')) {
    const { bytes, label } = decode(await readSaved(session, source));
    return writeAll(await open(label), bytes);
  }
  const next = await open(undefined);
  const refusal = tooLong(MAX_WHOLE, 'remove the quotes around it, so that it can stream');
  const choose = (first: Uint8Array): Sink =>
    first.length < PIECE || opensQuote(session, first)
      ? gather(session, MAX_WHOLE, refusal, (file) => writeAll(next, decode(file).bytes))
      : streamingSink(session, codec, detectForm(first), next);
  let sink: Sink | undefined;
  await pour(session, source, {
    write(piece: Uint8Array): void {
      sink ??= choose(piece);
      sink.write(piece);
    },
    end: () => sink?.end(),
  });
}
