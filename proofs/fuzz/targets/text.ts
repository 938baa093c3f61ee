import { ByteArray } from '../../../src/bytes/index.ts';
import { type Charset, charset } from '../../../src/text/charsets.ts';
import * as web from '../../../src/text/encoding.ts';
import { ascii, latin1, utf8, utf16be, utf16le } from '../../../src/text/index.ts';
import { concat, cut, foldCase, mutateBytes, mutateText } from '../mutate.ts';
import type { Random } from '../random.ts';
import {
  drain,
  ENCODES_BACK,
  ensure,
  ensureSame,
  errorOf,
  type Target,
  type Trial,
  trial,
  verdict,
} from '../trial.ts';

const UNICODE = [utf8, utf8, utf8, utf16le, utf16be, latin1, ascii];
const MULTI_BYTE = ['shift_jis', 'euc-jp', 'iso-2022-jp', 'euc-kr', 'big5', 'gbk', 'gb18030'];
const SINGLE_BYTE = `ibm866 koi8-r koi8-u macintosh x-mac-cyrillic x-user-defined windows-874 iso-8859-8-i
  ${[2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15, 16].map((part) => `iso-8859-${part}`).join(' ')}
  ${[0, 1, 2, 3, 4, 5, 6, 7, 8].map((page) => `windows-125${page}`).join(' ')}`.split(/\s+/);
/** Runs of code points: ASCII, Latin, Greek to Arabic, punctuation, kana, Han, Hangul, half-width forms, and beyond. */
const SCRIPTS = [
  [0x20, 0x7e],
  [0x20, 0x7e],
  [0, 0xff],
  [0x370, 0x6ff],
  [0x2010, 0x22ff],
  [0x3041, 0x30ff],
  [0x4e00, 0x9fff],
  [0xac00, 0xd7ff],
  [0xfe00, 0xffff],
  [0x1_0000, 0x10_ffff],
];
const LOSSY = { lossy: true };

/** Well-formed text in one to three scripts. */
function prose(random: Random): string {
  const scripts = Array.from({ length: random.int(1, 3) }, () => random.pick(SCRIPTS));
  const length = random.size();
  const points = Array.from({ length: Math.min(length, 301) }, () => {
    const [low, high] = random.pick(scripts);
    return String.fromCodePoint(random.int(low, high));
  });
  return points.join('').repeat(Math.floor(length / 301)) + points.slice(0, length % 301).join('');
}

function anyLegacy(random: Random): Charset {
  return charset(random.pick(random.oneIn(3) ? SINGLE_BYTE : MULTI_BYTE));
}

function damagedBytes(random: Random, set: Charset): Uint8Array {
  if (random.oneIn(10)) return random.bytes(random.size());
  const sound = set.toBytes(prose(random), LOSSY);
  return random.oneIn(4) ? sound : mutateBytes(random, sound);
}

function decoding(random: Random, set: Charset): Trial {
  const bytes = damagedBytes(random, set);
  const pieces = cut(random, bytes);
  const streamed = (options?: typeof LOSSY): string => {
    const decoder = set.decoder(options);
    return pieces.map((piece) => decoder.write(piece)).join('') + decoder.end();
  };
  const lossy = set.fromBytes(bytes, LOSSY);
  function checkOthers(expected: unknown): void {
    ensureSame(verdict(streamed), expected, 'a stream agrees with fromBytes');
    ensureSame(set.isValid(bytes), typeof expected === 'string', 'isValid agrees with fromBytes');
    ensureSame([set.fromBytes(bytes, LOSSY), streamed(LOSSY)], [lossy, lossy], 'lossy forms agree');
    if (set === utf8) ensureSame(lossy, Buffer.from(bytes).toString(), 'UTF-8 agrees with Node');
  }
  return trial({
    inputs: [bytes, ...pieces],
    setting: set.name,
    run: () => set.fromBytes(bytes),
    accepted(text) {
      checkOthers(text);
      ensureSame(lossy, text, 'valid input loses nothing');
      // The Encoding standard gives the multi-byte charsets second spellings, and characters that are only read.
      if (!MULTI_BYTE.includes(set.name)) ensureSame(set.toBytes(text), bytes, ENCODES_BACK);
    },
    refused(error) {
      checkOthers(errorOf(error));
      ensure((error.position ?? 0) < bytes.length && lossy.includes('\ufffd'), 'a problem lies in the input');
    },
  });
}

function encoding(random: Random): Trial {
  const set = random.oneIn(2) ? random.pick(UNICODE) : anyLegacy(random);
  const fitting = set.fromBytes(set.toBytes(prose(random), LOSSY), LOSSY);
  const text = random.oneIn(3) ? fitting : mutateText(random, fitting);
  const options = random.options({ lossy: [true] });
  const pieces = cut(random, text);
  function streamed(): Uint8Array {
    const encoder = set.encoder(options);
    return concat([...pieces.map((piece) => encoder.write(piece)), encoder.end()]);
  }
  return trial({
    inputs: [text],
    setting: [set.name, options, pieces],
    run: () => set.toBytes(text, options),
    accepted(bytes) {
      ensureSame(streamed(), bytes, 'a stream agrees with toBytes');
      const out = new Uint8Array(set.byteLength(text, options));
      ensureSame([set.toBytesInto(text, out, options), out], [bytes.length, bytes], 'toBytesInto agrees');
      const again = set.fromBytes(bytes);
      if (!options.lossy && !MULTI_BYTE.includes(set.name)) ensureSame(again, text, ENCODES_BACK);
    },
    refused(error) {
      ensureSame(verdict(streamed), errorOf(error), 'a stream agrees with toBytes');
      ensureSame(
        verdict(() => set.byteLength(text, options)),
        errorOf(error),
        'byteLength agrees',
      );
    },
  });
}

/** The WHATWG classes throw what their standard says, and nothing else. */
function orStandardError<T>(kind: ErrorConstructor, fn: () => T): T | undefined {
  try {
    return fn();
  } catch (error) {
    if (error instanceof kind) return undefined;
    throw error;
  }
}

function textDecoder(random: Random): Trial {
  const set = random.oneIn(2) ? random.pick([utf8, utf16le, utf16be]) : anyLegacy(random);
  const mark = random.oneIn(4) ? set.toBytes('\ufeff', LOSSY) : new Uint8Array(0);
  const bytes = concat([mark, damagedBytes(random, set)]);
  const pieces = cut(random, bytes);
  const options = random.options({ fatal: [true], ignoreBOM: [true] });
  return trial({
    inputs: [bytes, ...pieces],
    setting: [set.name, options],
    run() {
      const decoder = new web.TextDecoder(set.name, options);
      const whole = orStandardError(TypeError, () => decoder.decode(bytes));
      const streamed = orStandardError(
        TypeError,
        () => pieces.map((piece) => decoder.decode(piece, { stream: true })).join('') + decoder.decode(),
      );
      ensureSame(streamed, whole, 'a stream agrees with one call');
      web.legacyHookDecode(bytes, set.name);
      // The charset's own refusal stands for the TypeError, so that it is counted as one.
      const text = set.fromBytes(bytes, { lossy: whole !== undefined });
      const dropsMark = !options.ignoreBOM && set.name.startsWith('utf');
      ensureSame(
        whole,
        dropsMark ? text.replace(/^\ufeff/, '') : text,
        'TextDecoder agrees with the charset',
      );
      ensure(!options.fatal || set.isValid(bytes), 'a fatal decoder refuses bad input');
      return whole;
    },
  });
}

function labels(random: Random): Trial {
  const sound = random.pick([...MULTI_BYTE, ...SINGLE_BYTE, 'utf-8', 'utf-16', 'latin1', 'iso-2022-kr']);
  const label = random.oneIn(4) ? ` ${sound.toUpperCase()}\n` : mutateText(random, sound);
  const ofDecoder = (): string | undefined =>
    orStandardError(RangeError, () => new web.TextDecoder(label).encoding);
  return trial({
    inputs: [label],
    run: () => charset(label).name,
    accepted(name) {
      ensureSame([ofDecoder(), web.normalizeEncoding(label)], [name, name], 'every reader of labels agrees');
      ensure(/^[\t\n\f\r ]*[\w.:-]+[\t\n\f\r ]*$/.test(label), 'a label is ASCII between ASCII blanks');
    },
    refused: () => ensureSame(ofDecoder(), undefined, 'every reader of labels agrees'),
  });
}

function literals(random: Random): Trial {
  const [prefix, digits] = random.pick([
    ['0x', '0123456789abcdefABCDEF'],
    ['0b', '01'],
    ['0o', '01234567'],
    ['', '01'],
  ]);
  const sound = prefix + random.text(random.size(2000), digits).replace(/\B(?=1)/, random.pick(['', '_']));
  const text = random.oneIn(3) ? sound : mutateText(random, sound);
  const way = prefix === '' ? random.pick(['fromHex', 'fromBinary']) : 'parse';
  return trial({
    inputs: [text],
    setting: way,
    run() {
      const array = ByteArray[way](text);
      return drain({ expose: () => array.toBytes(), wipe: () => array.wipe() });
    },
    accepted(bytes) {
      const hex = Buffer.from(bytes).toString('hex');
      if (way === 'fromHex') ensureSame(hex, foldCase(text), ENCODES_BACK);
      else if (way === 'fromBinary')
        ensureSame(
          Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join(''),
          text.replaceAll('_', ''),
          ENCODES_BACK,
        );
      else if (/^0[xob]/i.test(text))
        ensureSame(BigInt(`0x${hex}`), BigInt(text.replaceAll('_', '')), 'a literal has its value');
      else ensureSame(utf8.fromBytes(bytes), text, ENCODES_BACK);
    },
  });
}

export const TEXT_TARGETS: Record<string, Target> = {
  'text-unicode': (random) => decoding(random, random.pick(UNICODE)),
  'text-legacy': (random) => decoding(random, anyLegacy(random)),
  'text-encode': encoding,
  'text-decoder': textDecoder,
  'text-label': labels,
  'byte-array': literals,
};
