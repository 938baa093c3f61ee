import { expect, it } from 'vitest';
import { codex32, mk1 } from '../../src/backup/index.ts';
import { bech32, cashaddr, segwit } from '../../src/bech32/index.ts';
import { scratchBytes, withScratchScope } from '../../src/core/scratch.ts';
import { Secret } from '../../src/secret/index.ts';
import { ascii, expectError, onEveryBackend, scratchIsClean, seededBytes } from '../support/index.ts';
import { miscopy } from './support.ts';

const KEY = bech32.encode('nsec', seededBytes(32));
const SHARE = codex32.encode(seededBytes(16), { id: 'test' }).exposeText();
const piecesAreClean = () =>
  withScratchScope(() => new Uint8Array(scratchBytes(1).buffer).every((byte) => byte === 0));

onEveryBackend('objects that change as they are read', () => {
  it('cannot slip a symbol past its check', () => {
    let reads = 0;
    const symbols = Object.defineProperty([1, 2, 3], 1, { get: () => (reads++ === 0 ? 2 : 200) });
    expect(bech32.encodeSymbols('a', symbols)).toBe(bech32.encodeSymbols('a', [1, 2, 3]));
  });

  it('cannot make a text longer than what is wiped', () => {
    let reads = 0;
    const all = Array(2000).fill(7);
    const symbols = new Proxy(all, { get: (_, key) => (key === 'length' && reads++ === 0 ? 1 : all[key]) });
    expectError(() => bech32.encodeSymbols('a', symbols), 'too-long');
    expect(piecesAreClean()).toBe(true);
  });

  it('cannot empty the bytes of an address once they are checked', () => {
    const emptying = (bytes, value) => ({
      enumerable: true,
      get: () => structuredClone(bytes.buffer, { transfer: [bytes.buffer] }) && value,
    });
    const program = new Uint8Array(32);
    const address = Object.defineProperty({ version: 1, program }, 'prefix', emptying(program, 'bc'));
    expect(() => segwit.encode(address)).toThrow(/detached/);
    const hash = new Uint8Array(20);
    const options = Object.defineProperty({}, 'case', emptying(hash, 'lower'));
    expect(() => cashaddr.encode({ prefix: 'a', type: 0, hash }, options)).toThrow(/detached/);
  });
});

it('reads a list by index, not by its iterator', () => {
  const hidden = (list) => Object.assign(list, { *[Symbol.iterator]() {} });
  expect(codex32.combine(hidden([SHARE])).equals(Secret.from(seededBytes(16)))).toBe(true);
  expect(mk1.decodeBytes(hidden(mk1.encodeBytes(seededBytes(90)))).bytes).toEqual(seededBytes(90));
});

/** Calls `work` at each depth, from the end of the stack back until it has succeeded a few times. */
function overflowing(work) {
  let [overflows, successes] = [0, 0];
  const descend = () => {
    try {
      descend();
    } catch {}
    if (successes > 3) return;
    try {
      work();
      successes++;
    } catch (error) {
      if (error instanceof RangeError) overflows++;
    }
  };
  descend();
  return { overflows, successes };
}

onEveryBackend('a stack overflow', () => {
  const codec = bech32.codec('nsec');
  const [text, damaged, share] = [ascii(KEY), ascii(miscopy(KEY, 20)), ascii(miscopy(SHARE, 20))];
  it.each([
    ['decodeInto', () => codec.decodeInto(text, new Uint8Array(32))],
    ['encodeInto', () => codec.encodeInto(seededBytes(32), new Uint8Array(63))],
    ['repair', () => bech32.repair(damaged)],
    ['codex32.repair', () => codex32.repair(share)],
  ])('in %s leaves no scratch', (_, work) => {
    const expected = work();
    const { overflows, successes } = overflowing(work);
    expect(Math.min(overflows, successes)).toBeGreaterThan(0);
    expect([piecesAreClean(), scratchIsClean()]).toEqual([true, true]);
    expect(work()).toEqual(expected);
  });
});

it('would see scratch that was left', () => {
  withScratchScope(() => {
    scratchBytes(4).fill(1);
    expect(piecesAreClean()).toBe(false);
  });
});
