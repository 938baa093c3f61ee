import { inspect } from 'node:util';
import { bech32 as peerBech32, bech32m as peerBech32m } from '@scure/base';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { characterOf, symbolOf } from '../../src/bech32/common/alphabet.ts';
import {
  bech32,
  bech32m,
  bytesToSymbols,
  createBech32,
  detectBech32,
  isValidPrefix,
  parseBech32,
  readPrefix,
  regroupBits,
  segwit,
  symbolsToBytes,
} from '../../src/bech32/index.ts';
import { attempt } from '../../src/core/index.ts';
import { scratchBytes, withScratchScope } from '../../src/core/scratch.ts';
import { Secret } from '../../src/secret/index.ts';
import { ascii, errorOf, expectError, onEveryBackend, seededBytes } from '../support/index.ts';
import { ALPHABET, GENERATOR, miscopy, put, slowEncode } from './support.ts';

const limit = Number.POSITIVE_INFINITY;
const BYTES = seededBytes(32);
const KEY = bech32.encode('nsec', BYTES);
const ADDRESS = segwit.encode({ prefix: 'bc', version: 0, program: seededBytes(20) });
const outcome = (fn) => {
  const { ok, value, error } = attempt(fn);
  return ok ? value : [error.code, error.position];
};

it('maps every code unit and every symbol', () => {
  const wanted = (code) => (code < 0x80 ? ALPHABET.indexOf(String.fromCharCode(code).toLowerCase()) : -1);
  expect(
    Array.from({ length: 0x10000 }, (_, code) => code).filter((code) => symbolOf(code) !== wanted(code)),
  ).toEqual([]);
  const spell = (upper) =>
    String.fromCharCode(...Array.from(ALPHABET, (_, symbol) => characterOf(symbol, upper)));
  expect([spell(0), spell(0x20)]).toEqual([ALPHABET, ALPHABET.toUpperCase()]);
});

onEveryBackend('bytes', () => {
  it.each([bech32, bech32m])('$name agrees with @scure/base at every length, in both lanes', (format) => {
    const peer = format === bech32 ? peerBech32 : peerBech32m;
    for (const length of [...Array(301).keys(), 1024, 5000, 40_953, 40_954, 40_955, 40_956, 70_001]) {
      const prefix = 'a1b-c~'.slice(0, 1 + (length % 6));
      const bytes = seededBytes(length + 3, length).subarray(3);
      const lower = peer.encode(prefix, peer.toWords(bytes), false);
      const options = { limit, case: length % 4 === 1 ? 'upper' : 'lower' };
      const text = options.case === 'upper' ? lower.toUpperCase() : lower;
      expect(format.encode(prefix, bytes, options)).toBe(text);
      const decoded = format.decode(text, { limit });
      expect([decoded.prefix, Buffer.compare(decoded.bytes, bytes), decoded.bytes.buffer.byteLength]).toEqual(
        [prefix, 0, length],
      );

      const codec = format.codec(prefix, options);
      const out = new Uint8Array(text.length + 2).fill(7).subarray(1);
      expect([codec.encodeInto(bytes, out), codec.maxEncodedLength(length), out.at(-1)]).toEqual([
        text.length,
        text.length,
        7,
      ]);
      expect(Buffer.from(out).toString('latin1', 0, text.length)).toBe(text);
      const back = new Uint8Array(length + 1).fill(7);
      expect([
        codec.decodeInto(out.subarray(0, -1), back),
        codec.maxDecodedLength(text.length),
        back.at(-1),
      ]).toEqual([length, length, 7]);
      expect(Buffer.compare(back.subarray(0, -1), bytes)).toBe(0);
    }
  });

  it('gives one verdict by every route, for any one character changed', () => {
    const codec = bech32.codec('nsec', { limit });
    for (const length of [0, 1, 7, 32, 64]) {
      const valid = codec.encode(seededBytes(length));
      for (let at = 0; at < valid.length; at++) {
        for (const character of [
          'q',
          'Q',
          '1',
          'b',
          ' ',
          '\0',
          '\x11',
          '\x7f',
          'ñ',
          '\u0171',
          '\u212a',
          '',
        ]) {
          const text = put(valid, at, character);
          const wanted = outcome(() => parseBech32(text, { prefix: 'nsec', limit }).verify(bech32).toBytes());
          expect(
            outcome(() => bech32.decode(text, { prefix: 'nsec', limit }).bytes),
            text,
          ).toEqual(wanted);
          expect(outcome(() => codec.decode(text))).toEqual(wanted);
          expect(attempt(() => bech32.decode(text, { limit })).ok).toBe(text === valid);
          if (character <= 'ÿ') expect(outcome(() => codec.decode(ascii(text)))).toEqual(wanted);
        }
      }
    }
  });

  it('takes only data that is whole bytes with zero padding', () => {
    for (let count = 1; count < 42; count++) {
      for (let last = 0; last < 32; last++) {
        const text = bech32.encodeSymbols('a', [...Array(count - 1).fill(31), last]);
        const spare = (count * 5) % 8;
        const wanted = spare < 5 && last % (1 << spare) === 0 ? undefined : 'invalid-padding';
        expect(attempt(() => bech32.decode(text)).error?.code).toBe(wanted);
        expect(attempt(() => bech32.codec('a').decodeInto(ascii(text), new Uint8Array(32))).error?.code).toBe(
          wanted,
        );
      }
    }
  });

  it('refuses capitals on one side of the separator alone', () => {
    for (const text of [`NSEC${KEY.slice(4)}`, `nsec${KEY.slice(4).toUpperCase()}`]) {
      expectError(() => bech32.decode(text), 'mixed-case');
      expectError(() => bech32.codec('nsec').decode(ascii(text)), 'mixed-case');
    }
  });

  it('leaves nothing in out after a failure', () => {
    const codec = bech32.codec('nsec');
    const out = new Uint8Array(32);
    expectError(() => codec.decodeInto(ascii(miscopy(KEY, 62)), out), 'invalid-checksum');
    expectError(() => codec.decodeInto(KEY, out.subarray(1)), 'output-too-small');
    expectError(() => codec.encodeInto(BYTES, out), 'output-too-small');
    expect(out).toEqual(new Uint8Array(32));
  });

  it('carries a Secret', () => {
    const codec = bech32.codec('AGE-SECRET-KEY-', { case: 'upper' });
    const text = Secret.from(BYTES).encode(codec);
    expect(text.exposeText()).toBe(bech32.encode('age-secret-key-', BYTES).toUpperCase());
    expect(Secret.decode(codec, text).expose()).toEqual(BYTES);
  });
});

describe('errors', () => {
  it('names limit for a long string, which decodes once it is raised', () => {
    const bytes = seededBytes(1245);
    const text = bech32.encode('a', bytes, { limit: 8191 });
    expect(text).toHaveLength(2000);
    expect(expectError(() => bech32.decode(text), 'too-long').message).toContain('limit');
    expect(expectError(() => bech32.encode('a', bytes), 'too-long').message).toContain('limit');
    expectError(() => bech32.codec('a').decode(text), 'too-long');
    expectError(() => bech32.codec('a').encodeInto(bytes, new Uint8Array(2000)), 'too-long');
    for (const raised of [2000, 7089, limit])
      expect(bech32.decode(text, { limit: raised }).bytes).toEqual(bytes);
    expect(bech32.codec('a', { case: 'upper' }).with({ limit }).encode(bytes)).toBe(text.toUpperCase());
    expect(bech32.codec('a', { limit }).with({ case: 'upper' }).encode(bytes)).toBe(text.toUpperCase());
  });

  it('matches a prefix exactly, ignoring ASCII case alone', () => {
    for (const prefix of ['nsecx', 'nse', 'nsec1x', 'npub']) {
      expectError(() => bech32.decode(bech32.encode(prefix, BYTES), { prefix: 'nsec' }), 'wrong-prefix');
    }
    expect(bech32.decode(KEY.toUpperCase(), { prefix: 'nSec' }).prefix).toBe('nsec');
    expectError(() => bech32.decode(bech32.encode('k', BYTES), { prefix: '\u212a' }), 'invalid-argument');
  });

  it('says which variant a string is, and where an address belongs', () => {
    expect(
      expectError(() => bech32.decode(bech32m.encode('a', BYTES)), 'invalid-checksum').message,
    ).toContain('valid bech32m');
    expect(expectError(() => bech32m.decode(KEY), 'invalid-checksum').message).toContain('valid bech32,');
    expect(expectError(() => bech32.decode(ADDRESS), 'invalid-padding').message).toContain('segwit.decode');
    expect(detectBech32(bech32m.encode('a', BYTES))).toEqual({
      prefix: 'a',
      bytes: BYTES,
      variant: 'bech32m',
    });
  });

  it('holds no part of a key', () => {
    const error = expectError(
      () => bech32.decode(KEY.slice(0, 30) + KEY.slice(30).toUpperCase()),
      'mixed-case',
    );
    const shown = `${error.stack}${error.cause}`.toLowerCase();
    for (let at = 5; at + 5 <= KEY.length; at++) expect(shown).not.toContain(KEY.slice(at, at + 5));
  });

  it('refuses bad arguments', () => {
    for (const call of [
      () => bech32.encode('', BYTES),
      () => bech32.encode(undefined, BYTES),
      () => bech32.encode('a b', BYTES),
      () => bech32.encode('a'.repeat(84), BYTES, { limit }),
      () => bech32.encode('a', 'text'),
      () => bech32.encode('a', BYTES, 90),
      () => bech32.encode('a', BYTES, { case: 'title' }),
      () => bech32.decode(7),
      () => bech32.decode(KEY, { limit: false }),
      () => bech32.decode(KEY, { hrp: 'nsec' }),
      () => bech32.codec('a').tryDecode(null),
      () => bech32.encodeSymbols('a', 'qq'),
      () => bech32.repair(KEY, { prefix: 5 }),
    ]) {
      expectError(call, 'invalid-argument');
    }
    expectError(() => bech32.encode('Ab', BYTES), 'mixed-case');
    for (const value of [32, -1, 1.5, '1', undefined])
      expectError(() => bech32.encodeSymbols('a', [0, value]), 'out-of-range', 1);
    expect(bech32.codec('a').tryDecode(KEY)).toBeUndefined();
  });
});

describe('pieces', () => {
  it('regroups bits as a string of binary digits does', () => {
    const width = fc.integer({ min: 1, max: 8 });
    fc.assert(
      fc.property(fc.uint8Array(), width, width, (bytes, from, to) => {
        const values = bytes.map((byte) => byte >> (8 - from));
        const bits = [...values].map((value) => value.toString(2).padStart(from, '0')).join('');
        const groups = bits.match(new RegExp(`.{1,${to}}`, 'g')) ?? [];
        const padded = Uint8Array.from(groups, (group) => Number.parseInt(group.padEnd(to, '0'), 2));
        expect(regroupBits(values, { from, to, padding: true })).toEqual(padded);
        const spare = bits.slice(bits.length - (bits.length % to));
        const exact = outcome(() => regroupBits(values, { from, to, padding: false }));
        if (spare.length >= from || spare.includes('1')) expect(exact[0]).toBe('invalid-padding');
        else expect(exact).toEqual(padded.subarray(0, Math.floor(bits.length / to)));
        expect(symbolsToBytes(bytesToSymbols(bytes))).toEqual(bytes);
      }),
    );
    expectError(() => regroupBits([4], { from: 2, to: 8 }), 'out-of-range', 0);
    expectError(() => regroupBits([4], { from: 9, to: 8 }), 'invalid-argument');
  });

  it('validates and reads prefixes', () => {
    expect(['a', 'BC', '1', '~!', 'a'.repeat(83)].every(isValidPrefix)).toBe(true);
    expect(['', 'Bc', 'a b', 'é', 'a\n', 'a'.repeat(84), 5].some(isValidPrefix)).toBe(false);
    expect(readPrefix('A1B1NOTCHECKED')).toBe('a1b');
    expectError(() => readPrefix('none'), 'invalid-format');
  });

  it('writes in pieces, wherever they are cut', () => {
    fc.assert(
      fc.property(fc.array(fc.uint8Array()), fc.array(fc.nat(31)), (parts, symbols) => {
        const writer = bech32m.writer('ab', { limit, case: 'upper' });
        const pieces = [
          writer.writeSymbols(symbols),
          ...parts.map(writer.write),
          writer.writeSymbols(symbols),
          writer.finish(),
        ];
        const all = [...symbols, ...bytesToSymbols(Buffer.concat(parts)), ...symbols];
        expect(pieces.join('')).toBe(bech32m.encodeSymbols('ab', all, { limit, case: 'upper' }));
      }),
    );
  });

  it('keeps a writer whole when it refuses', () => {
    const writer = bech32.writer('nsec');
    expectError(() => writer.write(new Uint8Array(60)), 'too-long');
    expect(writer.write(BYTES) + writer.finish()).toBe(KEY);
    expectError(() => writer.write(BYTES), 'not-allowed');
    expectError(() => writer.finish(), 'not-allowed');
  });

  it('parses in stages', () => {
    const unchecked = parseBech32(miscopy(ADDRESS, 9));
    expect(unchecked).toMatchObject({ stage: 'characters', prefix: 'bc', symbols: { length: 39 } });
    expectError(() => unchecked.verify(), 'invalid-checksum');
    expectError(() => unchecked.verify({ ...bech32 }), 'invalid-argument');
    expectError(() => segwit.fromChecked(unchecked), 'invalid-argument');
    const checked = parseBech32(ADDRESS).verify(bech32m, bech32);
    expect(checked).toMatchObject({ stage: 'checksum', variant: 'bech32', symbols: { length: 33 } });
    expect(segwit.fromChecked(checked)).toEqual(segwit.decode(ADDRESS));
  });

  it('wipes its arena, on a throw too', () => {
    const kept = [];
    const work = () => {
      kept.push(scratchBytes(9).fill(1), scratchBytes(1e5).fill(1));
      bech32.decode('x');
    };
    errorOf(() => withScratchScope(work));
    expect(kept.map((bytes) => bytes.includes(1))).toEqual([false, false]);
  });
});

onEveryBackend('a checksum of your own', () => {
  const double = (symbol) => (symbol << 1) ^ (symbol & 16 ? 0b101001 : 0);
  const toWord = (symbols) => symbols.reduce((word, symbol) => (word << 5n) | BigInt(symbol), 0n);

  it('agrees with the reference at every length', () => {
    for (let length = 1; length <= 18; length++) {
      const random = (seed) => [...seededBytes(length, seed)].map((byte) => (byte & 31) | 1);
      const rows = [random(length)];
      while (rows.length < 5) rows.push(rows.at(-1).map(double));
      const definition = {
        name: 'mine',
        length,
        generator: rows.map(toWord),
        target: toWord(random(50)),
        start: toWord(random(60)),
      };
      const format = createBech32(definition);
      const text = slowEncode(definition, 'my', bytesToSymbols(BYTES));
      expect(format.encode('my', BYTES)).toBe(text);
      expect(format.decode(text).bytes).toEqual(BYTES);
      expect(parseBech32(text).verify(bech32, format).variant).toBe('mine');
      expectError(() => format.decode(miscopy(text, 10)), 'invalid-checksum');
    }
  });

  it('refuses a bad definition', () => {
    const good = { name: 'mine', length: 6, generator: GENERATOR, target: 1n };
    expect(createBech32(good).encode('nsec', BYTES)).toBe(KEY);
    for (const change of [
      { name: '' },
      { name: 'bech32m' },
      { length: 0 },
      { length: 5 },
      { length: 19 },
      { target: 1 },
      { target: -1n },
      { target: 1n << 30n },
      { start: 0n },
      { generator: GENERATOR.slice(1) },
      { generator: GENERATOR.with(3, 0x3d4233dcn) },
      { generator: Array(5) },
      { length: 7, generator: GENERATOR.map((word) => word << 5n) },
      { polynomial: 1n },
    ]) {
      expectError(() => createBech32({ ...good, ...change }), 'invalid-argument');
    }
    expectError(() => createBech32(), 'invalid-argument');
  });
});

it('keeps a private key in mixed case out of the message, the stack and the cause', () => {
  const key = bech32.encode('nsec', seededBytes(32));
  const mixed = key.slice(0, 30) + key.slice(30).toUpperCase();
  const shown = inspect(
    expectError(() => bech32.decode(mixed), 'mixed-case'),
    { showHidden: true },
  ).toLowerCase();
  for (let at = 0; at + 6 <= key.length; at++) expect(shown).not.toContain(key.slice(at, at + 6));
});
