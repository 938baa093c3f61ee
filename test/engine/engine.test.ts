import { execFileSync } from 'node:child_process';
import { basename } from 'node:path';
import { afterEach, describe, expect, it } from 'vitest';
import { base64Reader } from '../../src/codecs/formats/base64.ts';
import { base64, hex } from '../../src/codecs/index.ts';
import { activeBackend, setBackend } from '../../src/engine/index.ts';
import { loadKernel } from '../../src/engine/kernel.ts';
import { Route } from '../../src/engine/route.ts';
import { heap, PAGES } from '../../src/engine/window.ts';
import { filesUnder } from '../support/files.ts';
import { expectError, scratchIsClean, seededBytes } from '../support/index.ts';

afterEach(() => setBackend('auto'));

const inChild = (flags, source) =>
  execFileSync(process.execPath, [...flags, '--input-type=module', '-e', source], {
    encoding: 'utf8',
    stdio: 'pipe',
  }).trim();

it('compiles every kernel', async () => {
  const files = filesUnder('kernels', '.ts').filter((path) => !path.includes('shared'));
  for (const file of files) {
    const [kernel] = Object.values(await import(`../../src/engine/generated/${basename(file, '.ts')}.ts`));
    expect(Object.keys(loadKernel(kernel)).length).toBeGreaterThan(0);
  }
  expect(activeBackend()).toBe('simd');
});

it('switches back ends, and refuses an unknown one', () => {
  setBackend('portable');
  expect(activeBackend()).toBe('portable');
  expectError(() => setBackend('gpu'), 'invalid-argument');
});

it('routes by size under auto, and by choice otherwise', () => {
  const route = new Route({
    portable: 'p',
    simd: () => 's',
    simdFrom: 10,
    native: () => ({ form: 'n', from: 20, below: 30 }),
  });
  const picks = (backend) => {
    setBackend(backend);
    return [9, 10, 20, 30].map((size) => route.pick(size)).join('');
  };
  expect(['auto', 'simd', 'portable'].map(picks)).toEqual(['psns', 'ssss', 'pppp']);
});

it('keeps the window at its size, and can tell a dirty one', () => {
  hex.encode(seededBytes(3_000_000));
  expect(heap.length).toBe(PAGES * 0x1_0000);
  heap[77] = 1;
  expect(scratchIsClean()).toBe(false);
  heap[77] = 0;
  expect(scratchIsClean()).toBe(true);
});

describe('in a fresh process', () => {
  it('compiles nothing at import, and only what a call needs', () => {
    const source = `let compiled = 0;
      WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: (target, args) => (compiled++, new target(...args)) });
      const { hex } = await import('hardbytes');
      const atImport = compiled;
      hex.decode('c0ffee');
      console.log(atImport, compiled);`;
    expect(inChild([], source)).toBe('0 1');
  });

  it('runs the portable forms where WebAssembly is absent', () => {
    const source = `import { activeBackend, attempt, base58, hex, setBackend } from 'hardbytes';
      console.log(base58.encode(hex.decode('410a')), activeBackend(), attempt(() => setBackend('simd')).error.code);`;
    expect(inChild(['--jitless'], source)).toBe('5x5 portable unsupported');
  });

  it('passes over a native that fails its probe', () => {
    const source = `Buffer.prototype.base64Slice = () => 'wrong';
      Buffer.prototype.latin1Slice = () => 'wrong';
      Buffer.prototype.base64Write = (text, at, length) => length;
      const { base64 } = await import('hardbytes');
      console.log(base64.encode(Uint8Array.of(0x41)), base64.tryDecode('!'.repeat(2000)), base64.decode('////'.repeat(500))[9]);`;
    expect(inChild([], source)).toBe('QQ== undefined 255');
  });
});

describe("the engine's base64 reader", () => {
  const text = base64.encode(seededBytes(1501));

  it('takes long text', () => {
    expect(base64Reader(false).from).toBeLessThan(text.length);
  });

  it('leaves no refused text in RegExp.input', () => {
    const wide = `\u0141${text.slice(1)}`;
    const isKept = (read) => {
      read(wide);
      return RegExp.input === wide;
    };
    expect([
      isKept((input) => /\u0141/.test(input)),
      isKept((input) => base64Reader(false).form(input, input.length - 2)),
    ]).toEqual([true, false]);
  });

  it('lets no other character through, at the start, the middle or the end', () => {
    const alphabet = /[A-Za-z0-9+/]/;
    const wrong = [];
    for (let code = 0; code < 0x200; code++) {
      const char = String.fromCharCode(code);
      for (const at of [0, 64, 1001, text.length - 4]) {
        const taken = base64.tryDecode(text.slice(0, at) + char + text.slice(at + 1)) !== undefined;
        if (taken !== alphabet.test(char)) wrong.push([code, at]);
      }
      for (const [end, clean] of [
        [`A${char}==`, 'AQgw'],
        [`AA${char}=`, 'AEIMQUYcgkosw048='],
      ]) {
        if ((base64.tryDecode(text.slice(0, -4) + end) !== undefined) !== clean.includes(char))
          wrong.push(end);
      }
    }
    expect(wrong).toEqual([]);
  });
});
