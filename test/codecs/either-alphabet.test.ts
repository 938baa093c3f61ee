import fc from 'fast-check';
import { expect, it } from 'vitest';
import { base64, base64url, base64urlnopad } from '../../src/codecs/index.ts';
import { incrementalDecoder } from '../../src/codecs/stream.ts';
import { attempt } from '../../src/core/attempt.ts';
import { decodeIntoAsync } from '../../src/parallel/index.ts';
import { ascii, expectError, onEveryBackend } from '../support/index.ts';

const either = base64.with({ alphabet: 'either' });

function verdict(fn) {
  const { ok, value, error } = attempt(fn);
  return ok ? [...value] : { code: error.code, position: error.position };
}

function streamed(codec, text, size) {
  const decoder = incrementalDecoder(codec);
  const bytes = [];
  for (let at = 0; at < text.length; at += size)
    bytes.push(...decoder.push(ascii(text.slice(at, at + size))));
  return [...bytes, ...decoder.finish()];
}

const chars = (set) => fc.string({ unit: fc.constantFrom(...set), maxLength: 12 });
const texts = fc
  .tuple(
    chars('AAQz9+/'),
    chars('AQ'),
    chars('AAQz9-_'),
    fc.constantFrom('', '', '=', '==', '!'),
    fc.boolean(),
  )
  .map(([standard, plain, url, end, swap]) => (swap ? url + plain + standard : standard + plain + url) + end);

onEveryBackend("alphabet: 'either'", () => {
  it.each([
    ['padded', {}],
    ['with optional padding', { padding: 'optional' }],
  ])('reads as the alphabet that comes first does, %s, from a string, bytes or a stream', (_, options) => {
    const codec = either.with(options);
    const [standard, url] = [base64.with(options), base64url.with(options)];
    const property = fc.property(texts, fc.integer({ min: 1, max: 9 }), (text, size) => {
      const expected = verdict(() => (/^[^+/]*[-_]/.test(text) ? url : standard).decode(text));
      expect(verdict(() => codec.decode(text))).toEqual(expected);
      expect(verdict(() => codec.decode(ascii(text)))).toEqual(expected);
      expect(verdict(() => streamed(codec, text, size))).toEqual(expected);
    });
    fc.assert(property, { numRuns: 600 });
  });

  it("refuses a mix, which 'any' reads", () => {
    const error = expectError(() => either.decode('+AAA-AAA'), 'invalid-character', 4);
    expect(error.message).toContain(
      "the base64 text mixes the two base64 alphabets: use with({ alphabet: 'any' })",
    );
    expect(either.with({ alphabet: 'any' }).decode('+AAA-AAA')).toEqual(base64.decode('+AAA+AAA'));
    expectError(() => either.with({ whitespace: 'ignore' }).decode('_AAA\n/AAA'), 'invalid-character', 5);
  });

  it('writes as before, and remembers nothing between calls', () => {
    const bytes = Uint8Array.of(0xfb, 0xff);
    expect([either, base64urlnopad.with({ alphabet: 'either' })].map((codec) => codec.encode(bytes))).toEqual(
      ['+/8=', '-_8'],
    );
    expect(['+/8=', '-_8='].map((text) => either.decode(ascii(text)))).toEqual([bytes, bytes]);
  });
});

it('is not split among threads, which could not see a mix', async () => {
  const shared = () => new Uint8Array(new SharedArrayBuffer(4));
  await expect(decodeIntoAsync(either, shared(), shared())).rejects.toMatchObject({
    code: 'invalid-argument',
  });
});
