// npm run bench:age -- [--megabytes N] [--runs N] [--save]
// A file through the age command, through ours and through the library's streams, each in a fresh process.
// It needs `age`, GNU time, and room for four times the file in the temporary folder.

import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { appendFileSync, closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { generateIdentity, recipientOf } from '../src/age/index.ts';
import { writeSecret } from '../src/io/index.ts';
import { median } from './measure.ts';
import { markdownTable, replaceSection } from './report/page.ts';

const { values } = parseArgs({
  options: {
    megabytes: { type: 'string', default: '1000' },
    runs: { type: 'string', default: '3' },
    save: { type: 'boolean' },
  },
});
const MAIN: string = JSON.parse(readFileSync('package.json', 'utf8')).bin.hardbytes;
const folder = mkdtempSync(join(tmpdir(), 'hardbytes-age-'));
const [key, plain, sealed, out] = ['key', 'plain', 'sealed', 'out'].map((name) => join(folder, name));

function throughStream(call: string, input: string): string[] {
  const source = `import { createReadStream, createWriteStream } from 'node:fs';
    import { pipeline } from 'node:stream/promises';
    import { decryptStream, encryptStream } from 'hardbytes/age';
    import { readSecret } from 'hardbytes/io';
    await pipeline(createReadStream(${JSON.stringify(input)}), ${call}, createWriteStream('', { fd: 1 }));`;
  return [process.execPath, '--input-type=module', '-e', source];
}

/** Runs `command` into the file `output`, and gives its seconds, its seconds of CPU and its peak memory in MB. */
function measure(command: readonly string[], output: string): number[] {
  rmSync(output, { force: true });
  const fd = openSync(output, 'w');
  const { status, stderr } = spawnSync('time', ['-f', '%e %U %S %M', ...command], {
    stdio: ['ignore', fd, 'pipe'],
    encoding: 'utf8',
  });
  closeSync(fd);
  if (status !== 0) throw new Error(`${command[0]} failed: ${stderr}`);
  const [seconds, user, system, kibibytes] = stderr.trim().split(' ').map(Number);
  return [seconds, user + system, (kibibytes * 1024) / 1e6];
}

/** A row for each subject, of which the first is the age command. They take turns, so that drift strikes all alike. */
function compare(job: string, subjects: Record<string, string[]>, output: string): string[][] {
  const commands = Object.values(subjects);
  const rounds = Array.from({ length: Number(values.runs) }, () =>
    commands.map((command) => {
      const figures = measure(command, output);
      if (output === out && spawnSync('cmp', [plain, out]).status !== 0)
        throw new Error(`${job} gave other bytes`);
      return figures;
    }),
  );
  const column = (subject: number, index: number): number[] => rounds.map((round) => round[subject][index]);
  return Object.keys(subjects).map((name, subject) => [
    job,
    name,
    ...[0, 1].map((index) => {
      const seconds = median(column(subject, index));
      return `${seconds.toFixed(2)} s (${(seconds / median(column(0, index))).toFixed(1)}×)`;
    }),
    `${Math.max(...column(subject, 2)).toFixed(0)} MB`,
  ]);
}

try {
  const identity = generateIdentity();
  const recipient = recipientOf(identity);
  writeSecret(key, identity);
  for (let i = 0; i < Number(values.megabytes); i++) appendFileSync(plain, randomBytes(1e6));
  const rows = [false, true].flatMap((armor) => {
    const [to, from] = [
      ['-r', recipient, ...(armor ? ['-a'] : []), plain],
      ['-i', key, sealed],
    ];
    const encrypting = {
      '`age`': ['age', ...to],
      '`hardbytes encrypt`': [process.execPath, MAIN, 'encrypt', ...to],
      '`encryptStream`': throughStream(
        `encryptStream({ recipients: '${recipient}', armor: ${armor} })`,
        plain,
      ),
    };
    const decrypting = {
      '`age`': ['age', '-d', ...from],
      '`hardbytes decrypt`': [process.execPath, MAIN, 'decrypt', ...from],
      '`decryptStream`': throughStream(
        `decryptStream({ identities: readSecret(${JSON.stringify(key)}) })`,
        sealed,
      ),
    };
    const form = armor ? ', armor' : '';
    return [...compare(`Encrypt${form}`, encrypting, sealed), ...compare(`Decrypt${form}`, decrypting, out)];
  });
  const copying = {
    '`age`': ['age', '-r', recipient, plain],
    'a stream that only copies': throughStream('new TransformStream()', plain),
  };
  rows.push(compare('Control', copying, sealed)[1]);
  const title = `${values.megabytes} MB, Node ${process.versions.node}`;
  const table = markdownTable([title, 'By', 'Time', 'CPU time', 'Peak memory'], rows);
  console.log(table);
  if (values.save) replaceSection('age', table);
} finally {
  rmSync(folder, { recursive: true });
}
