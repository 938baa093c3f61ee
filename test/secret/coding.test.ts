import { expect, it } from 'vitest';
import { base32, base58, base64, chain, checksum, hex } from '../../src/codecs/index.ts';
import { Secret, setAuditHook } from '../../src/secret/index.ts';
import { defineMemory } from '../../src/secret/memory.ts';
import { ascii, expectError, onEveryBackend, seededBytes } from '../support/index.ts';
import { contents, inEveryMemory } from './support.ts';

onEveryBackend('coding', () =>
  inEveryMemory('a secret', (options) => {
    it.each(Object.entries({ hex, base32, base58, base64 }))('goes through %s and back', (_, codec) => {
      for (const length of [0, 1, 32, 300]) {
        const bytes = seededBytes(length, 3);
        const text = codec.encode(bytes);
        using secret = Secret.decode(codec, text, options);
        using encoded = secret.encode(codec);
        using again = Secret.decode(codec, encoded);
        using fromAscii = Secret.decode(codec, ascii(text), options);
        expect(encoded.exposeText()).toBe(text);
        expect([secret, again, fromAscii].map((each) => each.equals(bytes))).toEqual([true, true, true]);
        expect([encoded.protections, again.protections]).toEqual([secret.protections, secret.protections]);
      }
    });
  }),
);

inEveryMemory("a caller's codec", (options) => {
  it.each([
    ['a copy of ours', (spy) => ({ ...hex, ...spy })],
    ['an heir of ours', (spy) => Object.create(hex, Object.getOwnPropertyDescriptors(spy))],
    [
      'the end of a chain',
      (spy) =>
        chain(
          checksum(1, () => Uint8Array.of(0)),
          { ...hex, ...spy },
        ),
    ],
  ])('revokes what it showed to %s', (_, make) => {
    const kept = [];
    const keeping = (method) => (input, out) => {
      kept.push(input, out);
      return method(input, out);
    };
    const codec = make({ encodeInto: keeping(hex.encodeInto), decodeInto: keeping(hex.decodeInto) });
    using key = Secret.from(seededBytes(32));
    using text = key.encode(codec);
    using again = Secret.decode(codec, text);
    expect(again.equals(key)).toBe(true);
    expect(kept.map((view) => view.length)).toEqual([0, 0, 0, 0]);
  });

  it('keeps no working view', () => {
    const kept = [];
    const spy = (method) => (input, out) => kept.push(input, out) && hex[method](input, out);
    const codec = { ...hex, encodeInto: spy('encodeInto'), decodeInto: spy('decodeInto') };
    expect(contents(Secret.decode(codec, Secret.from(Uint8Array.of(1), options).encode(codec)))).toEqual([1]);
    expect(kept.map((view) => view.length)).toEqual([0, 0, 0, 0]);
  });
});

it("passes a codec's error on, and refuses what is not a codec or text", () => {
  expectError(() => Secret.decode(hex, 'c0zz11'), 'invalid-character', 2);
  expectError(() => Secret.decode('hex', 'c0'), 'invalid-argument');
  expectError(() => Secret.decode(hex, 12), 'invalid-argument');
  expectError(() => Secret.random(1).encode('hex'), 'invalid-argument');
});

it('holds the limit to the byte, whatever the padding and blanks', () => {
  const loose = base64.with({ whitespace: 'ignore' });
  const text = `  ${base64.encode(new Uint8Array(32))}\r\n`;
  expect(Secret.decode(loose, text, { limit: 32 }).length).toBe(32);
  expect(expectError(() => Secret.decode(loose, text, { limit: 31 }), 'too-long').message).toContain('limit');
  expect(Secret.decode(hex, 'c0', { limit: Number.POSITIVE_INFINITY }).length).toBe(1);
});

it('refuses long text before it allocates', () => {
  const memory = defineMemory('pinned', () => {
    throw new RangeError('allocated');
  });
  expectError(() => Secret.decode(hex, '00'.repeat(1000), { memory, limit: 32 }), 'too-long');
  expectError(() => Secret.decode(hex, new Uint8Array(2 ** 26), { memory }), 'too-long');
  expect(() => Secret.decode(hex, '00', { memory })).toThrow('allocated');
});

it('decodes a kind at its length only, and encodes it only if it opted in', () => {
  const Pair = Secret.kind('Pair', { length: 2 });
  for (const text of ['01', '010203', '00'.repeat(5000)])
    expectError(() => Pair.decode(hex, text), 'invalid-length');
  expectError(() => Pair.decode(hex, '0102').encode(hex), 'not-allowed');
  const encoded = Secret.kind('Open', { length: 2, serializable: true }).decode(hex, '0102').encode(hex);
  expect([encoded.exposeText(), encoded.kind]).toEqual(['0102', undefined]);
});

it('reports encoding and decoding to the audit hook', () => {
  const heard = [];
  setAuditHook(({ operation, length }) => heard.push([operation, length]));
  Secret.decode(hex, Secret.random(2).encode(hex));
  setAuditHook(undefined);
  expect(heard).toEqual([
    ['encode', 2],
    ['decode', 4],
  ]);
});
