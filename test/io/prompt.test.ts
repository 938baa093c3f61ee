import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { whyNoTerminal } from '../../proofs/residue/platform.ts';
import { promptSecret } from '../../src/io/index.ts';
import { LineEditor } from '../../src/io/prompt.ts';
import { Secret } from '../../src/secret/index.ts';
import { expectError } from '../support/index.ts';
import { nodeArguments, scratchFolder, shellCommand } from './support.ts';

function edit(keys, limit = 100) {
  const line = Secret.fromText('');
  const editor = new LineEditor(line, limit);
  for (const key of Buffer.from(keys)) editor.press(key);
  editor.finish();
  expect(editor.ended).toBe(true);
  return line.exposeText();
}

describe('line editing', () => {
  it.each([
    ['blanks', ' a\tb \r', ' a\tb '],
    ['an empty line', '\n', ''],
    ['a pasted line end', 'a\r\n\r\n', 'a'],
    ['both backspaces', 'abc\x7f\b\r', 'a'],
    ['backspace on nothing', '\x7f\x7fa\r', 'a'],
    ['backspace over 2, 3 and 4 bytes', 'äé€😀\x7f\x7f\x7f\r', 'ä'],
    ['backspace over Latin-1', [0x61, 0xb0, 0xe9, 0x7f, 0x7f, 0x0d], 'a'],
    ['Ctrl-U', 'wrong\x15right\r', 'right'],
    ['Ctrl-W', 'one two  \x17three\r', 'one three'],
    ['Ctrl-D and Ctrl-Z within a line', 'a\x04\x1ab\r', 'ab'],
    ['arrows and function keys', 'a\x1b[D\x1b[1;5C\x1bOP\x1b[3~\x1b[[Ab\r', 'ab'],
    ['Escape alone', 'a\x1bb\x1b\r', 'ab'],
    ['a bracketed paste', '\x1b[200~a[b\r\x1b[201~', 'a[b'],
  ])('handles %s', (_, keys, line) => {
    expect(edit(keys)).toBe(line);
  });

  it.each(['abc\x03', 'abc\x1c', '\x04', 'a\x7f\x04', '\x1b[\x03'])('is cancelled by %j', (keys) => {
    expectError(() => edit(keys), 'cancelled');
  });

  it('keeps the lines of a paste when it is asked to', () => {
    const line = Secret.fromText('');
    const editor = new LineEditor(line, 100, true);
    for (const key of Buffer.from('a b\r\n c\r\rd\ne\r\n')) editor.press(key);
    editor.finish();
    expect(line.exposeText()).toBe('a b\n c\n\nd\ne');
  });

  it('never gives a part of what was entered', () => {
    expect(edit('abc\r', 3)).toBe('abc');
    expectError(() => edit('abcde\x7f\r', 3), 'too-long');
    expect(edit('abcd\x15a\r', 3)).toBe('a');
    expectError(() => edit('a\rb\r'), 'invalid-format');
  });
});

it('checks its arguments before it touches the terminal', () => {
  expectError(() => promptSecret(), 'invalid-argument');
  expectError(() => promptSecret('Key: ', { variable: 'A' }), 'invalid-argument');
  expectError(() => promptSecret('Key: ', { echo: true }), 'invalid-argument');
});

const ask = (options = '{}') => `try {
  const secret = io.promptSecret('Key? ', ${options});
  console.log('got', hex.encode(secret.expose()));
} catch (error) { console.log('threw', error.code) }`;

/** Runs `command` on a new terminal, and types the next of `answers` at each prompt. Returns the lines shown. */
async function converse(command, ...answers) {
  const whole = `stty -g; ${command}; stty -g; stty -icanon min 0; echo "left $(wc -c)"`;
  const child = spawn('script', ['-qec', whole, '/dev/null'], { timeout: 60_000 });
  let screen = '';
  let asked = 0;
  child.stdout.on('data', async (data) => {
    screen += data;
    if (screen.split('Key? ').length - 1 === asked) return;
    for (const burst of [answers[asked++]].flat()) {
      child.stdin.write(burst);
      await setTimeout(50);
    }
  });
  await once(child, 'close');
  const [before, ...lines] = screen.trimEnd().split('\r\n');
  expect(lines.splice(-2), 'the terminal is restored and holds no input').toEqual([before, 'left 0']);
  return lines;
}

describe.skipIf(whyNoTerminal())('on a real terminal (needs script from util-linux)', () => {
  it('echoes for a plain read, which is the control', async () => {
    expect(await converse('printf "Key? "; read line', 'abc\r')).toEqual(['Key? abc']);
  });

  it.each(
    [
      ['a line', '{}', 'abc\r', 'got 616263'],
      [
        'a character cut between reads',
        '{}',
        [Buffer.of(0x61, 0xc3), Buffer.of(0xa9), '\x7f', 'b\r'],
        'got 6162',
      ],
      ['a paste with a codec', '{ codec: hex }', ' c0ffee \r\n', 'got c0ffee'],
      ['a long paste', '{ codec: hex }', `${'ab'.repeat(3000)}\r`, `got ${'ab'.repeat(3000)}`],
      ['a bad key', '{ codec: hex }', 'c0zz\r', 'threw invalid-character'],
      ['a paste past the limit', '{ limit: 8 }', `${'a'.repeat(1000)}\r`, 'threw too-long'],
      ['a paste of many lines', '{}', 'line\r'.repeat(200), 'threw invalid-format'],
      ['Ctrl-C', '{}', `abc\x03${'d'.repeat(1000)}`, 'threw cancelled'],
      ['Ctrl-D', '{}', '\x04', 'threw cancelled'],
    ].map(([name, options, keys, result]) => ({ name, options, keys, result })),
  )('shows nothing of $name', async ({ options, keys, result }) => {
    expect(await converse(shellCommand(ask(options)), keys)).toEqual(['Key? ', result]);
  });

  it('asks twice, and leaks no descriptor', async () => {
    const script = `import fs from 'node:fs'; const count = () => fs.readdirSync('/proc/self/fd').length;
      ${ask()} const before = count(); ${ask()} console.log('leaked ' + (count() - before))`;
    expect(await converse(shellCommand(script), 'a\r\n', 'b\r')).toEqual([
      'Key? ',
      'got 61',
      'Key? ',
      'got 62',
      'leaked 0',
    ]);
  });

  it('uses the terminal when the standard streams are redirected', async () => {
    const lines = await converse(`echo data | ${shellCommand(ask())} 2>&1 | sed 's/^/piped /'`, 'a\r');
    expect(lines).toEqual(['Key? ', 'piped got 61']);
  });

  it("works beside the program's own raw mode", async () => {
    const script = `import { execSync } from 'node:child_process'; const mode = () => execSync('stty -g </dev/tty') + '';
      process.stdin.setRawMode(true); const before = mode(); ${ask()} console.log('same ' + (mode() === before))`;
    expect(await converse(shellCommand(script), 'a\r')).toEqual(['Key? ', 'got 61', 'same true']);
  });

  it('restores the terminal when the process is terminated', async () => {
    const script = `import { spawn } from 'node:child_process';
      spawn('sh', ['-c', 'until stty </dev/tty | grep -q -- -icanon; do sleep 0.05; done; sleep 0.1; kill ' + process.pid]);
      ${ask()}`;
    expect((await converse(shellCommand(script), '')).join()).not.toMatch(/got|threw/);
  });

  it('gives no half-typed secret when the terminal hangs up', async () => {
    const result = scratchFolder()('result');
    const command = `${shellCommand(`process.on('SIGHUP', () => {}); ${ask()}`)} </dev/null >${result} 2>&1`;
    const child = spawn('script', ['-qec', command, '/dev/null']);
    await once(child.stdout, 'data');
    child.stdin.write('half');
    await setTimeout(50);
    child.kill('SIGKILL');
    await vi.waitUntil(() => existsSync(result) && readFileSync(result).length > 0, 20_000);
    expect(readFileSync(result, 'utf8')).toBe('threw cancelled\n');
  });
});

it.skipIf(process.platform === 'win32')('says so when there is no terminal', async () => {
  const child = spawn(process.execPath, nodeArguments(ask()), { detached: true });
  expect(`${await once(child.stdout, 'data')}`).toBe('threw unsupported\n');
});
