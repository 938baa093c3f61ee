// The key of `hmac` and the seed of `split`.

import { isUtf8 } from 'node:buffer';
import { attempt } from '../core/attempt.ts';
import { HardbytesError } from '../core/errors.ts';
import { isBlank, isLineEnd } from '../reader/characters.ts';
import { readText, utf8Room } from '../reader/password.ts';
import type { Options } from './command.ts';
import { messageOf } from './failure.ts';
import { readSaved, type Source, tooLong } from './input.ts';
import { type Decoded, openDecoder } from './reader.ts';
import type { Session } from './session.ts';

const MAX_KEY = 0x10_0000;

export const KEY_OPTIONS: Options = {
  from: { value: 'FORM', help: 'how it is saved: hex (default), any codec, raw or text' },
  lenient: { help: 'accept any case, padding, spare bits and base64 alphabet' },
};

/** Text is a passphrase or a webhook's secret: its UTF-8 bytes, without the blanks around them. */
function textKey(session: Session, file: Uint8Array): Uint8Array {
  const text = readText(file, session.allocate(utf8Room(file)));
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

async function decodedKey(session: Session, source: Source, name: string): Promise<Decoded> {
  const decode = await openDecoder(session, { name, isKey: true });
  const file = await readSaved(session, source);
  const result = attempt(() => decode(file));
  if (!result.ok) {
    const { error } = result;
    if (!/^invalid-(character|length)$/.test(error.code) || session.args.has('from')) throw error;
    throw new HardbytesError(
      error.code,
      `${messageOf(error)}; if it is not hex, pass --from`,
      error.position,
    );
  }
  if (result.value.bytes.length > MAX_KEY) throw tooLong(MAX_KEY, 'check that it is the key');
  return result.value;
}

/** Reads a key in the form that `--from` names. No form is guessed: 32 hex digits are also 32 raw bytes. */
export async function readKey(session: Session, from: Source, noun: string): Promise<Decoded> {
  const form = session.args.text('from') ?? 'hex';
  const source = { ...from, question: form === 'raw' || form === 'text' ? noun : `${noun} in ${form}` };
  let key: Decoded;
  if (form === 'raw') key = { bytes: await readSaved(session, source, MAX_KEY) };
  else if (form === 'text') key = { bytes: textKey(session, await readSaved(session, source, MAX_KEY)) };
  else key = await decodedKey(session, source, form);
  const { bytes } = key;
  if (bytes.length === 0) throw new HardbytesError('invalid-length', 'the input is empty: it needs a key');
  // `echo "$UNSET" > key` leaves a line end, and HMAC pads its key with zeros, so these are as good as no key.
  const blank = form === 'raw' && bytes.every(isBlank);
  if (blank || bytes.reduce((bits, byte) => bits | byte, 0) === 0) {
    session.warn(
      'empty-key',
      `the key is all ${blank ? 'blanks' : 'zeros'}, so anyone can guess it: check its source`,
    );
  }
  return key;
}
