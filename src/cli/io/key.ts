// The key of `hmac` and the seed of `split`.

import { isUtf8 } from 'node:buffer';
import { attempt } from '../../core/attempt.ts';
import { detailOf, HardbytesError } from '../../core/errors.ts';
import { isBlank, isLineEnd } from '../../reader/characters.ts';
import { readText, utf8Room } from '../../reader/password.ts';
import type { Options } from '../arguments.ts';
import { messageOf } from '../failure.ts';
import type { Session } from '../session.ts';
import { type Decoded, openDecoder } from './decode.ts';
import { MAX_WHOLE, readSaved, type Source, tooLong, VARIABLE_OPTION } from './input.ts';

const MAX_KEY = 0x10_0000;

export const KEY_OPTIONS: Options = {
  from: { value: 'FORM', help: 'hex (default), any codec, raw or text' },
  lenient: { help: 'accept any case, padding, unused bits, alphabet' },
  ...VARIABLE_OPTION,
};

/** Text is a passphrase or a webhook's secret: its UTF-8 bytes, without the whitespace around them. */
function textKey(session: Session, file: Uint8Array): Uint8Array {
  const text = readText(file, session.allocate(utf8Room(file)));
  if (!isUtf8(text)) {
    session.warn(
      'not-utf8',
      'the key is not UTF-8, and may be Windows-1252. Its bytes were used as they are, so the same text in UTF-8 ' +
        'is a different key: convert it with hardbytes convert --from windows-1252',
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

function decodedKey(session: Session, decode: (file: Uint8Array) => Decoded, file: Uint8Array): Decoded {
  const result = attempt(() => decode(file));
  if (!result.ok) {
    const { error } = result;
    const misread =
      /^invalid-(character|length)$/.test(error.code) && detailOf(error).advice?.about !== 'variable';
    if (!misread || session.args.has('from')) throw error;
    throw new HardbytesError(
      error.code,
      `${messageOf(error)}; if it is not hex, pass --from`,
      error.position,
    );
  }
  if (result.value.bytes.length > MAX_KEY) throw tooLong(MAX_KEY, 'check that it is the key');
  return result.value;
}

function checkStrength(session: Session, key: Uint8Array, form: string): void {
  if (key.length === 0) throw new HardbytesError('invalid-length', 'the input is empty: it needs a key');
  // `echo "$UNSET" > key` leaves a line end, and HMAC pads its key with zeros, so these are as good as no key.
  const blank = form === 'raw' && key.every(isBlank);
  if (blank || key.reduce((bits, byte) => bits | byte, 0) === 0) {
    session.warn(
      'empty-key',
      `the key is all ${blank ? 'whitespace' : 'zeros'}, so anyone can guess it: check its source`,
    );
  }
}

/** A key as it was saved. */
export interface KeyFile {
  readonly file: Uint8Array;
  /** Reads it in the form that `--from` names. No form is guessed: 32 hex digits are also 32 raw bytes. */
  read(): Decoded;
}

export async function readKeyFile(session: Session, from: Source, noun: string): Promise<KeyFile> {
  const form = session.args.text('from') ?? 'hex';
  const isEncoded = form !== 'raw' && form !== 'text';
  const decode = isEncoded ? await openDecoder(session, { name: form, isKey: true }) : undefined;
  const source = { ...from, question: isEncoded ? `${noun} in ${form}` : noun, lines: form === 'bip39' };
  const file = await readSaved(session, source, isEncoded ? MAX_WHOLE : MAX_KEY);
  return {
    file,
    read(): Decoded {
      const key = decode
        ? decodedKey(session, decode, file)
        : { bytes: form === 'raw' ? file : textKey(session, file) };
      checkStrength(session, key.bytes, form);
      return key;
    },
  };
}
