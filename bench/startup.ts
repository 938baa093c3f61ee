// npm run bench:startup -- [--runs 41] [--save]
// Cold start: the time of a whole small program in a fresh process, from before its imports to its end.

import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { findBinary } from '../test/runtimes/tools.ts';
import { median } from './measure.ts';
import { formatTime } from './print.ts';
import { markdownTable, replaceSection } from './report/page.ts';

/** One task as two programs. Each exports a `result`, and the two must agree. */
interface Job {
  readonly name: string;
  readonly rivalName: string;
  /** The most that our time may be, as a multiple of the rival's. */
  readonly target?: number;
  readonly ours: string;
  readonly rival: string;
}

const KEY = 'c0ffee01'.repeat(8);

const JOBS: readonly Job[] = [
  {
    name: '32 bytes from hex to base64',
    rivalName: '`@exodus/bytes`',
    target: 1,
    ours: `import { base64, hex } from 'hardbytes/codecs';
      export const result = base64.encode(hex.decode('${KEY}'));`,
    rival: `import { toBase64 } from '@exodus/bytes/base64.js';
      import { fromHex } from '@exodus/bytes/hex.js';
      export const result = toBase64(fromHex('${KEY}'));`,
  },
  {
    name: 'Read a key, seal, base64, wipe',
    rivalName: '`@scure/base`, `node:fs` and `node:crypto`',
    target: 2,
    ours: `import { base64, hex } from 'hardbytes/codecs';
      import { seal } from 'hardbytes/crypto';
      import { readSecret } from 'hardbytes/io';
      const key = readSecret('key.hex', { codec: hex });
      export const result = base64.encode(seal(key, 'a message')).length > 9;
      key.wipe();`,
    rival: `import { createCipheriv, randomBytes } from 'node:crypto';
      import { readFileSync } from 'node:fs';
      import { base64, hex } from '@scure/base';
      const key = hex.decode(readFileSync('key.hex', 'utf8').trim());
      const nonce = randomBytes(12);
      const cipher = createCipheriv('aes-256-gcm', key, nonce);
      const box = Buffer.concat([nonce, cipher.update('a message'), cipher.final(), cipher.getAuthTag()]);
      export const result = base64.encode(box).length > 9;
      key.fill(0);`,
  },
  {
    name: '32 bytes to bech32',
    rivalName: '`@scure/base`',
    ours: `import { bech32 } from 'hardbytes/bech32';
      export const result = bech32.encode('a', new Uint8Array(32));`,
    rival: `import { bech32 } from '@scure/base';
      export const result = bech32.encodeFromBytes('a', new Uint8Array(32));`,
  },
  {
    name: 'One character of Shift_JIS',
    rivalName: '`@exodus/bytes`',
    ours: `import { TextDecoder } from 'hardbytes/encoding';
      export const result = new TextDecoder('shift_jis').decode(Uint8Array.of(0x82, 0xa0));`,
    rival: `import { TextDecoder } from '@exodus/bytes/encoding.js';
      export const result = new TextDecoder('shift_jis').decode(Uint8Array.of(0x82, 0xa0));`,
  },
];

const TIMER = `const [cpu, start] = [process.cpuUsage(), performance.now()];
  const { result } = await import(process.argv[2]);
  const [elapsed, { user, system }] = [performance.now() - start, process.cpuUsage(cpu)];
  console.log(JSON.stringify({ elapsed: elapsed * 1e6, cpu: (user + system) * 1e3, result }));`;

/** Times are in nanoseconds. */
interface Run {
  readonly elapsed: number;
  readonly cpu: number;
  readonly result: unknown;
}

/** A project in which all contenders are found alike, in node_modules. */
function makeProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-startup-'));
  for (const name of ['hardbytes', '@exodus/bytes', '@scure/base']) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve(name === 'hardbytes' ? '.' : `node_modules/${name}`), link, 'junction');
  }
  writeFileSync(join(folder, 'key.hex'), `${KEY}\n`, { mode: 0o600 });
  writeFileSync(join(folder, 'timer.mjs'), TIMER);
  return folder;
}

/** The cells for `job` on the Node at `binary`. The two programs take turns, so that both meet the same noise. */
function measure(job: Job, binary: string, folder: string, runs: number): string[] {
  const sides = ['ours', 'rival'] as const;
  for (const side of sides) writeFileSync(join(folder, `${side}.mjs`), job[side]);
  const rounds: Run[][] = Array.from({ length: runs }, () =>
    sides.map((side) =>
      JSON.parse(execFileSync(binary, ['timer.mjs', `./${side}.mjs`], { cwd: folder, encoding: 'utf8' })),
    ),
  );
  if (rounds[0][0].result !== rounds[0][1].result) throw new Error(`${job.name}: the results differ`);
  const medians = (clock: 'elapsed' | 'cpu'): number[] =>
    sides.map((_, side) => median(rounds.map((round) => round[side][clock])));
  const [ours, rival] = medians('elapsed');
  const [ourCpu, rivalCpu] = medians('cpu');
  const ratio = (ours / rival).toFixed(2);
  const missed = job.target !== undefined && ours / rival > job.target;
  return [
    formatTime(ours),
    formatTime(rival),
    missed ? `**${ratio}**` : ratio,
    (ourCpu / rivalCpu).toFixed(2),
  ];
}

const { values } = parseArgs({
  options: { runs: { type: 'string', default: '41' }, save: { type: 'boolean' } },
});
const folder = makeProject();
try {
  const tables = [process.execPath, findBinary('node26')].map((binary) => {
    const version = execFileSync(binary, ['-p', 'process.versions.node'], { encoding: 'utf8' }).trim();
    return markdownTable(
      [`Node ${version}`, 'Rival', 'Our time', 'Its time', 'Ours over its', 'In CPU time', 'Target'],
      JOBS.map((job) => [
        job.name,
        job.rivalName,
        ...measure(job, binary, folder, Number(values.runs)),
        job.target === undefined ? '' : `at most ${job.target}`,
      ]),
    );
  });
  console.log(tables.join('\n\n'));
  if (values.save) replaceSection('startup', tables.join('\n\n'));
} finally {
  rmSync(folder, { recursive: true });
}
