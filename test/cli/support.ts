import { spawnSync } from 'node:child_process';
import { chmodSync, closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { run } from '../../src/cli/run.ts';
import { HardbytesError } from '../../src/core/errors.ts';
import { Secret } from '../../src/secret/index.ts';

export const MAIN = resolve('dist/cli/main.js');

/** Test vector 2 of BIP 93. */
export const SHARE_A = 'ms12namea320zyxwvutsrqpnmlkjhgfedcaxrpp870hkkqrm';
export const SHARE_C = 'ms12namecacdefghjklmnpqrstuvwxyz023ftr2gdzmpy6pn';
export const SEED = 'd1808e096b35b209ca12132b264662a5';
/** From BIP 173. */
export const ADDRESS = 'bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4';

/** Whether the program `name` is installed. */
export const has = (name) => spawnSync(name, ['--version']).error === undefined;

export const grouped = (text, gap = ' ') => text.match(/.{1,4}/g).join(gap);
export const changed = (text, at, to) => text.slice(0, at) + to + text.slice(at + 1);

/** An empty folder for this test. Returns a function that gives a path in it, and fills the file if asked. */
export function folder() {
  const root = mkdtempSync(join(tmpdir(), 'hardbytes-cli-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  return (name = '', contents = undefined) => {
    if (contents !== undefined) writeFileSync(join(root, name), contents);
    return join(root, name);
  };
}

/** Runs the command in this process. `terminal` lists the streams that pass for one; `typed` answers prompts. */
export async function cli(
  line,
  input = '',
  { terminal = [], typed = [], env = {}, columns = 80, mode = 0o600 } = {},
) {
  const path = folder();
  const fds = {
    stdin: openSync(path('in', input), 'r'),
    stdout: openSync(path('out'), 'w'),
    stderr: openSync(path('err'), 'w'),
  };
  chmodSync(path('out'), mode);
  const asked = [];
  const status = await run(typeof line === 'string' ? line.split(' ').filter(Boolean) : line, {
    ...fds,
    env,
    columns: (fd) => (terminal.some((name) => fds[name] === fd) ? columns : undefined),
    async prompt(question) {
      if (asked.push(question) > typed.length) throw new HardbytesError('cancelled', 'no more answers');
      return Secret.fromText(typed[asked.length - 1]);
    },
  });
  for (const fd of Object.values(fds)) closeSync(fd);
  const bytes = readFileSync(path('out'));
  return { status, bytes, out: bytes.toString(), err: readFileSync(path('err'), 'utf8'), asked };
}

export const ON_TERMINAL = { terminal: ['stdin', 'stdout', 'stderr'], env: { NO_COLOR: '1' } };

/** The output of a run that must succeed in silence. */
export async function output(line, input = '') {
  const { status, out, err } = await cli(line, input);
  expect({ status, err }).toEqual({ status: 0, err: '' });
  return out;
}

/** The output of a run that must succeed with one warning. */
export async function warns(line, input, pattern, options = undefined) {
  const { status, out, err } = await cli(line, input, options);
  expect(err).toMatch(/^hardbytes: warning: [^\n]+\n$/);
  expect(err).toMatch(pattern);
  expect(status).toBe(0);
  return out;
}

/** Asserts a failure with one line and no output. */
export async function fails(line, input, status, pattern, options = undefined) {
  const result = await cli(line, input, options);
  expect(result.err).toMatch(/^hardbytes: [^\n]+\n$/);
  expect(result.err).toMatch(pattern);
  expect(result).toMatchObject({ status, out: '' });
  return result.err;
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

/** The ways in which editors and shells save the same text. */
export const SAVED = {
  'as it is': (text) => text,
  'CR LF': crlf,
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'no line end': (text) => text.trimEnd(),
  'a BOM': (text) => `\ufeff${text}`,
  'blanks around': (text) => `\n \t${text} \n\n`,
  'no-break spaces': (text) => text.replaceAll(' ', '\u00a0').replaceAll('\n', '\u200b\n'),
  'a comment above': (text) => `# made today\n#\n${text}`,
  'a line separator in a comment': (text) => `# made\u2028today\n${text}`,
  'Ctrl-Z': (text) => `${crlf(text)}\x1a`,
  'UTF-16 from PowerShell': (text) => utf16(`\ufeff${crlf(text)}`),
  'UTF-16 without a BOM': utf16,
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-32': (text) => Buffer.from(Uint32Array.from(`\ufeff${text}`, (c) => c.charCodeAt(0)).buffer),
};
