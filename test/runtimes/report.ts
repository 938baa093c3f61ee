// Holds the shared suite's report from each runtime against what is expected of it, and that against the docs.

import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { PATHS } from './packed.ts';

export const failing = (code, ...names) => Object.fromEntries(names.map((name) => [name, code]));
export const unsupported = (...names) => failing('unsupported', ...names);

export const NO_PROTECTED_MEMORY = failing(
  'protection-unavailable',
  'lockedMemory',
  'guardedMemory',
  'sealedMemory',
);
export const NO_RARE_MODES = unsupported('aes-128-ccm', 'aes-128-xts');
/** What the portable back end of hardbytes/crypto lacks. */
export const NO_OPENSSL = {
  ...NO_RARE_MODES,
  ...unsupported('rsa generation', 'rsa signatures', 'rsa public keys', 'rsa encryption'),
};
export const NO_FILE_MODES = { 'mode 0600': expect.stringContaining('expected 600, got 666') };

export function describeSuite(runtimes) {
  describe.each(runtimes.map((runtime) => [runtime.name, runtime]))(
    '%s',
    (_, { start, backend, paths = PATHS, gaps = {}, facts = {} }) => {
      let report = {};
      beforeAll(async () => {
        report = JSON.parse(await start());
      }, 900_000);

      it(`runs on the ${backend} back end, and can report a failure`, () => {
        expect(report).toMatchObject({ backend, simd: backend === 'simd' ? 'ok' : 'unsupported', ...facts });
        // The first kernel is only the probe.
        if (backend === 'simd') expect(report.kernels).toBeGreaterThan(1);
        else expect(report.kernels).toBe(0);
        expect(report.control).toContain('expected 1,3, got 1,2');
      });

      it.each(paths)('%s', (path) => {
        const outcomes = Object.entries(report.outcomes[path]);
        expect(outcomes.length).toBeGreaterThan(0);
        expect(Object.fromEntries(outcomes.filter(([, outcome]) => outcome !== 'ok'))).toEqual(
          gaps[path] ?? {},
        );
      });
    },
  );

  it('docs/runtimes.md shows what these tests assert', () => {
    const tables = readFileSync('docs/runtimes.md', 'utf8')
      .split('\n\n')
      .map((table) =>
        table.split('\n').map((line) => line.split('|').map((cell) => cell.replaceAll('`', '').trim())),
      );
    for (const { column, backend, paths = PATHS, gaps = {} } of runtimes.filter(
      (runtime) => runtime.column,
    )) {
      const rows = tables.find(([heading]) => heading[1] === 'Import path' && heading.includes(column));
      const cell = (name) => rows?.find((cells) => cells[1] === name)?.[rows[0].indexOf(column)];
      const verdict = (path) => (paths.includes(path) ? (gaps[path] ? 'partly' : 'yes') : 'no');
      const row = (value) => Object.fromEntries(PATHS.map((path) => [path, value(path)]));
      expect([column, cell('Back end'), row(cell)]).toEqual([column, backend, row(verdict)]);
    }
  });
}
