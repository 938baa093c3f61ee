// The search and the judge must be able to fail.

import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { FORMS, Needles } from '../../proofs/residue/needles.ts';
import { whyNoScan } from '../../proofs/residue/platform.ts';
import { prove } from '../../proofs/residue/prove.ts';
import { scanFile, scanProcess } from '../../proofs/residue/scan.ts';
import { Subject } from '../../proofs/residue/subject.ts';
import { loadSuite, suiteFiles } from '../../proofs/residue/suites.ts';
import { scratchFolder } from '../io/support.ts';
import { seededBytes } from '../support/index.ts';

function places(needles, piece, at, size = 256) {
  const memory = Buffer.alloc(size);
  memory.set(piece, at);
  const found = [];
  needles.search(memory, (name, offset) => found.push([name, offset]));
  return found;
}

it.each([16, 21, 32, 64])('finds each half of %i bytes at every alignment, and nothing less', (length) => {
  const key = seededBytes(length);
  const needles = new Needles({ key });
  const half = length >> 1;
  for (const piece of [key.subarray(0, half), key.subarray(-half)]) {
    for (let at = 0; at <= 256 - half; at++) expect(places(needles, piece, at)).toEqual([['key', at]]);
    expect(places(needles, piece.subarray(1), 40)).toEqual([]);
  }
});

it('finds text as UTF-16, and both ends of a long value', () => {
  const text = Buffer.from(seededBytes(16)).toString('hex');
  const long = seededBytes(100_001, 2);
  const needles = new Needles({ text, long });
  expect(places(needles, Buffer.from(text.slice(16), 'utf16le'), 7)).toEqual([['text', 7]]);
  for (const end of [long.subarray(0, 32), long.subarray(-32)])
    expect(places(needles, end, 9)).toEqual([['long', 9]]);
});

it('finds single blocks only when it is asked to', () => {
  const plaintext = seededBytes(48);
  const block = plaintext.subarray(16, 32);
  expect(places(new Needles({ plaintext }), block, 5)).toEqual([]);
  expect(places(new Needles({ plaintext }, 16), block, 5)).toEqual([['plaintext', 5]]);
});

it('has a control for every form', async () => {
  const suite = await loadSuite(suiteFiles().get('controls'));
  onTestFinished(suite.dispose);
  const controlled = suite.jobs.flatMap(({ mustFind }) => mustFind);
  for (const form of Object.keys(FORMS)) expect(controlled).toContain(`key, ${form}`);
});

it('refuses a needle so short that it could turn up by chance', () => {
  expect(() => new Needles({ pin: seededBytes(15) })).toThrow('too short');
});

it('counts a piece once, wherever it lies across the edge of a chunk', () => {
  const key = seededBytes(32);
  const path = scratchFolder()('memory');
  for (let at = 2 ** 18 - 20; at < 2 ** 18 + 4; at++) {
    const memory = Buffer.alloc(2 ** 19);
    memory.set(key.subarray(16), at);
    writeFileSync(path, memory);
    expect(scanFile(path, new Needles({ key }))).toEqual([
      { needle: 'key', place: `file 0x${at.toString(16)}` },
    ]);
  }
});

it('fails a job that leaks, idles, crashes or is a blind control', async ({ skip }) => {
  const obstacle = whyNoScan();
  if (obstacle) skip(obstacle);
  const suite = await loadSuite(fileURLToPath(new URL('broken-jobs.ts', import.meta.url)));
  onTestFinished(suite.dispose);
  const verdicts = (await prove(suite)).map(({ job, problems, excuses, skipped }) => [
    job.name,
    problems[0] ?? skipped ?? [...excuses].join(),
  ]);
  expect(Object.fromEntries(verdicts)).toEqual({
    leaks: expect.stringContaining('a piece of "key"'),
    'leaks its own needle': expect.stringContaining('a piece of "share"'),
    'leaks a known copy': 'stated',
    'leaks another copy than the known one': expect.stringContaining('a piece of "key"'),
    'leaks in another form or condition than the known one': expect.stringContaining('a piece of "key"'),
    'gives a wrong result': expect.stringContaining('"out" is wrong'),
    crashes: expect.stringContaining('on purpose'),
    'is a blind control': expect.stringContaining('did not find "key"'),
    'cannot run': 'not here',
  });
});

it('sees into pages that allow no access', async ({ skip }) => {
  const suite = await loadSuite(suiteFiles().get('secret'));
  onTestFinished(suite.dispose);
  const job = suite.jobs.find(({ name }) => name === 'guarded: live');
  const obstacle = whyNoScan() ?? job.skip();
  if (obstacle) skip(obstacle);
  const subject = new Subject(suite, [process.execPath]);
  onTestFinished(() => subject.close());
  const { pid, needles } = await subject.perform({ job, backend: 'auto', condition: 'cold' });
  const noAccess = { needle: 'key', place: expect.stringContaining(' ---p ') };
  expect(scanProcess(pid, needles)).toEqual([noAccess, noAccess]);
});
