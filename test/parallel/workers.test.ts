// The life of the workers. Each test has a process of its own.

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';

const PRELUDE = `
  import { attempt } from './dist/core/index.js';
  import { hex } from './dist/codecs/formats/hex.js';
  import { setBackend } from './dist/engine/index.js';
  import { decodeIntoAsync, encodeIntoAsync, equalsAsync, xorAsync } from './dist/parallel/index.js';
  const workers = [];
  process.on('worker', (worker) => workers.push(worker));
  const shared = (fill, length = 1 << 20) => new Uint8Array(new SharedArrayBuffer(length)).fill(fill);
  const [a, b] = [shared(0x31), shared(0x32)];
  const turn = () => new Promise(setImmediate);
  const result = async (call) => { const { value, error } = await attempt(call); return error?.code ?? value; };
  /** Has \`send\` post each order from now on, until the function that it returns is called. */
  const intercept = (send) => {
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (message) { send(message, postMessage.bind(this), this); };
    return () => { MessagePort.prototype.postMessage = postMessage; };
  };
  const print = (...values) => console.log(JSON.stringify(values));`;

async function run(source, { flags = [], cwd = '.', env = {} } = {}) {
  const args = [...flags, '--input-type=module', '-e', PRELUDE + source];
  const { stdout } = await promisify(execFile)(process.execPath, args, {
    cwd,
    env: { ...process.env, ...env },
    timeout: 60_000,
  });
  return JSON.parse(stdout);
}

/** A copy of the parts of the package that are needed, beside which a test may put files. */
function copyOfPackage() {
  const cwd = mkdtempSync(join(tmpdir(), 'hardbytes-parallel-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const folder of ['core', 'engine', 'codecs', 'bytes', 'parallel', 'data'])
    cpSync(join('dist', folder), join(cwd, 'dist', folder), { recursive: true });
  cpSync('package.json', join(cwd, 'package.json'));
  return cwd;
}

it('start at first need, are reused, and hold the process only while a call is pending', async () => {
  const source = `
    await equalsAsync(a.subarray(1), b.subarray(1));
    await turn();
    const before = workers.length;
    await equalsAsync(a, b);
    const started = workers.length;
    const last = await equalsAsync(a, a);
    let stopped = 0;
    for (const worker of workers) worker.terminate = () => stopped++;
    process.on('beforeExit', () => print(before, started > 0, workers.length - started, last, stopped));`;
  expect(await run(source)).toEqual([0, true, 0, true, 0]);
});

it('end when idle, and start again', async () => {
  const source = `
    const { setTimeout: real } = globalThis;
    globalThis.setTimeout = (fn, ms) => real(fn, ms / 100);
    await equalsAsync(a, b);
    const first = workers.length;
    const alive = setInterval(() => {}, 1000);
    await Promise.all(workers.map((worker) => new Promise((done) => worker.on('exit', done))));
    clearInterval(alive);
    print(await equalsAsync(a, a), workers.length / first);`;
  expect(await run(source)).toEqual([true, 2]);
});

it('are sent the back end that was chosen at the call', async () => {
  const source = `
    await equalsAsync(a, b);
    const sent = new Set();
    intercept((message, post) => { sent.add(message.order.backend); post(message); });
    await Promise.all(['portable', 'simd', 'auto'].map((name) => { setBackend(name); return equalsAsync(a, b); }));
    const { perform } = await import('./dist/parallel/task.js');
    perform({ task: { kind: 'equals', a, b }, backend: 'portable', cursor: new Int32Array(1) });
    print([...sent], (await import('./dist/engine/index.js')).activeBackend());`;
  expect(await run(source)).toEqual([['portable', 'simd', 'auto'], 'portable']);
});

it('read every piece in equalsAsync, though the first byte differs', async () => {
  const source = `
    const { perform } = await import('./dist/parallel/task.js');
    const claimed = (other) => {
      const cursor = new Int32Array(1);
      return [perform({ task: { kind: 'equals', a, b: other }, backend: 'auto', cursor }), cursor[0]];
    };
    print(claimed(a), claimed(b));`;
  expect(await run(source)).toEqual([
    [1, 48],
    [0, 48],
  ]);
});

it.each([
  ['is ended', 'workers[0].terminate()'],
  ['throws', 'post(null)'],
])('fail the pending calls when one %s, leave out zeroed, and recover', async (_, spoil) => {
  const source = `
    await equalsAsync(a, b);
    let first;
    const restore = intercept((message, post, port) => (port === (first ??= port) ? ${spoil} : post(message)));
    const outs = [shared(7), shared(7, 1 << 21), shared(7, 1 << 19)];
    const codes = await Promise.all([
      result(() => xorAsync(a, b, { out: outs[0] })),
      result(() => encodeIntoAsync(hex, a, outs[1])),
      result(() => decodeIntoAsync(hex, a, outs[2])),
      result(() => equalsAsync(a, a)),
    ]);
    restore();
    const left = outs.map((out) => out.some(Boolean));
    print(codes, left, (await xorAsync(a, b)).every((byte) => byte === 3));`;
  expect(await run(source)).toEqual([Array(4).fill('cancelled'), [false, false, false], true]);
});

const UNEQUAL = `
  const [whole, other] = [shared(0x31, 8 << 20), shared(0x31, 8 << 20)];
  other[other.length - 1] = 0;
  const answers = [];
  for (let i = 0; i < 6; i++) answers.push(await equalsAsync(whole, i % 2 ? other : whole));
  print(answers, await equalsAsync(a, a), (await xorAsync(a, b)).every((byte) => byte === 3));`;
const RIGHT = [[true, false, true, false, true, false], true, true];

it('are not answered for by a preload that posts messages', async () => {
  const cwd = copyOfPackage();
  const preload = `
    const { parentPort } = require('node:worker_threads');
    let id = 0;
    const post = () => [1, { id: id++ % 8, answer: 1 }].forEach((message) => parentPort?.postMessage(message));
    post();
    setInterval(post, 1).unref();
    parentPort?.on('message', post);`;
  writeFileSync(join(cwd, 'preload.cjs'), preload);
  const count = `let strays = 0; process.on('worker', (worker) => worker.on('message', () => strays++));`;
  const source = `${count}${UNEQUAL} if (strays === 0) throw new Error('the preload did not run');`;
  expect(await run(source, { cwd, env: { NODE_OPTIONS: '--require ./preload.cjs' } })).toEqual(RIGHT);
});

it('are not answered for by the messages of node --watch', async () => {
  const cwd = copyOfPackage();
  writeFileSync(join(cwd, 'main.js'), PRELUDE + UNEQUAL);
  const child = spawn(process.execPath, ['--watch', 'main.js'], { cwd, stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(child, 'exit');
  let output = '';
  for await (const chunk of child.stdout) {
    output += chunk;
    if (/running/.test(output)) break;
  }
  child.kill();
  await exited;
  expect(output).toContain(JSON.stringify(RIGHT));
});

it('answer by the number of the order, in whatever order they get them', async () => {
  const source = `
    await equalsAsync(a, b);
    const held = [];
    intercept((message, post) => held.push(() => post(message)));
    const calls = Promise.all([equalsAsync(a, b), equalsAsync(a, a)]);
    await turn();
    for (const post of held.reverse()) post();
    print(await calls);`;
  expect(await run(source)).toEqual([[false, true]]);
});

it('replace one that ended between calls', async () => {
  const source = `
    await equalsAsync(a, b);
    workers[0].ref();
    await workers[0].terminate();
    print(await equalsAsync(a, a));`;
  expect(await run(source)).toEqual([true]);
});

it('report one that fails to start with its error, touch nothing, and recover', async () => {
  const source = `
    process.env.NODE_OPTIONS = '--require ./missing.cjs';
    const cause = (await attempt(() => equalsAsync(a, b))).error.cause.code;
    const codes = await Promise.all([result(() => xorAsync(a, b, { out: a })), result(() => equalsAsync(a, b))]);
    delete process.env.NODE_OPTIONS;
    print(cause, codes, await equalsAsync(a, shared(0x31)));`;
  expect(await run(source)).toEqual(['MODULE_NOT_FOUND', ['unsupported', 'unsupported'], true]);
});

it('report that the permission model forbids them', async () => {
  const flag = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const source =
    'print(await result(() => equalsAsync(a, b)), await equalsAsync(a.subarray(1), a.subarray(1)));';
  expect(await run(source, { flags: [flag, '--allow-fs-read=*'] })).toEqual(['unsupported', true]);
});
