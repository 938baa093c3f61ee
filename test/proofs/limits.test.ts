import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { LIMITS } from '../../proofs/limits/all.ts';
import { runCapped } from '../../proofs/limits/capped.ts';
import { attempt } from '../../src/core/attempt.ts';

describe.each(LIMITS.filter(({ costly }) => !costly))('$name', ({ code, within = [], past }) => {
  it(`is refused past its limit with ${code}, and not within it`, async () => {
    for (const call of within) expect((await attempt(call)).error, String(call)).toBeUndefined();
    for (const call of past) expect((await attempt(call)).error?.code, String(call)).toBe(code);
  });
});

it('has one row in docs/limits.md for each limit that is tried, with its code', () => {
  const [, table] = readFileSync('docs/limits.md', 'utf8').split(/^## /m);
  const rows = table.split('\n').filter((line) => line.startsWith('| '));
  const listed = rows.slice(2).map((row) => row.split('|').map((cell) => cell.trim()));
  expect(listed.map(([, name, , code]) => [name, code])).toEqual(
    LIMITS.map(({ name, code }) => [name, `\`${code}\``]),
  );
});

describe('a capped child', () => {
  const caps = { mebibytes: 128, seconds: 60 };

  it('gets its argument, and may reserve more than it may touch', () => {
    expect(runCapped('console.log(process.argv[2], new Uint8Array(2 ** 30).length)', 'a', caps)).toBe(
      `a ${2 ** 30}\n`,
    );
  });

  it('is ended at the cap on memory', () => {
    expect(() => runCapped('new Uint8Array(2 ** 28).fill(1); for (;;);', '', caps)).toThrow('cap of 128 MiB');
  });

  it('is ended at the cap on time', () => {
    expect(() => runCapped('for (;;);', '', { ...caps, seconds: 0.5 })).toThrow('cap of 0.5 s');
  });

  it("fails with an engine's error", () => {
    expect(() => runCapped("'a'.repeat(2 ** 30)", '', caps)).toThrow('RangeError');
  });
});
