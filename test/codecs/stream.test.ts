import fc from 'fast-check';
import { expect, it } from 'vitest';
import {
  base32,
  base58,
  base58check,
  base58xmr,
  base64,
  base64urlnopad,
  binary,
  decodeStream,
  encodeStream,
  hex,
} from '../../src/codecs/index.ts';
import { incrementalDecoder, incrementalEncoder } from '../../src/codecs/stream.ts';
import { ascii, expectError, onEveryBackend, seededBytes, toHex } from '../support/index.ts';
import { verdict } from './all.ts';
import { damaged } from './damage.ts';

const CODECS = Object.entries({
  hex,
  base32,
  base64,
  base64urlnopad,
  base58xmr,
  binary,
  'wrapped base64': base64.with({ wrap: 5, padding: 'optional' }),
  'prefixed hex': hex.with({ prefix: '0x' }),
  'hex with a line end in its prefix': hex.with({ prefix: '0x', wrap: 1 }),
});

function inPieces(coder, input, cuts) {
  const edges = [0, ...cuts.map((cut) => cut % (input.length + 1)).sort((a, b) => a - b), input.length];
  const results = edges.slice(1).map((end, i) => Buffer.from(coder.push(input.subarray(edges[i], end))));
  return Buffer.concat([...results, coder.finish()]);
}

async function through(stream, chunks) {
  const results = [];
  for await (const chunk of ReadableStream.from(chunks).pipeThrough(stream)) results.push(chunk);
  return Buffer.concat(results);
}

onEveryBackend('streams', () => {
  const cuts = fc.oneof(fc.array(fc.nat(999), { maxLength: 6 }), fc.constant([...Array(200).keys()]));

  it.each(CODECS)('encode as %s does, wherever the input is cut', (_, codec) => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 60, size: 'max' }), cuts, (bytes, at) => {
        expect(inPieces(incrementalEncoder(codec), bytes, at).toString()).toBe(codec.encode(bytes));
      }),
      { numRuns: 40 },
    );
  });

  it.each(CODECS)('decode and fail as %s does, wherever the text is cut', (_, codec) => {
    fc.assert(
      fc.property(damaged(codec).map(ascii), cuts, (text, at) => {
        expect(verdict(() => inPieces(incrementalDecoder(codec), text, at))).toEqual(
          verdict(() => codec.decode(text)),
        );
      }),
      { numRuns: 150 },
    );
  });

  it('take chunks larger than their memory, as bytes or strings', async () => {
    const codec = base64.with({ wrap: 76 });
    const bytes = seededBytes(300_001);
    const text = codec.encode(bytes);
    const encoded = await through(encodeStream(codec), [bytes.subarray(0, 7), bytes.subarray(7)]);
    expect(encoded.toString() === text).toBe(true);
    const decoded = await through(decodeStream(codec), [text.slice(0, 200_001), ascii(text.slice(200_001))]);
    expect(toHex(decoded) === toHex(bytes)).toBe(true);
  });

  it('report an error at its place in the whole text', async () => {
    await expect(through(decodeStream(hex), ['c0f', 'f\u0161'])).rejects.toMatchObject({
      code: 'invalid-character',
      position: 4,
    });
    await expect(through(decodeStream(hex), ['c0', 'f'])).rejects.toMatchObject({
      code: 'invalid-length',
      position: 3,
    });
    await expect(through(encodeStream(hex), ['c0'])).rejects.toMatchObject({ code: 'invalid-argument' });
  });
});

it('refuses a codec that has no blocks', () => {
  for (const codec of [base58, base58check, {}, undefined]) {
    expectError(() => encodeStream(codec), 'invalid-argument');
    expectError(() => decodeStream(codec), 'invalid-argument');
  }
});
