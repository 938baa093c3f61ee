// npm run timing -- [--seconds N] [--backend NAME] [pattern]
//
// Runs the controls, then each subject whose name matches, for N seconds on each back end. Exits with 1 if a subject
// leaks or a control gives the wrong answer.

import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { setBackend } from '../../src/engine/index.ts';
import { measure, THRESHOLD } from './measure.ts';
import { CONTROLS, SUBJECTS, type Subject } from './subjects.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '1' }, backend: { type: 'string' } },
});
const seconds = Number(values.seconds);
const subjects = SUBJECTS.filter(({ name }) => new RegExp(positionals[0] ?? '').test(name));
const backends = (['portable', 'simd', 'auto'] as const).filter((name) => name === (values.backend ?? name));
if (subjects.length === 0 || backends.length === 0 || !(seconds > 0)) {
  console.error('usage: npm run timing -- [--seconds N] [--backend portable|simd|auto] [pattern]');
  process.exit(2);
}

function print(name: string, backend: string, figures: readonly string[], verdict: string): void {
  console.log(
    `${name.padEnd(28)}${backend.padEnd(9)}${figures.map((text) => text.padStart(11)).join('')}  ${verdict}`,
  );
}

async function report({ name, leaks = false, prepare }: Subject, backend: string): Promise<void> {
  const { t, difference, median, calls } = measure(prepare(), seconds);
  const caught = t > THRESHOLD;
  if (caught !== leaks) process.exitCode = 1;
  const verdict = leaks ? (caught ? 'caught, as it must be' : 'MISSED') : caught ? 'LEAKS' : 'no leak seen';
  print(name, backend, [String(calls), median.toFixed(0), difference.toFixed(2), t.toFixed(1)], verdict);
  // Finalizers run only between tasks.
  await new Promise(setImmediate);
}

console.log(`Node ${process.version}, ${cpus()[0]?.model}. A leak is |t| > ${THRESHOLD}.`);
print('subject and bytes', 'back end', ['calls', 'median ns', 'shift ns', '|t|'], '');
for (const control of CONTROLS) await report(control, '');
for (const backend of backends) {
  setBackend(backend);
  for (const subject of subjects) await report(subject, backend);
}
