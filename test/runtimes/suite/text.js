// Checks of the charsets and the WHATWG classes.

import answers from './answers.js';
import { forEach, same, sameBytes, through, throws } from './assert.js';
import { fromHex } from './samples.js';

/** Each size takes another route: plain code, a kernel, a native. */
const REPEATS = [1, 8, 400];

function converts(charset, [prose, encoded]) {
  for (const count of REPEATS) {
    const [text, bytes] = [prose.repeat(count), fromHex(encoded.repeat(count))];
    sameBytes(charset.toBytes(text), bytes);
    same(charset.fromBytes(bytes), text);
    same(charset.byteLength(text), bytes.length);
    throws(() => charset.toBytes(`${text}\ud800`), 'invalid-character', text.length);
  }
}

export const text = {
  unicode({ utf8, utf16le, utf16be }) {
    for (const charset of [utf8, utf16le, utf16be]) converts(charset, answers.prose[charset.name]);
  },
  'strict by default'({ ascii, latin1, utf8, utf16le }) {
    for (const count of [0, 40, 5000]) {
      const after = (end) => fromHex('4141'.repeat(count) + end);
      for (const bad of ['80', 'c080', 'eda080', 'f4908080', 'e282'])
        throws(() => utf8.fromBytes(after(bad)), 'invalid-character', 2 * count);
      throws(() => utf16le.fromBytes(after('00d8')), 'invalid-character', 2 * count);
      throws(() => ascii.fromBytes(after('80')), 'invalid-character', 2 * count);
      throws(() => latin1.toBytes(`${'a'.repeat(count)}š`), 'invalid-character', count);
      same(latin1.fromBytes(after('80')).slice(-1), '\x80');
      same(utf8.fromBytes(after('f09f41'), { lossy: true }).slice(2 * count), '\ufffdA');
      same(
        utf8.toBytes(`${'é'.repeat(count)}\ud800`, { lossy: true }).subarray(2 * count),
        fromHex('efbfbd'),
      );
      same(utf8.fromBytes(fromHex(`efbbbf${'c3a9'.repeat(count)}`)), `\ufeff${'é'.repeat(count)}`);
    }
  },
};

export const charsets = forEach(answers.prose, '', ({ charset }, name, answer) =>
  converts(charset(name), answer),
);

const decodes = (names) => (module) => {
  for (const name of names) {
    const [prose, encoded] = answers.prose[name];
    for (const count of REPEATS)
      same(new module.TextDecoder(name).decode(fromHex(encoded.repeat(count))), prose.repeat(count));
  }
};

const everyEncodingPath = {
  'UTF-8 and single bytes': decodes(['utf-8', 'utf-16be', 'windows-1252', 'koi8-r']),
  'TextEncoder and a cut BOM'({ TextDecoder, TextEncoder }) {
    same(new TextEncoder().encode('é\ud800'), fromHex('c3a9efbfbd'));
    const decoder = new TextDecoder();
    same(decoder.decode(fromHex('ef'), { stream: true }) + decoder.decode(fromHex('bbbf41')), 'A');
    throws(() => new TextDecoder('utf-8', { fatal: true }).decode(fromHex('80')), 'TypeError');
  },
  hooks({ legacyHookDecode, normalizeEncoding, percentEncodeAfterEncoding }) {
    same(normalizeEncoding(' Latin1 '), 'windows-1252');
    same(legacyHookDecode(fromHex('fffe4100'), 'koi8-r'), 'A');
    same(percentEncodeAfterEncoding('windows-1252', '€ ', ' '), '%80%20');
  },
  async streams({ TextDecoderStream }) {
    same((await through(new TextDecoderStream(), [fromHex('e282'), fromHex('ac')])).join(''), '€');
  },
};

export const encoding = {
  ...everyEncodingPath,
  'multi-byte': decodes(['shift_jis', 'euc-jp', 'euc-kr', 'big5', 'gb18030']),
};

export const encodingLite = {
  ...everyEncodingPath,
  'no multi-byte': ({ TextDecoder }) => throws(() => new TextDecoder('shift_jis'), 'RangeError'),
};
