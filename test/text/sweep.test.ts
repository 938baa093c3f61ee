// Lengths, offsets, and errors at the edges of blocks and windows.

import { isUtf8 } from 'node:buffer';
import { TextDecoder as Oracle } from '@exodus/bytes/encoding.js';
import { expect, it } from 'vitest';
import { charset } from '../../src/text/charsets.ts';
import { largeWorkspace, MAX_REUSED, workspace } from '../../src/text/convert/workspace.ts';
import { utf8 } from '../../src/text/index.ts';
import { onEveryBackend, seededBytes } from '../support/index.ts';
import { dice, join, LOSSY, orPosition } from './support.ts';

/** An encoding, characters of each of its widths, and bytes that are never valid at a boundary. */
const SAMPLES = [
  ['utf-8', 'a', [0x80]],
  ['utf-8', 'a é', [0xc0, 0x80]],
  ['utf-8', 'a\0é߿ࠀ日\uffff', [0xed, 0xa0, 0x80]],
  ['utf-8', 'aé日😀\u{10ffff}\u{10000}', [0xf0, 0x9f, 0x98, 0x41]],
  ['utf-16le', 'aé日😀Ü', [0x00, 0xdc]],
  ['utf-16be', 'aé日😀Ø', [0xd8, 0x00, 0x00, 0x41]],
  ['windows-1253', 'ab\0Ω€', [0xff]],
  ['shift_jis', 'ab\0ｶ日本表', [0x81, 0x20]],
  ['euc-jp', 'abｶ日本', [0x8f, 0xa1, 0x20]],
  ['iso-2022-jp', 'ab¥日本', [0x80]],
  ['euc-kr', 'a 한글똠', [0xff]],
  ['big5', 'ab中文𠕇', [0x80]],
  ['gb18030', 'ab中文€한😀', [0x81, 0x30, 0x20]],
  ['gbk', 'ab中文€', [0xff]],
];

function textOf(alphabet, count, seed) {
  const characters = [...alphabet];
  const roll = dice(seed);
  return Array.from({ length: count }, () => characters[roll(characters.length)]).join('');
}

const same = (a, b) => Buffer.compare(a, b) === 0;
const isClean = ({ bytes }) => same(bytes, new Uint8Array(bytes.length));
const spareIsClean = () => isClean(workspace(false)) && isClean(largeWorkspace(0));

onEveryBackend('sweeps', () => {
  it.each(SAMPLES)('%s: %j at every length and offset, with an error at each', (name, alphabet, bad) => {
    const { toBytes, toBytesInto, fromBytes, isValid } = charset(name);
    const oracle = new Oracle(name, { ignoreBOM: true });
    const wrong = [];
    for (let count = 0; count <= 300; count++) {
      const text = textOf(alphabet, count, count);
      const bytes = toBytes(text);
      const offset = count % 17;
      const out = new Uint8Array(offset + bytes.length + 1).fill(0xaa);
      const placed = out.subarray(offset, offset + toBytesInto(text, out.subarray(offset)));
      const broken = join([bytes, Uint8Array.from(bad), toBytes(textOf(alphabet, count % 40, 1))]);
      const checks = [
        oracle.decode(bytes) === text && bytes.buffer.byteLength === bytes.length,
        same(placed, bytes) && out.at(-1) === 0xaa,
        fromBytes(placed) === text && isValid(placed),
        orPosition(() => fromBytes(broken)) === bytes.length && !isValid(broken),
        fromBytes(broken, LOSSY) === oracle.decode(broken),
        fromBytes(bytes.subarray(0, -1), LOSSY) === oracle.decode(bytes.subarray(0, -1)),
        orPosition(() => toBytes(`${text}\udc00${text}`)) === text.length,
        orPosition(() => toBytes(`${text}\ud800`)) === text.length,
      ];
      if (checks.includes(false)) wrong.push([count, checks.indexOf(false)]);
    }
    expect(wrong).toEqual([]);
    expect(spareIsClean()).toBe(true);
  });

  it.each(SAMPLES)('%s: %j across windows', (name, alphabet, bad) => {
    const { toBytes, fromBytes, byteLength, isValid } = charset(name);
    const body = textOf(alphabet, 1009, 7).repeat(100);
    for (const text of [0, 1, 2, 3].map((shift) => 'a'.repeat(shift) + body)) {
      const bytes = toBytes(text);
      expect(byteLength(text)).toBe(bytes.length);
      expect(new Oracle(name).decode(bytes) === text && fromBytes(bytes) === text && isValid(bytes)).toBe(
        true,
      );
      expect(orPosition(() => fromBytes(join([bytes, Uint8Array.from(bad)])))).toBe(bytes.length);
      expect(orPosition(() => toBytes(`${text}\udc00`))).toBe(text.length);
    }
    const noise = seededBytes(130_001);
    expect(fromBytes(noise, LOSSY) === new Oracle(name, { ignoreBOM: true }).decode(noise)).toBe(true);
    expect(spareIsClean()).toBe(true);
  });

  it('replaces a pair with one byte in a long text', () => {
    expect(
      same(charset('koi8-r').toBytes('a😀'.repeat(50_000), LOSSY), Buffer.from('a?'.repeat(50_000))),
    ).toBe(true);
  });

  it('encodes a text that is too long to gather', () => {
    const text = 'aé日😀'.repeat(MAX_REUSED / 12);
    expect(same(utf8.toBytes(text), Buffer.from(text))).toBe(true);
    expect(orPosition(() => utf8.toBytes(`${text}\ud800`))).toBe(text.length);
  });

  it.each(['a', 'é', '日'])('converts one odd thing at each place in a run of %s', (filler) => {
    const texts = ['é', '日', '😀', '\ud83d', '\ude00', '\ud83d😀', '😀\ude00', '\ude00\ud83d'];
    const problems = [[0xf0], [0xf5], [0xf0, 0x9f], [0xf0, 0x9f, 0x98], [0x80]];
    const wrong = [];
    for (let count = 0; count <= 270; count++) {
      const [head, tail] = [filler.repeat(count), filler.repeat(count % 3 ? 140 : 0)];
      for (const text of texts.map((odd) => head + odd + tail)) {
        const bytes = Buffer.from(text);
        if (!same(utf8.toBytes(text, LOSSY), bytes) || utf8.fromBytes(bytes) !== text.toWellFormed())
          wrong.push([count, text.length]);
      }
      // At some counts, the second error is the last thing that the portable form reads before the kernel goes on.
      for (const problem of problems) {
        const bytes = join([[0xff], head, problem, `é😀${tail}`].map((part) => Buffer.from(part)));
        if (utf8.fromBytes(bytes, LOSSY) !== Buffer.from(bytes).toString()) wrong.push([count, problem]);
      }
    }
    expect(wrong).toEqual([]);
  });

  it('converts every code point in UTF-8', () => {
    const planes = Array.from({ length: 0x110 }, (_, page) =>
      String.fromCodePoint(...Array.from({ length: 0x1000 }, (_, i) => page * 0x1000 + i)),
    );
    const text = planes
      .join('')
      .replace(/[\ud7ff].{2048}/su, '\ud7ff')
      .toWellFormed();
    expect(same(utf8.toBytes(text), Buffer.from(text))).toBe(true);
    expect(utf8.fromBytes(Buffer.from(text)) === text).toBe(true);
  });

  it('judges every first two bytes of UTF-8, at the edge of a block', () => {
    const bytes = new Uint8Array(20);
    const wrong = [];
    for (let pair = 0x7f00; pair <= 0xffff; pair++) {
      const lead = pair >> 8;
      const at = 13 + (pair % 3);
      bytes.fill(0x41).set([lead, pair, lead >= 0xe0 ? 0x80 : 0x41, lead >= 0xf0 ? 0xbf : 0x41], at);
      const text = utf8.fromBytes(bytes, LOSSY);
      if (utf8.isValid(bytes) !== isUtf8(bytes) || text !== Buffer.from(bytes).toString()) wrong.push(pair);
    }
    expect(wrong).toEqual([]);
  });

  it('validates a sequence that is cut at the edge of a window', () => {
    for (let length = 0x8000 - 4; length <= 0x8000 + 4; length++) {
      const bytes = Buffer.from(`${'a'.repeat(length - 4)}😀`);
      expect([utf8.isValid(bytes), utf8.isValid(bytes.subarray(0, -1))]).toEqual([true, false]);
    }
  });
});
