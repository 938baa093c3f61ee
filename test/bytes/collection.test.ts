import { expect, it } from 'vitest';
import { inChild } from '../secret/support.ts';

// A second view of the buffer tells the collector nothing, so it can watch the storage after its array is gone.
const WATCH = `
  const { ByteArray } = await import('hardbytes/bytes');
  const VIEW = Symbol.for('hardbytes.view');
  const watch = (array) => new Uint8Array(array[VIEW]().buffer, 0, 1);
  const warnings = [];
  process.removeAllListeners('warning').on('warning', ({ code }) => warnings.push(code));`;

it('wipes an array that is collected, unless something can still read it', () => {
  const body = `${WATCH}
    const live = ByteArray.of(7);
    const views = (() => {
      const viewedBeforeGrowing = ByteArray.of(7);
      viewedBeforeGrowing.view();
      return {
        dropped: watch(ByteArray.of(7)),
        derived: watch(ByteArray.of(7).not()),
        grown: watch(ByteArray.of(7).append(7)),
        viewedBeforeGrowing: watch(viewedBeforeGrowing.append(7)),
        live: watch(live),
        viewed: ByteArray.of(7, 7).view().subarray(1),
        heldByLibrary: ByteArray.of(7)[VIEW](),
        partHeldByLibrary: ByteArray.of(7).append(7)[VIEW](),
      };
    })();
    await collect();
    report([Object.keys(views).filter((name) => views[name][0] !== 0), live.length]);`;
  expect(inChild(body)).toEqual([['live', 'viewed', 'heldByLibrary', 'partHeldByLibrary'], 1]);
});

it('wipes the right ones among many, and spares one that is viewed in a later task', () => {
  const body = `${WATCH}
    let arrays = Array.from({ length: 300 }, () => ByteArray.of(7));
    const views = arrays.map(watch);
    arrays.forEach((array, i) => i % 3 === 0 && array.view());
    await collect();
    arrays.forEach((array, i) => i % 3 === 1 && array.view());
    arrays = undefined;
    await collect();
    report(views.map(([byte]) => byte).join(''));`;
  expect(inChild(body)).toBe('770'.repeat(100));
});

it('holds a bounded amount in a loop that never yields, warns, and still wipes keys', () => {
  const body = `${WATCH}
    for (let i = 0; i < 400; i++) ByteArray.zeros(2 ** 20);
    const key = watch(ByteArray.of(7));
    gc(); gc();
    const held = process.memoryUsage().arrayBuffers / 2 ** 20;
    await collect();
    const later = (() => watch(ByteArray.filled(2 ** 20, 7)))();
    await collect();
    report([held < 100, warnings, key[0], later[0]]);`;
  expect(inChild(body)).toEqual([true, ['HARDBYTES_UNWIPED_ARRAYS'], 0, 0]);
});

it('does not warn of a loop that wipes its arrays', () => {
  const body = `${WATCH}
    for (let i = 0; i < 100; i++) ByteArray.zeros(2 ** 20).wipe();
    await collect();
    report(warnings);`;
  expect(inChild(body)).toEqual([]);
});
