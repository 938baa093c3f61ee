import { expect } from 'vitest';
import { charset } from '../../src/text/charsets.ts';
import {
  labelToName,
  normalizeEncoding,
  percentEncodeAfterEncoding,
  TextDecoder,
  TextEncoder,
} from '../../src/text/encoding.ts';
import { conformance, fromHex, onEveryBackend, toHex, vectors } from '../support/index.ts';
import { orUndefined, SINGLE_BYTE } from './support.ts';

const grid = (pointer, base) => [base + Math.floor(pointer / 94), base + (pointer % 94)];
const split = (pointer, row, gap) => [
  0x81 + Math.floor(pointer / row),
  (pointer % row) + (pointer % row < 0x3f ? 0x40 : gap),
];
const four = (p) => [
  0x81 + Math.floor(p / 12600),
  0x30 + (Math.floor(p / 1260) % 10),
  0x81 + (Math.floor(p / 10) % 126),
  0x30 + (p % 10),
];
const inGrid = (pointer) => pointer < 8836;

/** Each encoding with an index, the bytes of a pointer, and the pointers that its encoder may choose. */
const LAYOUTS = [
  ...SINGLE_BYTE.filter((name) => name !== 'x-user-defined').map((name) => [
    name,
    name.replace(/-i$/, ''),
    (p) => [0x80 + p],
  ]),
  ['euc-kr', 'euc-kr', (p) => [0x81 + Math.floor(p / 190), 0x41 + (p % 190)]],
  ['gb18030', 'gb18030', (p) => split(p, 190, 0x41)],
  ['gbk', 'gb18030', (p) => split(p, 190, 0x41)],
  ['big5', 'big5', (p) => split(p, 157, 0x62), (p) => p >= 5024],
  ['euc-jp', 'jis0208', (p) => inGrid(p) && grid(p, 0xa1), inGrid],
  ['euc-jp', 'jis0212', (p) => [0x8f, ...grid(p, 0xa1)], () => false],
  [
    'iso-2022-jp',
    'jis0208',
    (p) => inGrid(p) && [0x1b, 0x24, 0x42, ...grid(p, 0x21), 0x1b, 0x28, 0x42],
    inGrid,
  ],
  [
    'shift_jis',
    'jis0208',
    (p) => split(p, 188, 0x41).map((byte, i) => (i === 0 && byte > 0x9f ? byte + 0x40 : byte)),
    (p) => p < 8272 || p > 8835,
  ],
];

const BIG5_COMBINING = { 1133: 'Ê\u0304', 1135: 'Ê\u030c', 1164: 'ê\u0304', 1166: 'ê\u030c' };
const BIG5_LAST = [0x2550, 0x255e, 0x2561, 0x256a, 0x5341, 0x5345];

function expectedText(name, pointer, point) {
  if (name === 'big5' && pointer in BIG5_COMBINING) return BIG5_COMBINING[pointer];
  if (name === 'shift_jis' && pointer >= 8836 && pointer <= 10715)
    return String.fromCharCode(0xe000 + pointer - 8836);
  return point === null ? undefined : String.fromCodePoint(point);
}

conformance('knows every label, in any case and among ASCII white space', () => {
  const encodings = vectors('whatwg/encodings.json').flatMap((group) => group.encodings);
  expect(encodings.flatMap(({ labels }) => labels)).toHaveLength(228);
  for (const { name, labels } of encodings) {
    for (const label of labels.flatMap((plain) => [plain, `\t\n\f\r ${plain.toUpperCase()} `])) {
      expect([labelToName(label), normalizeEncoding(label)]).toEqual([name, name.toLowerCase()]);
      const usable = name === 'replacement' ? undefined : name.toLowerCase();
      expect(orUndefined(() => new TextDecoder(label).encoding)).toBe(usable);
      expect(orUndefined(() => charset(label).name)).toBe(usable);
    }
  }
});

onEveryBackend('the Encoding standard', (backend) => {
  // Single characters take the portable form under `auto`.
  const everyEntry = backend === 'auto' ? [] : LAYOUTS;

  for (const [name, indexName, bytesOf, mayEncode = () => true] of everyEntry) {
    conformance(`${name} converts every entry of ${indexName}`, () => {
      const { fromBytes, toBytes, isValid } = charset(name);
      const wrong = [];
      const chosen = new Map();
      loadIndexes()[indexName].forEach((point, pointer) => {
        if (!bytesOf(pointer)) return;
        const bytes = Uint8Array.from(bytesOf(pointer));
        if ((isValid(bytes) ? fromBytes(bytes) : undefined) !== expectedText(name, pointer, point))
          wrong.push(pointer);
        const takesLast = name === 'big5' && BIG5_LAST.includes(point);
        if (point !== null && mayEncode(pointer) && (takesLast || !chosen.has(point)))
          chosen.set(point, bytes);
      });
      if (name === 'gbk') chosen.set(0x20ac, [0x80]);
      for (const [point, bytes] of chosen) {
        if (toBytes(String.fromCodePoint(point)).join() !== bytes.join())
          wrong.push(`U+${point.toString(16)}`);
      }
      expect(wrong).toEqual([]);
    });
  }

  conformance('gb18030 converts both ends of every range', () => {
    const ranges = loadIndexes()['gb18030-ranges'];
    const { fromBytes, toBytes } = charset('gb18030');
    ranges.forEach(([first, point], i) => {
      const last = { 205: 39419, 206: 1237575 }[i] ?? ranges[i + 1][0] - 1;
      for (const pointer of [first, last]) {
        const text = String.fromCodePoint(point + pointer - first);
        expect(fromBytes(Uint8Array.from(four(pointer)))).toBe(text);
        if (!loadIndexes().gb18030.includes(text.codePointAt(0)))
          expect([...toBytes(text)]).toEqual(four(pointer));
      }
    });
    expect(fromBytes(Uint8Array.from(four(7457)))).toBe('\ue7c7');
    for (const pointer of [39420, 188999, 1237576]) {
      expect(fromBytes(Uint8Array.from(four(pointer)), { lossy: true })).toBe('\ufffd');
    }
  });

  conformance('iso-2022-jp widens every half-width katakana', () => {
    const { toBytes } = charset('iso-2022-jp');
    loadIndexes()['iso-2022-jp-katakana'].forEach((point, i) => {
      expect(toBytes(String.fromCharCode(0xff61 + i))).toEqual(toBytes(String.fromCharCode(point)));
    });
  });

  conformance('decodes every case and sequence of calls', () => {
    const single = vectors('whatwg/decode-cases.json').map((row) => ({ ...row, calls: [row] }));
    for (const row of [...single, ...vectors('whatwg/decode-sequences.json')]) {
      const decoder = new TextDecoder(row.encoding, row);
      for (const call of row.calls) {
        const run = () => decoder.decode(fromHex(call.bytes), call);
        const context = `${row.encoding} ${call.bytes}`;
        if (call.throws) expect(run, context).toThrow(TypeError);
        else expect(run(), context).toEqual(call.expected ?? expect.any(String));
      }
    }
  });

  conformance('encodes every case', () => {
    for (const { input, read, destinationLength, written } of vectors('whatwg/utf8-encode-into.json').cases) {
      const out = new Uint8Array(destinationLength + 2).fill(0x80);
      expect(new TextEncoder().encodeInto(input, out.subarray(1, -1))).toEqual({
        read,
        written: written.length,
      });
      expect([...out]).toEqual([
        0x80,
        ...written,
        ...Array(destinationLength - written.length + 1).fill(0x80),
      ]);
    }
    for (const { input, expected_bytes } of vectors('whatwg/utf8-encoder-surrogates.json').cases) {
      expect(toHex(new TextEncoder().encode(input))).toBe(toHex(expected_bytes));
    }
    for (const { input, output } of vectors('whatwg/percent-encoding.json')) {
      for (const [name, expected] of Object.entries(output)) {
        expect(percentEncodeAfterEncoding(name, input, ' "#\'<>')).toBe(expected);
      }
    }
  });
});

let indexes: object;

function loadIndexes() {
  indexes ??= vectors('whatwg/indexes.json');
  return indexes;
}
