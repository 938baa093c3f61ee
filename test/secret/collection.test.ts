import { expect, it } from 'vitest';
import { inChild } from './support.ts';

// The internal loan is not revoked, so it can watch the storage after its secret is gone.
const WATCH = `
  const { link } = await import('./dist/chunks/core.cjs');
  const { withBytes } = link(await import('./dist/chunks/secret.cjs'));
  const watch = (secret) => withBytes(secret, 'secret', 'test', (view) => view);`;

it.each(['pinnedMemory', 'lockedMemory'])('wipes a collected secret in %s, and no live one', (memory) => {
  const body = `${WATCH}
    const make = () => Secret.from(Uint8Array.of(1, 2), { memory: ${memory}({ bestEffort: true }) });
    const live = make();
    const views = [watch(live), (() => watch(make()))()];
    await collect();
    report([...views.map((view) => [...view]), live.length]);`;
  expect(inChild(body)).toEqual([[1, 2], [0, 0], 2]);
});

it('does not wipe under a reader that keeps only part of a view', () => {
  const body = `
    const memories = [pinnedMemory, lockedMemory, guardedMemory, sealedMemory];
    const parts = memories.map((memory) =>
      Secret.from(Uint8Array.of(1, 2), { memory: memory({ bestEffort: true }) }).borrow().view.subarray(1));
    await collect();
    report(parts.map((part) => [...part]));`;
  expect(inChild(body)).toEqual([[2], [2], [2], [2]]);
});

it('collects a secret once its last loan is released', () => {
  const body = `${WATCH}
    const [storage, loan] = ((secret) => [watch(secret), secret.borrow()])(Secret.from(Uint8Array.of(1)));
    await collect();
    const during = storage[0];
    loan.release();
    await collect();
    report([during, storage[0], loan.toString()]);`;
  expect(inChild(body)).toEqual([1, 0, 'Loan(hidden)']);
});

it('works without Symbol.dispose and FinalizationRegistry', () => {
  const before = `
    const real = Symbol;
    const bare = (name) => real(name);
    for (const key of Object.getOwnPropertyNames(real)) {
      if (!/dispose|length|name/i.test(key)) bare[key] = real[key];
    }
    globalThis.Symbol = bare;
    delete globalThis.FinalizationRegistry;`;
  const body = `
    const secret = Secret.random(4);
    secret.borrow().release();
    secret.wipe();
    report([typeof Symbol.dispose, secret.wiped, 'undefined' in secret]);`;
  expect(inChild(body, { before })).toEqual(['undefined', true, false]);
});
