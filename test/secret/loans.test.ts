import { expect, it } from 'vitest';
import { Secret } from '../../src/secret/index.ts';
import { expectError } from '../support/index.ts';
import { contents, inChild, inEveryMemory, transferAway } from './support.ts';

inEveryMemory('loans', (options) => {
  const make = () => Secret.from(Uint8Array.of(1, 2, 3), options);

  it.each(['use', 'edit'])('%s revokes the view, its parts and its buffer', (method) => {
    const secret = make();
    const kept = secret[method]((view) => [view, view.subarray(1), view.buffer, Buffer.from(view.buffer)]);
    expect(kept.map((each) => each.byteLength)).toEqual([0, 0, 0, 0]);
    secret.edit(() => expect(kept[0].length).toBe(0));
    expect(contents(secret)).toEqual([1, 2, 3]);
    expectError(() => Secret.from(kept[0]), 'wiped');
  });

  it('revokes after a throw too, and keeps what an edit wrote', () => {
    const secret = make();
    const kept = [];
    const fail = (view) => {
      kept.push(view.fill(9, 2));
      throw new RangeError('mine');
    };
    expect(() => secret.edit(fail)).toThrow(RangeError);
    expect(kept[0].length).toBe(0);
    expect(contents(secret)).toEqual([1, 2, 9]);
  });

  it('goes on revoking, loan after loan', () => {
    const secret = make();
    const kept = Array.from({ length: 600 }, () => secret.use((view) => view));
    expect(kept.filter((view) => view.length > 0)).toEqual([]);
  });

  it('shows neither a neighbour nor spare room through .buffer', () => {
    const [first, second, third] = [make(), make().append(Uint8Array.of(4)), make().truncate(1)];
    const whole = (view) => [...new Uint8Array(view.buffer)];
    expect([first, second, third].map((secret) => secret.use(whole))).toEqual([[1, 2, 3], [1, 2, 3, 4], [1]]);
  });

  it('allows many readers or one writer', () => {
    const secret = make();
    const writes = [
      () => secret.edit(() => {}),
      () => secret.borrow({ write: true }),
      () => secret.append(Uint8Array.of(1)),
      () => secret.truncate(1),
      () => Secret.take(secret),
    ];
    const reads = [
      () => contents(secret),
      () => secret.expose(),
      () => secret.clone(),
      () => secret.equals(secret),
    ];
    secret.use((outer) => {
      for (const read of reads) read();
      for (const write of writes) expectError(write, 'borrowed');
      expect([...outer]).toEqual([1, 2, 3]);
    });
    secret.edit(() => {
      for (const call of [...reads, ...writes]) expectError(call, 'borrowed');
    });
    expect(contents(secret)).toEqual([1, 2, 3]);
  });

  it('lets borrowed loans span an await and end in any order', async () => {
    const secret = make();
    const [first, second] = [secret.borrow(), secret.borrow()];
    const { view } = first;
    await new Promise(setImmediate);
    first.release();
    first.release();
    expect([view.length, ...second.view]).toEqual([0, 1, 2, 3]);
    expectError(() => first.view, 'wiped');
    expectError(() => secret.edit(() => {}), 'borrowed');
    second.release();
    {
      using loan = secret.borrow({ write: true });
      await crypto.subtle.digest('SHA-256', loan.view);
      loan.view[0] = 7;
    }
    expect(contents(secret)).toEqual([7, 2, 3]);
  });

  it('refuses a promise, and does not start an async function', () => {
    const secret = make();
    const started = [];
    const callbacks = [async () => started.push(1), () => Promise.reject(new Error('unseen'))];
    for (const fn of callbacks) {
      expect(expectError(() => secret.use(fn), 'invalid-argument').message).toContain('borrow()');
      expectError(() => secret.edit(fn), 'invalid-argument');
      expectError(() => Secret.create(1, fn, options), 'invalid-argument');
    }
    expect(started).toEqual([]);
    expect(secret.edit((view) => view.length)).toBe(3);
  });

  it.each(['use', 'edit'])('survives a wipe during %s', (method) => {
    const secret = make();
    const seen = secret[method]((view) => {
      secret.wipe();
      view[0] = 5;
      return [view.length, view[0], contents(Secret.create(3, () => {}, options))];
    });
    expect(seen).toEqual([0, undefined, [0, 0, 0]]);
    expect(secret.wiped).toBe(true);
  });

  it('revokes every borrowed view at a wipe', () => {
    const secret = make();
    const loans = [secret.borrow(), secret.borrow()];
    const views = loans.map((loan) => loan.view);
    secret.wipe();
    expect(views.map((view) => view.length)).toEqual([0, 0]);
    expectError(() => loans[0].view, 'wiped');
    for (const loan of loans) loan.release();
  });

  it.each([3, 5000])(
    'wipes a secret of %i bytes whose buffer was transferred, and reuses none of it',
    async (length) => {
      const secret = Secret.create(length, (view) => view.fill(1), options);
      const loan = secret.borrow();
      const alias = await transferAway(loan.view);
      expectError(() => loan.release(), 'not-allowed');
      expect(secret.wiped).toBe(true);
      const later = Array.from({ length: 8 }, () => Secret.create(length, (view) => view.fill(2), options));
      // Pinned memory lends a copy, and a copy that was taken away cannot be reached.
      expect(new Set(alias)).toEqual(new Set([options.memory.name === 'pinned' ? 1 : 0]));
      alias.fill(3);
      expect(new Set(later.flatMap(contents))).toEqual(new Set([2]));
      for (const each of later) each.wipe();
    },
  );

  it('lends an empty secret', () => {
    const secret = Secret.random(0, options);
    expect([secret.use((view) => view.length), secret.edit((view) => view.length)]).toEqual([0, 0]);
  });
});

it.each([
  ['neither way to detach', 'delete globalThis.structuredClone;'],
  ['a polyfill that copies', 'globalThis.structuredClone = (buffer) => buffer.slice(0);'],
])('zeroes a kept view, and says that it is not revocable, on an engine with %s', (_, change) => {
  const body = `
    const secret = Secret.from(Uint8Array.of(1, 2));
    const kept = secret.edit((view) => view.fill(3));
    const before = [...kept];
    kept.fill(9);
    report([before, [...secret.expose()], secret.protections.revocable]);`;
  const before = `delete ArrayBuffer.prototype.transfer; ${change}`;
  expect(inChild(body, { before })).toEqual([[0, 0], [3, 3], false]);
});
