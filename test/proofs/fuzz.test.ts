import { describe, expect, it } from 'vitest';
import { Campaign } from '../../proofs/fuzz/campaign.ts';
import { judge } from '../../proofs/fuzz/judge.ts';
import { Random } from '../../proofs/fuzz/random.ts';
import { codecTarget } from '../../proofs/fuzz/targets/codecs.ts';
import { TARGETS } from '../../proofs/fuzz/targets/index.ts';
import { base64, hex } from '../../src/codecs/index.ts';
import { HardbytesError } from '../../src/core/errors.ts';
import { activeBackend } from '../../src/engine/index.ts';
import { heap, SCRATCH_SIZE } from '../../src/engine/window.ts';

const KEY = 'Zk3vQ9pLx7TnB2wYc8Rd';

function refuse(message, position?) {
  throw new HardbytesError('invalid-character', message, position);
}

async function run(target, count) {
  const campaign = new Campaign('test', target, 1);
  const reports = [];
  for (let i = 0; i < count; i++) reports.push(await campaign.step());
  return { campaign, reports: reports.filter(Boolean) };
}

describe('the judge', () => {
  it('passes a sound parser, and tells acceptance from refusal', async () => {
    expect(await judge({ inputs: ['c0'], run: () => hex.decode('c0') })).toBe(true);
    expect(await judge({ inputs: [KEY], run: () => hex.decode(KEY) })).toBe(false);
  });

  it.each([
    ['back ends agree', () => activeBackend()],
    ['back ends agree', () => activeBackend() === 'simd' && refuse('bad')],
    ['back ends agree', () => refuse('bad', activeBackend().length)],
    ['only HardbytesError escapes', () => new Uint8Array(-1)],
    ['only HardbytesError escapes', () => Promise.reject(new TypeError('late'))],
    ['no error holds input', () => refuse(`bad text near ${KEY.slice(5, 14)}`)],
    ['no error holds input', () => refuse(`bad character "${KEY[0]}"`)],
    ['no error holds input', () => refuse('bad character \u0141')],
    ['no error holds input', (bytes) => refuse(`bad bytes ${hex.encode(bytes.subarray(3, 9))}`)],
    [
      'no error holds input',
      () => Promise.reject(Object.assign(new HardbytesError('wiped', 'bad'), { KEY })),
    ],
    [
      'no error holds input',
      () =>
        Promise.reject(Object.defineProperty(new HardbytesError('wiped', 'bad'), 'cause', { value: [KEY] })),
    ],
    ['a position is an index', () => refuse('bad', -1)],
    ['inputs are unchanged', (bytes) => void bytes.fill(0, 19)],
    ['the kernel window is zero', () => void heap.fill(1, SCRATCH_SIZE - 1, SCRATCH_SIZE)],
  ])('catches a breach of "%s" (%#)', async (invariant, parse) => {
    const bytes = new Random('control').noise(20);
    await expect(judge({ inputs: [KEY, bytes], run: () => parse(bytes) })).rejects.toThrow(invariant);
  });

  it('catches a parser that refuses everything', async () => {
    await expect(judge({ inputs: [], sound: true, run: () => refuse('bad') })).rejects.toThrow(
      'undamaged input',
    );
  });
});

describe('a codec with a planted error', () => {
  const spill = (text, out) => {
    new Uint8Array(out.buffer)[out.length] = 0;
    return base64.decodeInto(text, out);
  };
  it.each([
    ['encodes back', base64.with({ padding: 'optional' })],
    ['encodes back', base64.with({ whitespace: 'ignore' })],
    ['owns exactly its bytes', { ...base64, decode: (text) => Buffer.from(base64.decode(text)) }],
    [
      'leaves no decoded byte',
      { ...base64, decodeInto: (text, out) => base64.decodeInto(text, out.fill(7)) },
    ],
    ['nothing is written past', { ...base64, decodeInto: spill }],
    ['tryDecode agrees', { ...base64, tryDecode: () => new Uint8Array(0) }],
  ])('is found out by "%s" (%#)', async (invariant, codec) => {
    const target = codecTarget(() => ({ codec, setting: '', most: 8, canonical: String }));
    const { reports } = await run(target, 250);
    expect(reports.join()).toContain(invariant);
  });
});

it('makes the same trial from the same name, and another from another', () => {
  const inputsOf = (name) => Object.values(TARGETS).map((target) => target(new Random(name)).inputs);
  expect(inputsOf('1')).toEqual(inputsOf('1'));
  expect(inputsOf('1')).not.toEqual(inputsOf('2'));
});

it.each(Object.keys(TARGETS))('finds nothing in a short run of %s', async (name) => {
  const { campaign, reports } = await run(TARGETS[name], name === 'repair' ? 10 : 40);
  expect(reports).toEqual([]);
  expect(campaign.accepted).toBeGreaterThan(0);
});
