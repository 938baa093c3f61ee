// The Node of Windows, under Wine.

import { createHash } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { suiteScript } from '../runtimes/engines.ts';
import { manifest, PATHS, write } from '../runtimes/packed.ts';
import { describeSuite, NO_FILE_MODES } from '../runtimes/report.ts';
import { NODES, onConsole, onWine, startWine, stopWine } from './wine.ts';

beforeAll(startWine);
afterAll(stopWine);

const COMMAND = `node_modules/hardbytes/${manifest.bin.hardbytes}`;
const hex = (text) => Buffer.from(text).toString('hex');

const script = (body) =>
  write(
    'windows.js',
    `import { spawn } from 'node:child_process';
    import { once } from 'node:events';
    import fs from 'node:fs';
    import { attempt, hex, Secret } from 'hardbytes';
    import { guardedMemory, lockedMemory, sealedMemory } from 'hardbytes/guarded';
    import { promptSecret, readSecret, writeSecret } from 'hardbytes/io';
    const report = (value) => console.log(JSON.stringify(value));
    const show = (read) => {
      const { value, error } = attempt(read);
      console.log(error ? 'threw ' + error.code : 'got ' + hex.encode(value.expose()) + '.');
    };
    const folder = fs.mkdtempSync('files-');
    ${body}`,
  );
const reportOf = (body, version = 22) => JSON.parse(onWine(version, script(body)));

describeSuite([
  {
    name: 'Node 22 under Wine',
    column: 'Wine',
    start: () => onWine(22, suiteScript(PATHS)),
    backend: 'simd',
    gaps: { 'hardbytes/io': NO_FILE_MODES },
  },
]);

describe('protected memory', () => {
  it('is granted without a dump exclusion, which Wine lacks, and says so', () => {
    const found = reportOf(`report([lockedMemory, guardedMemory, sealedMemory].map((memory) =>
      Secret.random(32, { memory: memory() }).protections));`);
    expect(found).toMatchObject(Array(3).fill({ locked: true, noDump: false, wipeOnFork: true }));
    expect(onWine(20, COMMAND, 'doctor')).toMatch(/guarded +yes.*cannot leave secrets out of crash dumps/s);
  });

  it('is read-only while idle, before a guard page', () => {
    const found = reportOf(`import koffi from 'koffi';
      const query = koffi.load('kernel32.dll').func('size_t VirtualQuery(uintptr_t at, void *info, size_t size)');
      const info = new Uint32Array(12);
      const access = (at) => query(at, info, 48) && { 1: 'none', 2: 'read', 4: 'write' }[info[9]];
      const key = Secret.random(32, { memory: guardedMemory() });
      const at = key.use((view) => koffi.address(view));
      report([key.edit(() => access(at)), access(at), access(at + 32n)]);`);
    expect(found).toEqual(['write', 'read', 'none']);
  });
});

describe('files', () => {
  it('are replaced once a reader lets go', () => {
    const found = reportOf(`const path = folder + '/key';
      fs.writeFileSync(path, 'old');
      const hold = 'require("fs").openSync(process.argv[1]); console.log(); setTimeout(() => {}, 500)';
      await once(spawn(process.execPath, ['-e', hold, path]).stdout, 'data');
      fs.writeFileSync(folder + '/other', '');
      let control;
      try { fs.renameSync(folder + '/other', path); } catch (error) { control = error.syscall; }
      writeSecret(path, Secret.fromText('new'), { overwrite: true });
      report([control, fs.readFileSync(path, 'utf8')]);`);
    expect(found).toEqual(['rename', 'new']);
  });

  it('stay as they were if it never does, with advice that fits', () => {
    const found = reportOf(`const path = folder + '/key';
      fs.writeFileSync(path, 'old');
      fs.openSync(path);
      const { error } = attempt(() => writeSecret(path, Secret.fromText('new'), { overwrite: true }));
      report([error.message, fs.readFileSync(path, 'utf8'), fs.readdirSync(folder)]);`);
    expect(found).toEqual([expect.stringContaining('open in another program'), 'old', ['key']]);
  });

  it('are never named after a device', () => {
    const found = reportOf(`const codes = ['NUL', 'con', 'COM1', 'nullable'].map((name) =>
      attempt(() => writeSecret(folder + '/' + name, Secret.fromText('key'))).error?.code ?? 'written');
      report([codes, fs.readdirSync(folder)]);`);
    expect(found).toEqual([['file-exists', 'file-exists', 'file-exists', 'written'], ['nullable']]);
  });
});

describe.each(Object.keys(NODES))('the command on Node %s', (version) => {
  it('ends quietly when its reader has gone', () => {
    const body = `fs.writeFileSync(folder + '/in', Buffer.alloc(4_000_000));
      const child = spawn(process.execPath, ['${COMMAND}', 'encode', 'hex', folder + '/in']);
      let errors = '';
      child.stderr.on('data', (data) => { errors += data; });
      await once(child.stdout, 'data');
      child.stdout.destroy();
      report([(await once(child, 'close'))[0], errors]);`;
    expect(reportOf(body, version)).toEqual([0, '']);
  });

  // Nothing can send SIGHUP there but the closing of a console, so the child raises the event itself.
  it('removes its unfinished file on SIGHUP, and ends without a crash', () => {
    write(
      'hang-up.cjs',
      `setInterval(() => process.listenerCount('SIGHUP') && process.emit('SIGHUP', 'SIGHUP'), 50);`,
    );
    const body = `const child = spawn(process.execPath, ['-r', './hang-up.cjs', '${COMMAND}', 'encode', 'hex', '-o', folder + '/out']);
      let errors = '';
      child.stderr.on('data', (data) => { errors += data; });
      child.stdin.on('error', () => {}).write(Buffer.alloc(200_000));
      report([(await once(child, 'close'))[0], errors, fs.readdirSync(folder)]);`;
    expect(reportOf(body, version)).toEqual([1, '', []]);
  });
});

describe('the console', () => {
  it.each(Object.keys(NODES))(
    'gives the prompt of Node %s exactly what is typed, and shows none of it',
    async (version) => {
      const answers = [
        ['пароль\r', `got ${hex('пароль')}.`],
        ['привет\r', `got ${hex('привет')}.`],
        ['é€😀 密码\r', `got ${hex('é€😀 密码')}.`],
        ['aя\x7fb\r', 'got 6162.'],
        [`${'line\r'.repeat(200)}`, 'threw invalid-format'],
        // Wine closes its console at Ctrl-C, so the other key that cancels stands in.
        [`abc\x1c${'d'.repeat(500)}`, 'threw cancelled'],
        ['\x1a', 'threw cancelled'],
        ['z\r', 'got 7a.'],
      ];
      const { shows, type } = onConsole(
        version,
        script(`for (let i = 0; i < ${answers.length}; i++) show(() => promptSecret('Clé ' + i + '?'));`),
      );
      for (const [index, [keys]] of answers.entries()) {
        await shows(`Clé ${index}?`);
        type(keys);
      }
      const lines = (await shows('status 0')).trim().split(/ *\n/);
      expect(lines).toEqual([
        ...answers.flatMap(([, result], index) => [`Clé ${index}?`, result]),
        'status 0',
      ]);
    },
  );

  it('garbles a plain write, which is the control, and shows a secret as it is', async () => {
    const { shows } = onConsole(
      22,
      script(`const text = Buffer.from('café пароль\\n');
        fs.writeSync(1, text);
        for (const part of [text.subarray(0, 4), text.subarray(4)]) writeSecret(1, part);`),
    );
    const [control, line] = (await shows('status 0')).split(/ *\n/);
    expect(control).not.toContain('café');
    expect(line).toBe('café пароль');
  });

  it('gives the command typed input in UTF-8, up to the keys that its hint names', async () => {
    const { shows, type } = onConsole(22, COMMAND, 'hash', 'sha256');
    await shows('press Ctrl-Z and Enter');
    type('пароль\r');
    await shows('пароль');
    type('\x1a\r');
    expect(await shows('status 0')).toContain(createHash('sha256').update('пароль\r\n').digest('hex'));
  });

  it('is written but not read without koffi', async () => {
    const body = `writeSecret(1, Secret.fromText('café\\n'));
      show(() => promptSecret('Key?'));
      show(() => readSecret(0));`;
    const shown = await onConsole(22, '--no-addons', script(body)).shows('status 0');
    expect(shown.trim().split(/ *\n/)).toEqual([
      'café',
      'threw unsupported',
      'threw unsupported',
      'status 0',
    ]);
  });
});
