import * as library from 'hardbytes';
import { decodeIntoAsync, encodeIntoAsync } from 'hardbytes/parallel';
import { describe, expect, it } from 'vitest';
import { MiB, onEveryBuiltBackend, outcome, same, shared, sharedBytes } from './support.ts';

const { base16, base32, base32crockford, base58, base58xmr, base64, binary, createCodec, hex } = library;

const EXPORTS = { ...library };
const NAMES = `hex base16 binary base32 base32nopad base32hex base32hexnopad base32crockford
  base64 base64nopad base64url base64urlnopad base58xmr`.split(/\s+/);
const CROCKFORD = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const CODECS = {
  ...Object.fromEntries(NAMES.map((name) => [name, EXPORTS[name]])),
  'hex in upper case, with a prefix': hex.with({ case: 'upper', prefix: '0x' }),
  'base16 in lower case': base16.with({ case: 'lower' }),
  'binary with a prefix': binary.with({ prefix: '0b' }),
  'base32 in any case': base32.with({ case: 'lower' }).with({ case: 'any', padding: 'optional' }),
  'base64 in any alphabet': base64.with({ alphabet: 'any' }),
  octal: createCodec('76543210', { pad: '~' }),
  'four letters in any case': createCodec('ACgt').with({ case: 'any' }),
  "Crockford's alphabet without aliases": createCodec(CROCKFORD).with({ case: 'any' }),
};

const FILL = 0xa5;
const source = sharedBytes(MiB, 1, 1);
const [textSpace, outSpace] = [shared(2 * MiB, 3), shared(MiB, 5)];
const reference = new Uint8Array(2 * MiB);

/** Bytes whose text is just long enough for the workers. */
const bytesFor = (codec, extra = 1) => source.subarray(0, codec.maxDecodedLength(MiB + 88) + extra);
const textFor = (codec, extra) => textSpace.subarray(0, codec.encodeInto(bytesFor(codec, extra), textSpace));

/** Decodes both ways into `room` bytes, and gives the outcome on which they agree. */
async function expectSameVerdict(codec, text, room = MiB) {
  const out = outSpace.fill(FILL).subarray(0, room);
  const expected = await outcome(() => codec.decodeInto(text, reference.subarray(0, room)));
  expect(await outcome(() => decodeIntoAsync(codec, text, out))).toEqual(expected);
  if (typeof expected === 'number') {
    expect(same(out.subarray(0, expected), reference.subarray(0, expected))).toBe(true);
    expect(outSpace[expected]).toBe(FILL);
  } else {
    let left = 0;
    for (let at = 0; at < MiB; at++) if (outSpace[at] !== 0 && outSpace[at] !== FILL) left++;
    expect(left).toBe(0);
  }
  return expected;
}

/** The verdict on `text` with `chars` written at `at`. */
async function expectSameWith(codec, text, at, chars, room) {
  const kept = text.slice(at, at + chars.length);
  text.set(Buffer.from(chars, 'latin1'), at);
  const verdict = await expectSameVerdict(codec, text, room);
  text.set(kept, at);
  return verdict;
}

async function expectRoundTrip(codec, bytes) {
  const length = codec.encodeInto(bytes, reference);
  expect(await encodeIntoAsync(codec, bytes, textSpace.fill(FILL))).toBe(length);
  const text = textSpace.subarray(0, length);
  expect([same(text, reference.subarray(0, length)), textSpace[length]]).toEqual([true, FILL]);
  expect(await expectSameVerdict(codec, text, bytes.length)).toBe(bytes.length);
}

onEveryBuiltBackend('encodeIntoAsync and decodeIntoAsync', (backend) => {
  const names = backend === 'auto' ? Object.keys(CODECS) : ['hex', 'base64', 'octal'];
  it.each(names)('agree with %s', async (name) => {
    for (const bytes of [source.subarray(0, 0), source.subarray(0, 100), bytesFor(CODECS[name])])
      await expectRoundTrip(CODECS[name], bytes);
  });
});

it('reads base32 of every length when spare bits are ignored', async () => {
  const codec = library.base32nopad.with({ spareBits: 'ignore' });
  for (const extra of [1, 2, 3, 6]) {
    const text = textSpace.subarray(0, MiB + extra).fill(0x37);
    expect(await expectSameVerdict(codec, text), `${extra} more`).toBe(Math.floor((text.length * 5) / 8));
  }
});

it('names the cause of a refusal as the synchronous call does', async () => {
  const text = textFor(base64);
  expect((await expectSameWith(base64, text, 0, 'data:')).message).toContain('data: scheme');
  expect((await expectSameWith(base64, text, 500_000, '_')).message).toContain('base64url');
});

it('handles a last block of every length', async () => {
  for (let extra = 0; extra < 5; extra++) await expectRoundTrip(base32, bytesFor(base32, extra));
});

it('reads on the workers just the spellings that the codec reads', async () => {
  for (const [codec, chars, accepted] of [
    [hex, 'aF', true],
    [base16, 'a', false],
    [CODECS['base16 in lower case'], 'A', false],
    [base32crockford, 'oIl', true],
    [CODECS["Crockford's alphabet without aliases"], 'O', false],
    [CODECS['base32 in any case'], 'aA', true],
    [CODECS['four letters in any case'], 'acGT', true],
    [CODECS['base64 in any alphabet'], '-_+/', true],
    [base64, '-', false],
  ]) {
    expect(typeof (await expectSameWith(codec, textFor(codec), 1000, chars)) === 'number').toBe(accepted);
  }
});

describe('bad text gets the synchronous error, and leaves nothing', () => {
  it('at the edges of pieces', async () => {
    const text = textFor(base64);
    for (const at of [0, 0xfffc, 0xfffe, 0xffff, 0x1_0000, MiB - 2, text.length - 6, text.length - 5]) {
      for (const chars of ['\xff', '=', 'A=', '==']) {
        expect(await expectSameWith(base64, text, at, chars)).toHaveProperty('position');
      }
    }
  });

  it('for the first of many errors', async () => {
    expect(await expectSameVerdict(hex, textFor(hex).fill(0x20, 0x1_ffff))).toMatchObject({
      position: 0x1_ffff,
    });
  });

  it.each(['hex', 'base32', 'base64', 'base64nopad', 'base58xmr'])(
    'at the end of %s, with any room',
    async (name) => {
      const codec = CODECS[name];
      const [text, { length }] = [textFor(codec), bytesFor(codec)];
      const codes = new Set();
      for (const room of [10, length - 1, length]) {
        codes.add((await expectSameVerdict(codec, text, room)).code);
        codes.add((await expectSameVerdict(codec, text.subarray(0, -1), room)).code);
        for (const chars of ['!', 'B==']) await expectSameWith(codec, text, text.length - 3, chars, room);
      }
      expect(codes).toContain('output-too-small');
    },
  );

  it('after a prefix, or without one', async () => {
    const codec = hex.with({ prefix: '0x' });
    const text = textFor(codec);
    expect(await expectSameWith(codec, text, 70_001, 'x')).toMatchObject({ position: 70_001 });
    expect(await expectSameVerdict(codec, text.subarray(2))).toBe(bytesFor(codec).length);
  });

  it('for a Monero block that is too large', async () => {
    const verdict = await expectSameWith(base58xmr, textFor(base58xmr), 220_000, 'zz');
    expect(verdict).toMatchObject({ code: 'out-of-range', position: 220_000 });
  });
});

describe.each([
  ['encodeIntoAsync', encodeIntoAsync],
  ['decodeIntoAsync', decodeIntoAsync],
])('%s refuses', (_, call) => {
  const input = shared(8).fill(0x30);
  const refusal = (pattern) => ({ code: 'invalid-argument', message: expect.stringMatching(pattern) });

  it('what cannot be split, however short', async () => {
    for (const codec of [
      base58,
      library.base58check,
      library.bech32.codec('a'),
      createCodec('012'),
      { ...hex },
    ])
      await expect(call(codec, input, outSpace)).rejects.toMatchObject(refusal(/only a block codec/));
    for (const options of [{ wrap: 64 }, { whitespace: 'ignore' }, { alphabet: 'either' }])
      await expect(call(base64.with(options), input, outSpace)).rejects.toMatchObject(
        refusal(/cannot be split/),
      );
    await expect(call('hex', input, outSpace)).rejects.toMatchObject(refusal(/must be a codec/));
  });

  it('memory that is not shared, overlap and too little room', async () => {
    for (const arrays of [
      [input.slice(), outSpace],
      ['00', outSpace],
      [input, reference],
    ])
      await expect(call(hex, ...arrays)).rejects.toMatchObject(refusal(/SharedArrayBuffer/));
    const alias = new Uint8Array(structuredClone(outSpace.buffer), outSpace.byteOffset);
    for (const out of [outSpace, alias])
      await expect(call(hex, outSpace.subarray(0, 8), out)).rejects.toMatchObject(refusal(/overlaps/));
    await expect(call(hex, input, shared(3))).rejects.toMatchObject({ code: 'output-too-small' });
  });
});

it('runs concurrent calls, of which one fails alone', async () => {
  const codecs = [hex, base32, base64, CODECS.octal];
  const texts = codecs.map((codec) => shared(codec.maxEncodedLength(bytesFor(codec).length)));
  await Promise.all(codecs.map((codec, i) => encodeIntoAsync(codec, bytesFor(codec), texts[i])));
  texts[1][500_000] = 0;
  const results = await Promise.all(
    codecs.map((codec, i) => {
      const out = shared(bytesFor(codec).length);
      return outcome(() => decodeIntoAsync(codec, texts[i], out).then(() => same(out, bytesFor(codec))));
    }),
  );
  expect(results).toMatchObject([true, { position: 500_000 }, true, true]);
});
