// Saved text to bytes, with no string on the way.

import { isAscii } from 'node:buffer';
import { placeWithWhitespace, stripWhitespace } from '../../codecs/layout.ts';
import { incrementalDecoder, isStreamable } from '../../codecs/stream.ts';
import { attempt } from '../../core/attempt.ts';
import type { Codec } from '../../core/codec.ts';
import { detailedError, HardbytesError, relocated } from '../../core/errors.ts';
import { fold, isBlank, isLineEnd, isQuote, LINE_FEED, SPACE } from '../../reader/characters.ts';
import {
  characterAt,
  checkEnd,
  detectForm,
  pointOf,
  type TextForm,
  UTF8,
  wholeLength,
} from '../../reader/encoding.ts';
import { undoEscapes } from '../../reader/escapes.ts';
import { holdsSeveralKeys, startOf, trim, trimComments, unquote } from '../../reader/layout.ts';
import { toUtf8, utf8Room } from '../../reader/password.ts';
import { checkDashes, foldInPlace, placeOf, toPlain } from '../../reader/plain.ts';
import { setsVariable } from '../../reader/variable.ts';
import { labelled, located } from '../failure.ts';
import type { Session } from '../session.ts';
import { bech32Maker, isBech32, plainCodec, withAny } from './codecs.ts';
import { writeAll } from './encode.ts';
import { gather, MAX_WHOLE, PIECE, pour, readSaved, type Sink, type Source, tooLong } from './input.ts';
import { checkSource, type Label } from './label.ts';
import { headerEnd, plainBody } from './page.ts';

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
const LARAVEL_LABEL = /* @__PURE__ */ Buffer.from('base64:');

function decodeWith(session: Session, codec: Codec, text: Uint8Array): Uint8Array {
  const out = session.allocate(codec.maxDecodedLength(text.length));
  return out.subarray(0, codec.decodeInto(text, out));
}

function hasDashDigit({ args }: Session, name: string): boolean {
  return name.startsWith(args.has('lenient') ? 'base64' : 'base64url');
}

/** One long key may be wrapped so that it looks the same, which is why this only warns. */
function warnOfSeveralKeys(session: Session, decode: Decode, text: Uint8Array, length: number): void {
  const keySize = (line: Uint8Array): number | undefined => {
    const key = attempt(() => decode(line));
    return key.ok ? key.value.bytes.length : undefined;
  };
  const words = session.allocate(text.length);
  for (let at = 0; at < text.length; at++) words[at] = isBlank(text[at]) ? LINE_FEED : text[at];
  if (!holdsSeveralKeys(words, keySize)) return;
  session.warn(
    'several-keys',
    `the input looks like several keys, which were joined into one of ${length} bytes: ` +
      'give one key, or write a long one without a break',
  );
}

/**
 * The key in `plain`, which is changed, without all that `readSecret` passes over: comment lines around it, quotes,
 * escapes and Laravel's label. A `#` that text follows directly could be a damaged character, so it gets a warning.
 */
function unwrap(plain: Uint8Array, name: string): { text: Uint8Array; doubtful: boolean } {
  const spaced = trimComments(plain, 'spaced');
  const all = trimComments(plain, 'all');
  const doubtful = all.length < spaced.length && !all.some(isLineEnd);
  const text = unquote(undoEscapes(unquote(doubtful ? all : spaced), true));
  const hasLabel = name.startsWith('base64') && LARAVEL_LABEL.every((code, at) => text[at] === code);
  return { text: text.subarray(hasLabel ? LARAVEL_LABEL.length : 0), doubtful };
}

/** Decodes a whole file. `decode` gets its text without whitespace: first as it is, and only then unwrapped. */
function decodeFile(session: Session, decode: Decode, file: Uint8Array, { name, isKey }: Reading): Decoded {
  const plain = plainBody(session, file);
  const bare = session.allocate(plain.length);
  const read = (text: Uint8Array): Decoded => decode(bare.subarray(0, stripWhitespace(text, bare)));
  let text = trim(plain);
  let result = attempt(() => read(text));
  if (!result.ok) {
    const inner = unwrap(plain, name);
    if (inner.text.length > 0 || !inner.doubtful) {
      text = inner.text;
      result = attempt(() => read(text));
    }
    if (inner.doubtful)
      session.warn('comment', 'a line that starts with # and no space was taken for a comment');
  }
  const start = startOf(text, plain);
  if (!result.ok) {
    const { code } = result.error;
    if (setsVariable(text) && !session.args.has('variable')) {
      const advice = { about: 'variable', text: 'name the one to read' };
      throw detailedError(code, { problem: 'the input sets variables, as a .env file does', advice });
    }
    throw located(result.error, (index) => placeOf(file, start + placeWithWhitespace(text, index)));
  }
  if (hasDashDigit(session, name) && !isAscii(file)) {
    checkDashes(
      file,
      detectForm(file),
      placeOf(file, start).offset,
      placeOf(file, start + text.length).offset,
    );
  }
  checkSource(session, result.value.label);
  if (isKey) warnOfSeveralKeys(session, decode, text, result.value.bytes.length);
  return result.value;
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

function streamingSink(session: Session, name: string, codec: Codec, form: TextForm, next: Sink): Sink {
  const decoder = session.own(incrementalDecoder(codec.with({ whitespace: 'ignore' } as never)));
  const work = session.allocate(PIECE + MOST_CARRIED);
  let held = 0;
  let offset = 0;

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
      const start = offset === 0 ? headerEnd(whole, form) : 0;
      const isPlain = form.width === 1 && isAscii(whole);
      if (!isPlain && hasDashDigit(session, name)) {
        try {
          checkDashes(whole, form, start, whole.length);
        } catch (error) {
          throw relocated(error, (at) => offset + at);
        }
      }
      offset += whole.length;
      const units = isPlain ? whole : foldInPlace(whole, form);
      units.fill(SPACE, 0, start / form.width);
      // Of the whitespace, the decoder does not know the Ctrl-Z at the end of a DOS file.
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
function opensQuote(piece: Uint8Array): boolean {
  return isQuote(fold(pointOf(characterAt(piece, headerEnd(piece), detectForm(piece)))));
}

async function bech32Decoder(
  session: Session,
  name: 'bech32' | 'bech32m',
  prefix: string | undefined,
): Promise<Decode> {
  const make = await bech32Maker(name);
  const { readPrefix } = await import('../../bech32/parse-in-steps.ts');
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
  const { wif } = await import('../../codecs/formats/wif.ts');
  return (text) => {
    const { privateKey, version, compressed } = wif.decode(text);
    return { bytes: session.take(privateKey), label: { format: 'wif', version, compressed } };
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
  const { name, prefix } = reading;
  let decode: Decode;
  if (isBech32(name)) decode = await bech32Decoder(session, name, prefix);
  else if (name === 'wif') decode = await wifDecoder(session);
  else {
    const codec = await readingCodec(session, reading);
    if (name === 'bip39') return (file) => decodeWords(session, codec, file);
    decode = (text) => ({ bytes: decodeWith(session, codec, text) });
  }
  return (file) => decodeFile(session, decode, file, reading);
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
    first.length < PIECE || opensQuote(first)
      ? gather(session, MAX_WHOLE, refusal, (file) => writeAll(next, decode(file).bytes))
      : streamingSink(session, name, codec, detectForm(first), next);
  let sink: Sink | undefined;
  await pour(session, source, {
    write(piece: Uint8Array): void {
      sink ??= choose(piece);
      sink.write(piece);
    },
    end: () => sink?.end(),
  });
}
