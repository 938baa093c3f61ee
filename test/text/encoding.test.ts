import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import * as full from '../../src/text/encoding.ts';
import * as browser from '../../src/text/encoding-browser.ts';
import * as lite from '../../src/text/encoding-lite.ts';
import { expectError, fromHex, onEveryBackend, toHex } from '../support/index.ts';
import { MULTI_BYTE } from './support.ts';

async function through(stream, chunks) {
  const output = [];
  for await (const chunk of ReadableStream.from(chunks).pipeThrough(stream)) output.push(chunk);
  return output;
}

describe.each([
  ['full', full],
  ['lite', lite],
])('the %s classes', (_, { TextDecoder, TextEncoder, TextDecoderStream, TextEncoderStream }) => {
  it('drop one BOM wherever the chunks are cut', () => {
    const bytes = fromHex('efbbbf41efbbbf');
    const decoder = new TextDecoder();
    for (let cut = 0; cut <= bytes.length; cut++) {
      expect(
        decoder.decode(bytes.subarray(0, cut), { stream: true }) + decoder.decode(bytes.subarray(cut)),
      ).toBe('A\ufeff');
    }
  });

  it('take any buffer or view, and a detached one as empty', () => {
    const { buffer } = fromHex('00004142');
    const shared = new SharedArrayBuffer(2);
    new Uint8Array(shared).set([0x41, 0x42]);
    const inputs = [
      new DataView(buffer, 2),
      new Uint16Array(buffer, 2),
      shared,
      runInNewContext('Uint8Array.of(65, 66).buffer'),
    ];
    for (const input of inputs) expect(new TextDecoder().decode(input, null)).toBe('AB');
    const gone = new Uint8Array(buffer);
    structuredClone(buffer, { transfer: [buffer] });
    for (const input of [gone, buffer, inputs[0], undefined])
      expect(new TextDecoder().decode(input)).toBe('');
  });

  it('throw what the standard says', () => {
    for (const label of ['nope', 'replacement', null, '\xa0utf-8', '\u212aoi8-r']) {
      expect(() => new TextDecoder(label)).toThrow(RangeError);
    }
    for (const call of [
      () => new TextDecoder('utf-8', 1),
      () => new TextDecoder().decode('A'),
      () => new TextDecoder().decode(null),
      () => new TextDecoder().decode({ byteLength: 1 }),
      () => new TextDecoder('utf-8', { fatal: true }).decode(fromHex('80')),
      () => new TextEncoder().encode(Symbol()),
      () => new TextEncoder().encodeInto('A', new Uint16Array(1)),
      () => TextDecoder.prototype.encoding,
    ]) {
      expect(call).toThrow(TypeError);
    }
  });

  it('have the shape of the interfaces', () => {
    for (const made of [TextDecoder, TextEncoder, TextDecoderStream, TextEncoderStream]) {
      expect(Object.prototype.toString.call(new made())).toBe(`[object ${made.name}]`);
      expect(Object.keys(made.prototype).sort()).toEqual(Object.keys(globalThis[made.name].prototype).sort());
      expect([made.length, new made().encoding]).toEqual([0, 'utf-8']);
    }
    expect(new TextDecoderStream('l2', { fatal: 1 })).toMatchObject({
      encoding: 'iso-8859-2',
      fatal: true,
      ignoreBOM: false,
    });
    expect([new TextEncoder().encode(), new TextEncoder().encode(1)].map(toHex)).toEqual(['', '31']);
  });

  it('stream', async () => {
    expect(await through(new TextDecoderStream(), ['e6', '97a5', '', 'e6'].map(fromHex))).toEqual([
      '日',
      '\ufffd',
    ]);
    expect(
      (await through(new TextEncoderStream(), ['\ud83d', '', '\ude00', 1, '\ud83d'])).map(toHex),
    ).toEqual(['f09f9880', '31', 'efbfbd']);
    await expect(through(new TextDecoderStream('utf-8', { fatal: true }), [fromHex('e6')])).rejects.toThrow(
      TypeError,
    );
    await expect(through(new TextDecoderStream(), [undefined])).rejects.toThrow(TypeError);
  });
});

onEveryBackend('encodeInto', () => {
  it('writes the whole characters that fit, at every size', () => {
    const text = 'aé日😀\ud800 plain '.repeat(12);
    for (let size = 0; size < 260; size++) {
      const out = new Uint8Array(size);
      let fits = '';
      for (const character of text) {
        if (Buffer.byteLength(fits + character) > size) break;
        fits += character;
      }
      expect(new full.TextEncoder().encodeInto(text, out)).toEqual({
        read: fits.length,
        written: Buffer.byteLength(fits),
      });
      expect(toHex(out)).toBe(toHex(Buffer.from(fits)).padEnd(2 * size, '0'));
    }
  });
});

describe.each([
  ['full', full],
  ['lite', lite],
  ['browser', browser],
])('the %s hooks', (_, hooks) => {
  it('are all there', () => {
    expect(Object.keys(hooks).sort()).toEqual(Object.keys(full).sort());
  });

  it('let a BOM overrule the fallback', () => {
    expect(['efbbbf', 'fffe', 'feff', 'efbb', ''].map((hex) => hooks.getBOMEncoding(fromHex(hex)))).toEqual([
      'utf-8',
      'utf-16le',
      'utf-16be',
      null,
      null,
    ]);
    expect(hooks.legacyHookDecode(fromHex('feff0041feff'), 'big5')).toBe('A\ufeff');
    expect(hooks.legacyHookDecode(fromHex('c1'), 'KOI8-R')).toBe('а');
    expect(hooks.legacyHookDecode(fromHex('80').buffer)).toBe('\ufffd');
    expect(['4142', ''].map((hex) => hooks.legacyHookDecode(fromHex(hex), 'hz-gb-2312'))).toEqual([
      '\ufffd',
      '',
    ]);
    expectError(() => hooks.legacyHookDecode(fromHex('41'), 'nope'), 'unsupported');
    expectError(() => hooks.getBOMEncoding('A'), 'invalid-argument');
  });

  it('convert isomorphically', () => {
    expect(hooks.isomorphicDecode(new DataView(fromHex('0080ff').buffer))).toBe('\0\x80\xff');
    expect(toHex(hooks.isomorphicEncode('\0\x80\xff'))).toBe('0080ff');
    expectError(() => hooks.isomorphicEncode('a\u0100'), 'invalid-character', 1);
  });

  it('percent-encode', () => {
    expect(hooks.percentEncodeAfterEncoding('latin1', 'a é😀\ud800&', '&', true)).toBe(
      'a+%E9%26%23128512%3B%26%2365533%3B%26',
    );
    for (const label of ['utf-16', 'replacement'])
      expect(hooks.percentEncodeAfterEncoding(label, 'é', '')).toBe('%C3%A9');
    expectError(() => hooks.percentEncodeAfterEncoding('nope', 'a', ''), 'unsupported');
    expectError(() => hooks.percentEncodeAfterEncoding('utf-8', 'a', 'é'), 'invalid-argument');
  });
});

it.each(MULTI_BYTE)('lite says what to import for %s, even beside the full one', (name) => {
  expect(new full.TextDecoder(name).encoding).toBe(name);
  expect(() => new lite.TextDecoder(name)).toThrow("import 'hardbytes/encoding'");
  expect(expectError(() => lite.legacyHookDecode(fromHex('41'), name), 'unsupported').message).toContain(
    'hardbytes/encoding',
  );
  expectError(() => lite.percentEncodeAfterEncoding(name, 'a', ''), 'unsupported');
});
