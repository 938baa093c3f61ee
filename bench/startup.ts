// npm run bench:startup -- [--save]
// The time to import a path and to make a first call, each in a fresh process.

import { execFileSync } from 'node:child_process';
import { median } from './measure.ts';
import { formatTime } from './print.ts';
import { markdownTable, replaceSection } from './report/page.ts';

const RUNS = 9;

/** A path, and a first call on its exports `m`. */
const SUBJECTS: readonly (readonly [string, string])[] = [
  ['hardbytes', "m.Secret.decode(m.hex, '00'.repeat(32))"],
  ['hardbytes/codecs', "m.hex.decode('00'.repeat(32))"],
  ['hardbytes/bytes', 'm.xor(new Uint8Array(1024), new Uint8Array(1024))'],
  ['hardbytes/bech32', "m.bech32.encode('a', new Uint8Array(32))"],
  ['hardbytes/encoding', "new m.TextDecoder('shift_jis').decode(Uint8Array.of(0x82, 0xa0))"],
  ['hardbytes/crypto', "m.seal(new Uint8Array(32), 'a')"],
  ['@scure/base', "m.hex.decode('00'.repeat(32))"],
  ['@exodus/bytes/hex.js', "m.fromHex('00'.repeat(32))"],
  ['@exodus/bytes/encoding.js', "new m.TextDecoder('shift_jis').decode(Uint8Array.of(0x82, 0xa0))"],
];

function once(path: string, call: string): number[] {
  const source = `const start = performance.now();
    const m = await import('${path}');
    const imported = performance.now();
    ${call};
    console.log(JSON.stringify([imported - start, performance.now() - imported]));`;
  return JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '-e', source], { encoding: 'utf8' }),
  );
}

const rounds = Array.from({ length: RUNS }, () => SUBJECTS.map(([path, call]) => once(path, call)));
const table = markdownTable(
  [`Node ${process.versions.node}`, 'Import', 'First call', 'That call'],
  SUBJECTS.map(([path, call], index) => [
    `\`${path}\``,
    ...[0, 1].map((column) => formatTime(1e6 * median(rounds.map((round) => round[index][column])))),
    `\`${call.match(/m\.([\w.]+(\('shift_jis'\))?)/)?.[1]}\``,
  ]),
);
console.log(table);
if (process.argv.includes('--save')) replaceSection('startup', table);
