// Runs each call with more and more stack until it succeeds, and checks after every overflow that nothing was harmed.
//
//   node --stack-size=200 test/overflow/sweep.js DIST GROUPS [STRIDE]
//
// GROUPS is a list of memories and layers, or `all`. STRIDE is in bytes of stack, and 8 tries every depth. A call is
// swept cold, then warm, then with each allocation, `mmap` and `mprotect` failing in turn.
// With `--expose-gc --stress-flush-code` it is also
// swept with the compiled code thrown away before each try. It prints the count of tries and what went wrong, as JSON.

import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import Module from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { KEY, layerCalls, secretCalls } from './calls.js';

const [dist, groups, stride = 8] = process.argv.slice(2);
const load = (path) => import(pathToFileURL(resolve(dist, `${path}.js`)));

/** The pinned buffers that were made during one try, and the large ones that the library keeps. */
let made = [];
const lasting = new Set();
let allocationsLeft = Number.POSITIVE_INFINITY;
globalThis.ArrayBuffer = new Proxy(ArrayBuffer, {
  construct(target, [length]) {
    if (allocationsLeft-- === 0) throw new RangeError('Array buffer allocation failed');
    made[made.length] = new target(length);
    return made[made.length - 1];
  },
});

/** Lets one call of `mmap` or `mprotect` fail, as they do when a process has too many mappings. */
let systemCallsLeft = Number.POSITIVE_INFINITY;
const { require } = Module.prototype;
Module.prototype.require = function (name) {
  const loaded = require.call(this, name);
  if (name !== 'koffi') return loaded;
  const open = (path) => ({
    func(prototype) {
      const call = loaded.load(path).func(prototype);
      return / (mmap|mprotect)\(/.test(prototype)
        ? (...args) => (systemCallsLeft-- === 0 ? -1 : call(...args))
        : call;
    },
  });
  return { ...loaded, load: open };
};

const library = {};
for (const path of ['', 'crypto/', 'guarded/', 'io/']) Object.assign(library, await load(`${path}index`));
const window = await load('engine/window');
const { withScratch } = await load('core/scratch');
const { Secret } = library;

const ZEROS = Buffer.alloc(0x4_0000);
const isZero = (bytes) =>
  bytes.length <= ZEROS.length && ZEROS.compare(bytes, 0, bytes.length, 0, bytes.length) === 0;
const hex = Buffer.from(KEY).toString('hex', 4, 12);
const NEEDLES = [KEY.subarray(4, 12), KEY.slice(4, 12).reverse(), hex, Buffer.from(hex, 'utf16le')];
const holdsKey = (buffer) =>
  buffer.byteLength > 0 && NEEDLES.some((part) => Buffer.from(buffer).includes(part));

let kept = [];
function keep(view) {
  kept[kept.length] = view;
  return true;
}

const fillers = [];

/** Arguments take a slot of 8 bytes each, so their count sets the depth exactly. */
function below(slots, call) {
  while (fillers.length < slots) fillers.push(0);
  fillers.length = slots;
  return Reflect.apply(() => call(), undefined, fillers);
}

function deepest() {
  let [low, high] = [0, 0x2_0000];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    try {
      below(middle, Object);
      low = middle;
    } catch {
      high = middle;
    }
  }
  return low;
}

const DEEPEST = deepest();

function dispose(result) {
  for (const each of [result].flat()) each?.wipe?.();
}

/** What is wrong after a failure. The callers' own arrays may hold the key, so some layers are spared that search. */
function* harms(secrets, searchesBuffers) {
  if (kept.some((view) => view.length > 0)) yield 'a view is not revoked';
  if (!isZero(window.heap.subarray(0, window.SCRATCH_SIZE))) yield 'the window is not zero';
  window.heap.fill(0, 0, window.SCRATCH_SIZE);
  if (searchesBuffers && made.some(holdsKey)) yield 'a copy of the key is left';
  for (const buffer of lasting) {
    if (!isZero(new Uint8Array(buffer)) && (buffer === scratch || holdsKey(buffer))) {
      yield 'scratch is not zero';
      new Uint8Array(buffer).fill(0);
    }
  }
  for (const secret of secrets) {
    try {
      if (!secret.equals(KEY)) yield 'a key is changed';
      secret.edit(() => {});
    } catch (error) {
      yield `a key is ${error.code}`;
    }
  }
}

const scratch = withScratch(0x2000, (bytes) => bytes.buffer);
lasting.add(scratch);
const problems = new Set();
let tries = 0;

/** Runs `attempt(call, 0)`, `attempt(call, 1)` and so on, until one succeeds. */
function sweep(name, prepare, memory, expected, attempt) {
  const fresh = () => [0, 1].map(() => Secret.from(KEY, { memory }));
  let secrets = fresh();
  let call = prepare(secrets[0]);
  let surprises = 0;
  const searchesBuffers = !/^bytes|fromBytes/.test(name);
  for (let step = 0; ; step++, tries++) {
    [made, kept] = [[], []];
    let failure;
    let result;
    try {
      result = attempt(call, step);
    } catch (error) {
      failure = error;
    }
    // A call may get past a refusal, and then the later ones are still to be tried.
    const refused = systemCallsLeft < 0;
    allocationsLeft = Number.POSITIVE_INFINITY;
    systemCallsLeft = Number.POSITIVE_INFINITY;
    for (const buffer of made) if (buffer.byteLength >= 0x2000 && lasting.size < 16) lasting.add(buffer);
    if (failure === undefined) {
      dispose([result, secrets].flat());
      for (const harm of harms([], false)) problems.add(`${name}: ${harm}`);
      if (!refused) return;
      secrets = fresh();
      call = prepare(secrets[0]);
      continue;
    }
    if (!expected(failure)) {
      problems.add(`${name}: throws ${failure.code ?? failure}`);
      if (++surprises > 100) return;
    }
    // A wipe or a cut that throws has happened in full, or not at all.
    const madeByCall = made;
    made = [];
    if (
      / wipe /.test(name)
        ? secrets[0].wiped
        : / truncate .*pages/.test(name) && secrets[0].equals(KEY.subarray(0, 1))
    ) {
      secrets[0] = Secret.from(KEY, { memory });
      call = prepare(secrets[0]);
    }
    made = madeByCall;
    const found = [...harms(secrets, searchesBuffers)];
    for (const harm of found) problems.add(`${name}: ${harm}`);
    if (found.some((harm) => harm.startsWith('a key'))) {
      secrets = fresh();
      call = prepare(secrets[0]);
    }
  }
}

const isOverflow = (error) => error instanceof RangeError && /call stack/.test(error.message);
const isNoMemory = (error) => error.code === 'too-long' || /allocation failed/.test(error.message);

function deepening(bytes, before = () => {}) {
  return (call, step) => {
    before();
    const slots = DEEPEST - (step * bytes) / 8;
    if (slots >= 0) return below(slots, call);
    problems.add(`a call fails with all the stack: ${call}`);
  };
}

/** The engine throws code away only after long disuse, so the clock moves too. */
function flush() {
  const later = Date.now() + 60_000;
  Date.now = () => later;
  globalThis.gc();
}

const descriptors = () => (process.platform === 'linux' ? readdirSync('/proc/self/fd').length : 0);

function sweepAll(group, calls, memory) {
  for (const [name, prepare] of Object.entries(calls)) {
    const run = (mode, ...rest) => sweep(`${group} ${name} (${mode})`, prepare, memory, ...rest);
    const open = descriptors();
    run('cold', isOverflow, deepening(Number(stride)));
    run('warm', isOverflow, deepening(Number(stride)));
    if (globalThis.gc) run('flushed', isOverflow, deepening(Math.max(Number(stride), 1024), flush));
    run('no memory', isNoMemory, (call, step) => {
      allocationsLeft = step;
      return call();
    });
    run(
      'no pages',
      (error) => error.code === 'protection-unavailable',
      (call, step) => {
        systemCallsLeft = step;
        return call();
      },
    );
    if (descriptors() > open) problems.add(`${group} ${name}: a file is left open`);
  }
}

const bestEffort = process.platform !== 'linux';
const MEMORIES = {
  pinned: () => library.pinnedMemory(),
  locked: () => library.lockedMemory({ bestEffort }),
  guarded: () => library.guardedMemory({ bestEffort }),
  trapping: () => library.guardedMemory({ bestEffort, trapWrites: true }),
  sealed: () => library.sealedMemory({ bestEffort }),
};

/** The first use of the system, where an overflow must not pass for a refusal and leave a lesser memory. */
function sweepFirstUse() {
  sweep(
    'first use',
    () => () => {
      const secret = Secret.from(KEY, { memory: library.guardedMemory({ bestEffort: true }) });
      if (!bestEffort && !secret.protections.guarded) problems.add('first use: a lesser memory is given');
      return secret;
    },
    undefined,
    isOverflow,
    deepening(Math.max(Number(stride), 256)),
  );
}

const folder = mkdtempSync(join(tmpdir(), 'hardbytes-sweep-'));
try {
  const layers = layerCalls(library, folder, keep);
  const chosen = groups === 'all' ? Object.keys({ ...layers, ...MEMORIES }) : groups.split(',');
  for (const group of chosen) {
    if (group in layers) {
      sweepAll(group, layers[group]);
      continue;
    }
    if (group === 'locked') sweepFirstUse();
    const memory = MEMORIES[group]();
    const calls = secretCalls(library, memory, keep);
    if (group === 'trapping') delete calls['use that writes'];
    sweepAll(group, calls, memory);
  }
  if (library.activeBackend() !== 'simd') problems.add('WebAssembly is taken for refused');
  if (readdirSync(folder).some((name) => name !== 'key')) problems.add('a temporary file is left');
} finally {
  rmSync(folder, { recursive: true });
}
console.log(JSON.stringify({ tries, problems: [...problems] }, undefined, 1));
