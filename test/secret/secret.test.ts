import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import { pinnedMemory, Secret, setAuditHook } from '../../src/secret/index.ts';
import { cellOf } from '../../src/secret/registry.ts';
import { withBytes } from '../../src/secret/trusted.ts';
import { expectError, seededBytes } from '../support/index.ts';
import { contents, inEveryMemory } from './support.ts';

inEveryMemory('Secret', (options) => {
  const of = (...bytes) => Secret.from(Uint8Array.from(bytes), options);

  it('copies with from, and moves with take', () => {
    const source = Buffer.from([0, 1, 2, 3]);
    expect(contents(Secret.from(source.subarray(1, 3), options))).toEqual([1, 2]);
    expect([...source]).toEqual([0, 1, 2, 3]);
    const secret = Secret.take(source.subarray(1, 3), options);
    expect([...source]).toEqual([0, 0, 0, 3]);
    expect(contents(Secret.take(secret))).toEqual([1, 2]);
    expect(secret.wiped).toBe(true);
    expect(contents(Secret.from(runInNewContext('Uint8Array.of(5)'), options))).toEqual([5]);
  });

  it.each([0, 1, 32, 33, 2048, 2049, 4080, 4081, 4096, 70_000])(
    'gives back %i bytes as they came',
    (length) => {
      const bytes = seededBytes(length, 1);
      using secret = Secret.from(bytes, options);
      const copy = secret.expose();
      expect(Buffer.compare(copy, bytes)).toBe(0);
      expect([secret.length, copy.buffer.byteLength]).toEqual([length, length]);
    },
  );

  it('holds text as strict UTF-8', () => {
    const text = '\ufeffpäss 🔑';
    expect(Secret.fromText(text, options).exposeText()).toBe(text);
    expect(Secret.fromText(text, options).equals(Buffer.from(text))).toBe(true);
    expectError(() => Secret.fromText('a\ud800', options), 'invalid-character', 1);
    expectError(() => of(0x41, 0x80).exposeText(), 'invalid-character', 1);
  });

  it('draws from the system or from a generator', () => {
    using long = Secret.random(70_000, options);
    expect(new Set(long.expose().subarray(66_000)).size).toBeGreaterThan(200);
    expect(Secret.random(32, options).equals(Secret.random(32, options))).toBe(false);
    expect(contents(Secret.random(2, { ...options, generator: (view) => view.fill(4) }))).toEqual([4, 4]);
    const returning = () => Uint8Array.of(1, 2);
    expectError(() => Secret.random(2, { ...options, generator: returning }), 'invalid-argument');
    expectError(() => Secret.create(2, returning, options), 'invalid-argument');
  });

  it('clones into the same memory unless told otherwise', () => {
    const secret = of(1, 2);
    const [same, pinned] = [secret.clone(), secret.clone({ memory: pinnedMemory() })];
    expect(same.protections).toEqual(secret.protections);
    expect(pinned.protections.locked).toBe(false);
    secret.wipe();
    expect([contents(same), contents(pinned)]).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  it.each(['equals', 'equalsHashed'])('%s sees every byte and the length', (method) => {
    for (const length of [1, 33, 1025]) {
      const bytes = seededBytes(length, 2);
      using secret = Secret.from(bytes, options);
      using twin = secret.clone();
      expect([secret, twin, bytes].map((other) => secret[method](other))).toEqual([true, true, true]);
      for (const at of [0, length >> 1, length - 1])
        expect(secret[method](bytes.with(at, bytes[at] ^ 1))).toBe(false);
      expect(secret[method](Uint8Array.of(...bytes, 0))).toBe(false);
    }
    expect(of()[method](of())).toBe(true);
  });

  it('appends and truncates as an array does', () => {
    const step = fc.oneof(fc.uint8Array({ maxLength: 90, size: 'max' }), fc.nat(200), fc.constant('self'));
    const check = (steps) => {
      using secret = of();
      let model = [];
      for (const each of steps) {
        if (typeof each === 'number') {
          model = model.slice(0, each);
          secret.truncate(model.length);
        } else {
          model = [...model, ...(each === 'self' ? model : each)];
          secret.append(each === 'self' ? secret : each);
        }
      }
      expect(contents(secret)).toEqual(model);
    };
    fc.assert(fc.property(fc.array(step, { maxLength: 8 }), check), { numRuns: 60 });
    expect(contents(of(1).append(of(2)))).toEqual([1, 2]);
  });

  it('doubles its storage as it grows', () => {
    using secret = of(1);
    const capacities = Array.from(
      { length: 99 },
      () => cellOf(secret.append(Uint8Array.of(1))).block.capacity,
    );
    expect([...new Set(capacities)]).toEqual([2, 4, 8, 16, 32, 64, 128]);
  });

  it('throws wiped at any use after a wipe', () => {
    const secret = of(1, 2);
    {
      using _ = secret;
    }
    secret.wipe();
    const calls = [
      ...['length', 'protections'].map((name) => () => secret[name]),
      ...['use', 'edit'].map((name) => () => secret[name](() => {})),
      ...['borrow', 'expose', 'exposeText', 'clone', 'encode'].map((name) => () => secret[name]()),
      ...['equals', 'equalsHashed', 'append'].flatMap((name) => [
        () => secret[name](of()),
        () => of()[name](secret),
      ]),
      () => secret.truncate(2),
      () => Secret.from(secret),
      () => Secret.take(secret),
    ];
    for (const call of calls) expectError(call, 'wiped');
    expect([secret.wiped, `${secret}`]).toEqual([true, 'Secret(wiped)']);
  });
});

it('zeroes the storage itself when it truncates, grows and is wiped', () => {
  const secret = Secret.from(Uint8Array.of(1, 2, 3));
  const storage = () => withBytes(secret, 'secret', 'test', (view) => new Uint8Array(view.buffer));
  const first = storage();
  secret.truncate(2);
  expect([...first]).toEqual([1, 2, 0]);
  const second = secret.append(Uint8Array.of(4, 5)) && storage();
  expect([[...first], [...second]]).toEqual([
    [0, 0, 0],
    [1, 2, 4, 5, 0, 0],
  ]);
  secret.use(() => {
    secret.wipe();
    expect([...second]).toEqual([0, 0, 0, 0, 0, 0]);
  });
});

it('refuses bad arguments, and leaves the source of a failed take alone', () => {
  const bytes = Uint8Array.of(1);
  const secret = Secret.from(bytes);
  const calls = [
    () => new Secret(bytes),
    ...[[1], null, new DataView(bytes.buffer), new Uint16Array(1)].map((value) => () => Secret.from(value)),
    ...[-1, 1.5, '1', Number.NaN, undefined].map((value) => () => Secret.random(value)),
    ...[{ memroy: 1 }, { memory: { name: 'locked' } }, { memory: null }, pinnedMemory()].map(
      (value) => () => Secret.take(bytes, value),
    ),
    () => Secret.fromText(bytes),
    () => Secret.create(1),
    () => Secret.random(1, { generator: 1 }),
    () => secret.use(),
    () => secret.borrow({ write: 1 }),
    () => secret.truncate(2),
    () => secret.equals('01'),
    () => new Proxy(secret, {}).expose(),
    () => setAuditHook(1),
  ];
  for (const call of calls) expectError(call, 'invalid-argument');
  expectError(() => Secret.random(2 ** 31), 'too-long');
  expect([...bytes]).toEqual([1]);
});

describe('the audit hook', () => {
  afterEach(() => setAuditHook(undefined));

  it('hears of each exposure, and of nothing else', () => {
    const heard = [];
    setAuditHook((exposure) => heard.push(exposure));
    const secret = Secret.kind('Pin', { cloneable: true }).fromText('1234');
    secret.use(() => {});
    secret.edit(() => expectError(() => secret.expose(), 'borrowed'));
    secret.borrow().release();
    for (const name of ['expose', 'exposeText', 'clone']) secret[name]();
    for (const name of ['equals', 'equalsHashed']) secret[name](new Uint8Array(4));
    withBytes(secret, 'key', 'hmac', () => `${secret} ${secret.length}`);
    Secret.take(secret).wipe();
    const operations = 'use edit borrow expose exposeText clone equals equalsHashed hmac take'.split(' ');
    expect(heard).toEqual(operations.map((operation) => ({ kind: 'Pin', length: 4, operation })));
  });

  it('can refuse an exposure, or wipe the secret first', () => {
    const secret = Secret.random(1);
    setAuditHook(() => {
      throw new RangeError('refused');
    });
    expect(() => secret.expose()).toThrow('refused');
    setAuditHook(() => secret.wipe());
    expectError(() => secret.edit(() => {}), 'wiped');
  });
});
