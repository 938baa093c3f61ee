// The key of `hmac` and the seed of `split`.

import { HardbytesError } from '../core/errors.ts';
import { cleanSavedText, detectForm } from '../io/saved-text.ts';
import type { Options } from './command.ts';
import { messageOf } from './failure.ts';
import { gather, pour, readWhole, type Source, tooLong } from './input.ts';
import { openReader } from './reader.ts';
import type { Session } from './session.ts';

const MAX_KEY = 0x10_0000;

export const KEY_OPTIONS: Options = {
  from: { value: 'FORM', help: 'how it is saved: hex (default), any codec, raw or text' },
  lenient: { help: 'accept any case, padding and base64 alphabet' },
};

/** Text is a passphrase or a webhook's secret: its UTF-8 bytes, without the blanks around them. */
function textKey(bytes: Uint8Array): Uint8Array {
  const wide = detectForm(bytes).width > 1;
  const { text } = cleanSavedText(bytes);
  if (wide && text.some((code) => code >= 0x80)) {
    throw new HardbytesError(
      'unsupported',
      'a text key beyond ASCII must be saved as UTF-8: use hardbytes convert',
    );
  }
  return text;
}

async function decodedKey(session: Session, source: Source, form: string): Promise<Uint8Array> {
  let key = session.allocate(0);
  const keep = gather(session, MAX_KEY, tooLong(MAX_KEY, 'check that it is the key'), (bytes) => {
    key = bytes;
  });
  try {
    await pour(session, source, await openReader(session, form, keep, undefined));
  } catch (error) {
    const misread = error instanceof HardbytesError && /^invalid-(character|length)$/.test(error.code);
    if (!misread || session.args.has('from')) throw error;
    throw new HardbytesError(
      error.code,
      `${messageOf(error)}; if it is not hex, pass --from`,
      error.position,
    );
  }
  return key;
}

/** Reads a key in the form that `--from` names. No form is guessed: 32 hex digits are also 32 raw bytes. */
export async function readKey(session: Session, from: Source, noun: string): Promise<Uint8Array> {
  const form = session.args.text('from') ?? 'hex';
  const source = { ...from, question: form === 'raw' || form === 'text' ? noun : `${noun} in ${form}` };
  let key: Uint8Array;
  if (form === 'raw') key = await readWhole(session, source, MAX_KEY);
  else if (form === 'text') key = textKey(await readWhole(session, source, MAX_KEY));
  else key = await decodedKey(session, source, form);
  if (key.length === 0) throw new HardbytesError('invalid-length', 'the input is empty: it needs a key');
  return key;
}
