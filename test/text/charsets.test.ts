import { runInNewContext } from 'node:vm';
import iconv from 'iconv-lite';
import { describe, expect, it, vi } from 'vitest';
import { heap } from '../../src/engine/window.ts';
import { charset } from '../../src/text/charsets.ts';
import { largeWorkspace, workspace } from '../../src/text/convert/workspace.ts';
import { ascii, latin1, utf8, utf16be, utf16le } from '../../src/text/index.ts';
import { expectError, fromHex, onEveryBackend, toHex } from '../support/index.ts';
import { LOSSY } from './support.ts';

const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);

onEveryBackend('hardbytes/text', () => {
  it('keeps a BOM and places errors', () => {
    expect(utf8.fromBytes(fromHex('efbbbf41'))).toBe('\ufeffA');
    expect(utf8.fromBytes(utf8.toBytes('\ufeff'.repeat(400)))).toBe('\ufeff'.repeat(400));
    expect(utf16le.fromBytes(fromHex('fffe4100'))).toBe('\ufeffA');
    expect(toHex(utf16be.toBytes('\ufeffA'))).toBe('feff0041');
    expectError(() => utf8.fromBytes(fromHex('4180')), 'invalid-character', 1);
    expectError(() => utf16le.fromBytes(fromHex('410042')), 'invalid-character', 2);
    expectError(() => ascii.fromBytes(fromHex('4180')), 'invalid-character', 1);
  });

  it('replaces only when asked', () => {
    expect(toHex(utf8.toBytes('\ud800a', LOSSY))).toBe('efbfbd61');
    expect(toHex(utf16be.toBytes('\udc00\ud800', LOSSY))).toBe('fffdfffd');
    expect(toHex(latin1.toBytes('é€😀', LOSSY))).toBe('e93f3f');
    expect(ascii.fromBytes(fromHex('4180'), LOSSY)).toBe('A\ufffd');
    expectError(() => utf8.toBytes('\ud800', { lossy: false }), 'invalid-character', 0);
  });

  it('has a true Latin-1 and never cuts a unit to its low byte', () => {
    const text = String.fromCharCode(...EVERY_BYTE);
    expect(latin1.fromBytes(EVERY_BYTE)).toBe(text);
    expect(latin1.toBytes(text)).toEqual(EVERY_BYTE);
    for (const count of [1, 100]) {
      expectError(() => latin1.toBytes(`${'a'.repeat(count)}\u0161`), 'invalid-character', count);
      expectError(() => ascii.toBytes(`${'a'.repeat(count)}é`), 'invalid-character', count);
    }
  });

  it('reads short Latin-1 at every length, and wipes the workspace each time', () => {
    for (let length = 0; length <= 70; length++) {
      const bytes = EVERY_BYTE.subarray(100, 100 + length);
      for (const options of [undefined, LOSSY]) {
        expect(latin1.fromBytes(bytes, options)).toBe(String.fromCharCode(...bytes));
        expect(workspace(false).bytes.subarray(0, 200).some(Boolean)).toBe(false);
      }
    }
  });

  it('copies long Latin-1 text into a plain array of its own', () => {
    for (const [{ toBytes }, form] of [
      [utf8, 'utf8'],
      [latin1, 'latin1'],
      [utf16le, 'utf16le'],
    ]) {
      for (const text of ['a'.repeat(65), 'a'.repeat(9001), `${'a'.repeat(9001)}é`]) {
        const bytes = toBytes(text);
        expect([bytes.constructor, toHex(bytes.buffer)]).toEqual([
          Uint8Array,
          toHex(Buffer.from(text, form)),
        ]);
      }
    }
  });

  it('converts 16-bit units', () => {
    for (const { toUnits, fromUnits } of [utf16le, utf16be]) {
      expect(toUnits('a😀')).toEqual(Uint16Array.of(0x61, 0xd83d, 0xde00));
      expect(toUnits('\ud800', LOSSY)).toEqual(Uint16Array.of(0xfffd));
      expect(fromUnits(Uint16Array.of(0, 0x61, 0xd83d, 0xde00).subarray(1))).toBe('a😀');
      expect(fromUnits(Uint16Array.of(0xdc00), LOSSY)).toBe('\ufffd');
      expectError(() => toUnits('ab\ud800'), 'invalid-character', 2);
      expectError(() => fromUnits(Uint16Array.of(1, 2, 0xd800)), 'invalid-character', 2);
      for (const bad of [new Uint8Array(2), [1], null, 'a'])
        expectError(() => fromUnits(bad), 'invalid-argument');
    }
  });

  it('leaves `out` as it was when it fails, however late', () => {
    const out = new Uint8Array(300_000);
    for (const count of [5, 100_000]) {
      expectError(() => utf8.toBytesInto(`${'é'.repeat(count)}\ud800`, out), 'invalid-character', count);
      expectError(
        () => utf8.toBytesInto('é'.repeat(count), out.subarray(0, 2 * count - 1)),
        'output-too-small',
      );
    }
    expect(out.some(Boolean)).toBe(false);
  });

  it('wipes the workspace that long input shares', () => {
    const long = utf8.toBytes('日本語'.repeat(30_000));
    const { bytes } = largeWorkspace(4 * long.length);
    expect(utf8.fromBytes(long)).toHaveLength(90_000);
    expectError(() => utf8.fromBytes(long.subarray(0, -1)), 'invalid-character', long.length - 3);
    expect([largeWorkspace(1).bytes === bytes, bytes.some(Boolean)]).toEqual([true, false]);
  });

  it('leaves no copy of a password, and its check finds one that is planted', () => {
    const password = 'pässword for the vault, '.repeat(8);
    const holdsCopy = () =>
      [heap, workspace(false).bytes].some((memory) =>
        ['utf8', 'utf16le'].some((form) => Buffer.from(memory.buffer).includes('for the vault', 0, form)),
      );
    const out = new Uint8Array(1000);
    const slice = vi.spyOn(String.prototype, 'slice');
    const count = utf8.toBytesInto(password, out);
    const sliced = slice.mock.contexts.includes(password);
    slice.mockRestore();
    expectError(() => utf8.toBytesInto(`${password}\ud800`, out), 'invalid-character');
    for (const { isValid } of [utf8, ascii, utf16le]) isValid(out.subarray(0, count));
    expect([sliced, holdsCopy()]).toEqual([false, false]);
    workspace(false).bytes.set(out);
    expect(holdsCopy()).toBe(true);
    workspace(false).bytes.fill(0);
  });
});

describe('arguments', () => {
  it('takes bytes of any realm and refuses all else', () => {
    expect(utf8.fromBytes(runInNewContext('Uint8Array.of(65)'))).toBe('A');
    for (const call of [
      () => utf8.fromBytes('A'),
      () => utf8.isValid([65]),
      () => utf8.toBytes(65),
      () => utf8.toBytes('A', { loose: true }),
      () => utf8.byteLength('A', { lossy: 1 }),
      () => utf8.toBytesInto('A', []),
      () => utf8.decoder().write(),
      () => utf8.encoder().write(fromHex('41')),
      () => charset(1252),
      () => charset('latin1', { mapping: 'iso' }),
    ]) {
      expectError(call, 'invalid-argument');
    }
  });

  it('puts no input in an error or in the state of RegExp', () => {
    const text = `${'hunter2'.repeat(20)}€`;
    const error = expectError(() => latin1.toBytes(text), 'invalid-character');
    expect(error.stack).not.toContain('hunter2');
    utf8.toBytes(text);
    expect(RegExp.input).not.toBe(text);
  });

  it('refuses a result that no string can hold', () => {
    const zeros = new Uint8Array(2 ** 29);
    for (const { fromBytes } of [latin1, utf8]) expectError(() => fromBytes(zeros), 'too-long');
  });
});

describe('messages', () => {
  it.each([
    [
      'bad bytes',
      () => utf8.fromBytes(fromHex('80')),
      'the input is not valid utf-8: check its encoding, or pass { lossy: true } to replace bad bytes',
    ],
    [
      'a lone surrogate',
      () => utf8.toBytes('\ud800'),
      'the text has a lone surrogate: fix it, or pass { lossy: true } to replace it',
    ],
    [
      'a character that the encoding lacks',
      () => ascii.toBytes('é'),
      'the text has a character that us-ascii lacks: use utf8, or pass { lossy: true } to replace it',
    ],
  ])('name the cause and the fix for %s', (_, convert, message) => {
    expect(convert).toThrow(message);
  });
});

describe('charset', () => {
  it('follows the web by default', () => {
    expect(charset('latin1').fromBytes(fromHex('8092'))).toBe('€’');
    expect(charset(' UTF8 ')).toBe(utf8);
    expect(charset('sjis')).toBe(charset('Shift_JIS'));
    for (const label of ['utf-7', 'iso-2022-kr', '', 'constructor'])
      expectError(() => charset(label), 'unsupported');
  });

  it.each([
    ['latin1', 'iso-8859-1'],
    ['ANSI_X3.4-1968', 'us-ascii'],
    ['latin5', 'iso-8859-9'],
    ['iso885911', 'iso-8859-11'],
  ])('gives the unicode.org form of %s', (label, name) => {
    const found = charset(label, { mapping: 'unicode.org' });
    const text = iconv.decode(Buffer.from(EVERY_BYTE), name);
    expect([found.name, found.fromBytes(EVERY_BYTE, LOSSY)]).toEqual([name, text]);
    expect(found.toBytes(text.replaceAll('\ufffd', ''))).toEqual(
      EVERY_BYTE.filter((byte) => text[byte] !== '\ufffd'),
    );
    expectError(() => found.toBytes('€'), 'invalid-character', 0);
  });

  it('leaves other labels alone under unicode.org', () => {
    for (const label of ['cp1252', 'x-cp1254', 'dos-874', 'big5']) {
      expect(charset(label, { mapping: 'unicode.org' })).toBe(charset(label));
    }
  });
});

describe('streams', () => {
  it('count positions over the whole stream, and stay failed', () => {
    const decoder = charset('shift_jis').decoder();
    expect(decoder.write(fromHex('4193')) + decoder.write(fromHex('fa81'))).toBe('A日');
    expectError(() => decoder.write(fromHex('20')), 'invalid-character', 3);
    expectError(() => decoder.end(), 'invalid-character', 3);

    const encoder = utf8.encoder();
    expect(toHex(encoder.write('a\ud83d')) + toHex(encoder.write('\ude00\ud83d'))).toBe('61f09f9880');
    expectError(() => encoder.end(), 'invalid-character', 3);
  });

  it('keep no view of a chunk, and start again after the end', () => {
    const decoder = utf8.decoder();
    const chunk = Buffer.from('c3', 'hex');
    decoder.write(chunk);
    expect(decoder.end(chunk.fill(0xa9))).toBe('é');
    expectError(() => decoder.end(chunk), 'invalid-character', 0);
  });

  it('hold the shift state of ISO-2022-JP until the end', () => {
    const encoder = charset('iso-2022-jp').encoder();
    expect([encoder.write('日'), encoder.write('本'), encoder.end()].map(toHex)).toEqual([
      '1b2442467c',
      '4b5c',
      '1b2842',
    ]);
    expect(toHex(charset('iso-2022-jp').toBytes('日é', LOSSY))).toBe('1b2442467c1b28423f');
  });
});
