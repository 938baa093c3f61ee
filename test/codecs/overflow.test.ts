// A stack overflow may strike a codec at any depth. It runs on the built package, in a process with a small stack.

import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';

const SWEEP = `
  import { portableMemory } from './dist/engine/window.js';
  import * as codecs from './dist/codecs/index.js';
  import { withScratch } from './dist/core/scratch.js';
  import { setBackend } from './dist/engine/index.js';
  import * as window from './dist/engine/window.js';

  const key = new Uint8Array(new ArrayBuffer(32)).map((_, i) => 37 * i + 1);
  const out = new Uint8Array(new ArrayBuffer(512));
  const zeros = Buffer.alloc(window.SCRATCH_SIZE);
  const isZero = (bytes) => zeros.subarray(0, bytes.length).equals(bytes);
  const isClean = () =>
    isZero(window.heap.subarray(0, window.SCRATCH_SIZE)) && isZero(portableMemory()) && withScratch(4096, isZero);

  let overflows = 0;
  /** Calls work under so many arguments, which take 8 bytes each. */
  function fits(slots, work) {
    let entered = false;
    try {
      Reflect.apply(() => { entered = true; work(); }, null, new Array(slots));
      return true;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      if (entered) overflows++;
      return false;
    }
  }

  /** Gives work more and more stack, from none until it has enough. */
  function leavesResidue(work) {
    // Compiling it would take more stack than any of its calls.
    work();
    let slots = 0;
    for (let step = 1 << 16; step > 0; step >>= 1) if (fits(slots + step, () => {})) slots += step;
    for (let done = false, tries = 0; !done; slots -= ++tries < 300 ? 2 : 64) {
      done = fits(slots, work);
      if (!isClean()) {
        window.heap.fill(0, 0, window.SCRATCH_SIZE);
        portableMemory().fill(0);
        return true;
      }
    }
    return false;
  }

  const dirty = [];
  for (const backend of ['portable', 'simd']) {
    setBackend(backend);
    for (const name of ['hex', 'base32', 'base64', 'base58', 'base58xmr', 'base58check']) {
      const codec = codecs[name];
      const text = codec.encode(key);
      const bytes = Buffer.from(text);
      const calls = {
        encode: () => codec.encode(key),
        decode: () => codec.decode(text),
        encodeInto: () => codec.encodeInto(key, out),
        decodeInto: () => codec.decodeInto(bytes, out),
      };
      for (const [method, work] of Object.entries(calls)) {
        if (leavesResidue(work)) dirty.push([backend, name, method].join(' '));
      }
    }
  }
  const wipe = (depth) => (depth > 0 ? wipe(depth - 1) : portableMemory().fill(0));
  const control = leavesResidue(() => {
    try { portableMemory().set(key); } finally { wipe(20); }
  });
  console.log(JSON.stringify({ dirty, control, struck: overflows > 500 }));`;

it('leaves the kernel window, portable memory and scratch zero', () => {
  const output = execFileSync(process.execPath, ['--stack-size=120', '--input-type=module', '-e', SWEEP]);
  expect(JSON.parse(output)).toEqual({ dirty: [], control: true, struck: true });
}, 60_000);
