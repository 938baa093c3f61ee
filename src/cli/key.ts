// The key of `hmac` and the seed of `split`.

import { isUtf8 } from 'node:buffer';
import { stripWhitespace } from '../codecs/layout.ts';
import { attempt } from '../core/attempt.ts';
import { HardbytesError } from '../core/errors.ts';
import { cleanSavedText, countBlanks, detectForm } from '../io/saved-text.ts';
import type { Options } from './command.ts';
import { messageOf } from './failure.ts';
import { readWhole, type Source, tooLong } from './input.ts';
import { type Decode, type Decoded, decodeSaved, openDecoder } from './reader.ts';
import { isLineEnd, SPACE } from './saved.ts';
import type { Session } from './session.ts';

const MAX_KEY = 0x10_0000;
/** No usual width of wrapped text (60, 64 or 76 columns of base64, 60 of hex) gives lines of these sizes alone. */
const KEY_SIZES: readonly number[] = [16, 20, 24, 28, 32, 64];
const MOST_KEYS = 256;

export const KEY_OPTIONS: Options = {
  from: { value: 'FORM', help: 'how it is saved: hex (default), any codec, raw or text' },
  lenient: { help: 'accept any case, padding and base64 alphabet' },
};

/** Text is a passphrase or a webhook's secret: its UTF-8 bytes, without the blanks around them. */
function textKey(session: Session, bytes: Uint8Array): Uint8Array {
  const wide = detectForm(bytes).width > 1;
  const { text } = cleanSavedText(bytes);
  if (wide && text.some((code) => code >= 0x80)) {
    throw new HardbytesError(
      'unsupported',
      'a text key beyond ASCII must be saved as UTF-8: use hardbytes convert',
    );
  }
  if (!isUtf8(text)) {
    session.warn(
      'not-utf8',
      'the key is not UTF-8, and may be Windows-1252. Its bytes were used as they are, so the same text in UTF-8 ' +
        'is another key: convert it with hardbytes convert --from windows-1252',
    );
  }
  if (text.some(isLineEnd)) {
    session.warn(
      'several-keys',
      'the key has several lines, and all were used as one key, with their line ends',
    );
  }
  return text;
}

/** The parts of `units` between separators, up to `MOST_KEYS`, without their blanks. */
function partsOf(session: Session, units: Uint8Array, separates: (code: number) => boolean): Uint8Array[] {
  const bare = session.allocate(units.length);
  const parts: Uint8Array[] = [];
  for (let start = 0, end = 0; start < units.length && parts.length < MOST_KEYS; start = ++end) {
    while (end < units.length && !separates(units[end])) end++;
    const room = bare.subarray(start, end);
    const length = stripWhitespace(units.subarray(start, end), room);
    if (length > 0) parts.push(room.subarray(0, length));
  }
  return parts;
}

/** Whether each line, or each word, is a key by itself. One long key may be wrapped so, which is why this only warns. */
function holdsSeveralKeys(session: Session, decode: Decode, units: Uint8Array): boolean {
  return [isLineEnd, (code: number): boolean => code <= SPACE].some((separates) => {
    const parts = partsOf(session, units, separates);
    if (parts.length < 2) return false;
    const sizes = parts
      .map((part) => attempt(() => decode(part)))
      .map((key) => (key.ok ? key.value.bytes.length : 0));
    return (
      sizes.every((size) => KEY_SIZES.includes(size)) ||
      sizes.every((size) => size === sizes[0] && size >= 16)
    );
  });
}

async function decodedKey(session: Session, source: Source, form: string): Promise<Decoded> {
  const decode = await openDecoder(session, form);
  const file = await readWhole(session, source);
  const result = attempt(() => decodeSaved(session, decode, file));
  if (!result.ok) {
    const { error } = result;
    if (!/^invalid-(character|length)$/.test(error.code) || session.args.has('from')) throw error;
    throw new HardbytesError(
      error.code,
      `${messageOf(error)}; if it is not hex, pass --from`,
      error.position,
    );
  }
  const { bytes, units } = result.value;
  if (bytes.length > MAX_KEY) throw tooLong(MAX_KEY, 'check that it is the key');
  if (holdsSeveralKeys(session, decode, units)) {
    session.warn(
      'several-keys',
      `the input looks like several keys, which were joined into one of ${bytes.length} bytes: ` +
        'give one key, or put a long one on one line',
    );
  }
  return result.value;
}

/** Reads a key in the form that `--from` names. No form is guessed: 32 hex digits are also 32 raw bytes. */
export async function readKey(session: Session, from: Source, noun: string): Promise<Decoded> {
  const form = session.args.text('from') ?? 'hex';
  const source = { ...from, question: form === 'raw' || form === 'text' ? noun : `${noun} in ${form}` };
  let key: Decoded;
  if (form === 'raw') key = { bytes: await readWhole(session, source, MAX_KEY) };
  else if (form === 'text') key = { bytes: textKey(session, await readWhole(session, source, MAX_KEY)) };
  else key = await decodedKey(session, source, form);
  const { bytes } = key;
  if (bytes.length === 0) throw new HardbytesError('invalid-length', 'the input is empty: it needs a key');
  // `echo "$UNSET" > key` leaves a line end, and HMAC pads its key with zeros, so these are as good as no key.
  const blank = form === 'raw' && countBlanks(bytes, 'start') === bytes.length;
  if (blank || bytes.reduce((bits, byte) => bits | byte, 0) === 0) {
    session.warn(
      'empty-key',
      `the key is all ${blank ? 'blanks' : 'zeros'}, so anyone can guess it: check its source`,
    );
  }
  return key;
}
