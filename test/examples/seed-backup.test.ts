import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { seededBytes, toHex } from '../support/index.ts';
import { runExample, temporaryPaths } from './support.ts';

const path = temporaryPaths();
const SEED = `${toHex(seededBytes(32, 1))}\n`;
const share = (index) => path(`shares/share-${index}.txt`);
const recover = (out, ...args) => runExample('seed-backup', 'recover', path(out), ...args);

/** A copy of a share as someone would type it back, with wrong characters at `places`. */
function retyped(name, places) {
  const characters = [...readFileSync(share('a'), 'utf8')];
  for (const at of places) characters[at] = characters[at] === 'Q' ? 'P' : 'Q';
  writeFileSync(path(name), `${characters.join('').toLowerCase()}\r\n`);
  return path(name);
}

beforeAll(() => {
  writeFileSync(path('seed'), SEED);
  const { status, stderr } = runExample('seed-backup', 'split', path('seed'), path('shares'));
  if (status !== 0) throw new Error(stderr);
});

it('recovers the seed from two of three shares, and not from one', () => {
  expect(readdirSync(path('shares'))).toEqual(['share-a.txt', 'share-c.txt', 'share-d.txt']);
  expect(recover('sound', retyped('clean', []), share('c')).status).toBe(0);
  expect(readFileSync(path('sound'), 'utf8')).toBe(SEED);
  expect(recover('alone', share('c')).status).toBe(1);
});

it('says where a share is damaged, and repairs it only when asked', () => {
  const damaged = retyped('damaged', [11, 20, 40, 70]);
  expect(recover('corrected', damaged, share('d')).stderr).toContain('at character 12, 21, 41, 71: check');
  expect(existsSync(path('corrected'))).toBe(false);
  expect(recover('corrected', '--repair', damaged, share('d')).status).toBe(0);
  expect(readFileSync(path('corrected'), 'utf8')).toBe(SEED);
});

it('writes nothing from a share that is beyond repair', () => {
  const ruined = retyped('ruined', [11, 15, 20, 28, 33, 40, 52, 61, 70]);
  expect(recover('lost', '--repair', ruined, share('d')).stderr).toContain(
    'cannot be repaired with certainty',
  );
  expect(existsSync(path('lost'))).toBe(false);
});
