import { runInNewContext } from 'node:vm';
import { afterEach, describe, expect, it } from 'vitest';
import { Secret, setAuditHook } from '../../src/secret/index.ts';
import { expectError, seededBytes } from '../support/index.ts';
import { contents, inEveryMemory } from './support.ts';

afterEach(() => setAuditHook(undefined));

inEveryMemory('combining', (options) => {
  const of = (...bytes) => Secret.from(Uint8Array.from(bytes), options);

  it.each([0, 1, 32, 70_000])('xors %i bytes into a new secret in the same memory', (length) => {
    const [a, b] = [seededBytes(length, 1), seededBytes(length, 2)];
    using key = Secret.kind('Key').from(a, options);
    for (const other of [b, Secret.from(b)]) {
      using masked = key.xor(other);
      expect(masked.equals(a.map((byte, i) => byte ^ b[i]))).toBe(true);
      expect([masked.kind, masked.protections]).toEqual([undefined, key.protections]);
    }
    using zeros = key.xor(key);
    expect([zeros.equals(new Uint8Array(length)), key.equals(a)]).toEqual([true, true]);
  });

  it('refuses to xor what is uneven, wiped, on loan or denied', () => {
    const [a, b] = [of(1, 2), of(3, 4)];
    expectError(() => a.xor(of(1)), 'invalid-length');
    expectError(() => a.xor(1), 'invalid-argument');
    expectError(() => b.edit(() => a.xor(b)), 'borrowed');
    const heard = [];
    setAuditHook(({ operation }) => {
      if (heard.push(operation) === 2) throw new RangeError('denied');
    });
    expect(() => a.xor(b)).toThrow('denied');
    expect(heard).toEqual(['xor', 'xor']);
    b.wipe();
    expectError(() => a.xor(b), 'wiped');
  });

  it('appends and wipes the source', () => {
    const [secret, bytes, buffer] = [of(2), Buffer.of(3), Uint8Array.of(4).buffer];
    const joined = of(1);
    for (const source of [secret, bytes, buffer]) joined.append(source, { take: true });
    expect(contents(joined)).toEqual([1, 2, 3, 4]);
    expect([secret.wiped, bytes[0], new Uint8Array(buffer)[0]]).toEqual([true, 0, 0]);
  });

  it('leaves both as they were when it cannot take', () => {
    const [joined, source] = [of(1), of(2)];
    const fixed = Secret.kind('One', { length: 1 }).random(options);
    expectError(() => joined.append(joined, { take: true }), 'invalid-argument');
    expectError(() => source.use(() => joined.append(source, { take: true })), 'borrowed');
    expectError(() => fixed.append(source, { take: true }), 'invalid-length');
    expectError(() => joined.append(source, source), 'invalid-argument');
    expectError(() => joined.append(source, 10), 'invalid-argument');
    expect([contents(joined), contents(source)]).toEqual([[1], [2]]);
  });

  it('keeps a text kind valid', () => {
    using text = Secret.kind('Password', { text: true }).fromText('aé😀', options);
    for (const length of [2, 4, 5, 6]) expectError(() => text.truncate(length), 'invalid-character');
    const half = Uint8Array.of(0x61, 0xc3);
    expectError(() => text.append(half, { take: true }), 'invalid-character');
    expect([text.exposeText(), [...half]]).toEqual(['aé😀', [0x61, 0xc3]]);
    expect(text.truncate(3).append(Buffer.from('ü')).append(text).exposeText()).toBe('aéüaéü');
  });
});

describe('an ArrayBuffer', () => {
  it('comes from WebCrypto, is copied by from, and is wiped by take', async () => {
    const digest = await crypto.subtle.digest('SHA-256', new Uint8Array(1));
    using copy = Secret.from(digest);
    expect(copy.equals(new Uint8Array(digest))).toBe(true);
    using moved = Secret.kind('Key', { length: 32 }).take(digest);
    expect([moved.equals(copy), new Uint8Array(digest).some(Boolean)]).toEqual([true, false]);
  });

  it('may belong to another realm', () => {
    expect(contents(Secret.take(runInNewContext('Uint8Array.of(1, 2).buffer')))).toEqual([1, 2]);
  });

  it('is refused when it is revoked, shared, forged or the pool of Buffer', () => {
    expectError(() => Secret.from(Secret.random(4).use((view) => view.buffer)), 'wiped');
    expectError(() => Secret.from(new SharedArrayBuffer(4)), 'invalid-argument');
    expectError(() => Secret.from({ [Symbol.toStringTag]: 'ArrayBuffer', length: 4 }), 'invalid-argument');
    const pooled = Buffer.from('key');
    expectError(() => Secret.take(pooled.buffer), 'invalid-argument');
    expect(`${pooled}`).toBe('key');
  });
});

it('never shows a later loan through the view or the buffer of an earlier one', () => {
  using secret = Secret.from(Uint8Array.of(1, 2));
  const kept = [];
  for (let i = 0; i < 3; i++) {
    secret.use((view) => {
      expect([[...view], view.buffer.byteLength]).toEqual([[1, 2], 2]);
      expect(kept.map(({ byteLength }) => byteLength)).toEqual(kept.map(() => 0));
      kept.push(view, view.buffer);
      view.fill(9);
    });
  }
  expect(secret.truncate(1).use((view) => view.buffer.byteLength)).toBe(1);
});
