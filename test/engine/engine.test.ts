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

describe('a route', () => {
  const LARGE = 1 << 24;

  /** A route whose forms are letters, and the list of what it has prepared. */
  function routeWith(native) {
    const prepared = [];
    const prepare = (name, form) => () => {
      prepared.push(name);
      return form;
    };
    const forms = {
      portable: 'p',
      simd: prepare('kernel', 's'),
      simdFrom: 10,
      native: prepare('native', native),
    };
    return { route: new Route({ ...forms, fallback: prepare('fallback', 'f') }), prepared };
  }

  /** The forms that many calls of `size` get, in order, without repeats. */
  const stages = (route, size) =>
    Array.from({ length: 20_000 }, () => route.pick(size))
      .join('')
      .replace(/(.)\1+/g, '$1');

  it('picks by size under auto once it is warm, and by choice otherwise', () => {
    const { route } = routeWith({ form: 'n', from: 20, below: 30 });
    route.pick(LARGE);
    const picks = (backend) => {
      setBackend(backend);
      return [9, 10, 20, 30].map((size) => route.pick(size)).join('');
    };
    expect(['auto', 'simd', 'portable'].map(picks)).toEqual(['psns', 'ssss', 'ffff']);
  });

  it('prepares nothing for a first key, and its kernel at once for a large input', () => {
    const { route, prepared } = routeWith(undefined);
    expect([route.pick(64), prepared]).toEqual(['p', []]);
    expect([route.pick(LARGE), prepared]).toEqual(['s', ['native', 'kernel']]);
  });

  it.each([
    ['reaches its kernel', undefined, 32, 'ps', ['native', 'kernel']],
    [
      'uses a native until then',
      { form: 'n', below: 0, withoutKernelFrom: 0 },
      32,
      'pns',
      ['native', 'kernel'],
    ],
    ['compiles nothing for calls that a native wins', { form: 'n' }, 32, 'pn', ['native']],
    ['compiles nothing for calls that are too short', undefined, 9, 'p', ['native']],
  ])('%s, over many calls', (_, native, size, expected, expectedPrepared) => {
    const { route, prepared } = routeWith(native);
    expect([stages(route, size), prepared]).toEqual([expected, expectedPrepared]);
  });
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
  it('compiles nothing at import or for a first key, and later only what the calls need', () => {
    const source = `let compiled = 0;
      WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: (target, args) => (compiled++, new target(...args)) });
      const { base32, base58, base64, bech32, equals, hex, utf8, xor } = await import('hardbytes');
      const key = new Uint8Array(32).fill(0x41);
      for (const codec of [base32, base58, base64, bech32.codec('a'), hex]) codec.decode(codec.encode(key));
      equals(xor(key, key), utf8.toBytes(utf8.fromBytes(key)));
      const atFirst = compiled;
      for (let i = 0; i < 20_000; i++) hex.decode('c0ffee');
      console.log(atFirst, compiled);`;
    expect(inChild([], source)).toBe('0 1');
  });

  it('runs the portable forms where WebAssembly is absent', () => {
    const source = `import { activeBackend, attempt, base58, hex, setBackend } from 'hardbytes';
      console.log(base58.encode(hex.decode('410a')), activeBackend(), attempt(() => setBackend('simd')).error.code);`;
    expect(inChild(['--jitless'], source)).toBe('5x5 portable unsupported');
  });

  it.each([
    ["Node's natives", ''],
    [
      'no natives',
      'for (const name of Object.keys(Buffer.prototype)) if (/^(hex|base64|utf8)/.test(name)) delete Buffer.prototype[name];',
    ],
    [
      'wrong natives',
      "Buffer.prototype.hexSlice = () => 'wrong'; Buffer.prototype.hexWrite = Buffer.prototype.utf8Write = (text, at, length) => length;",
    ],
  ])('converts strings rightly without WebAssembly and with %s', (_, setup) => {
    const source = `delete globalThis.WebAssembly;
      ${setup}
      await import('./test/engine/without-webassembly.js');`;
    expect(inChild([], source)).toBe('[]');
  });

  it('passes over a native that fails its probe', () => {
    const source = `Buffer.prototype.base64Slice = () => 'wrong';
      Buffer.prototype.latin1Slice = () => 'wrong';
      Buffer.prototype.base64Write = (text, at, length) => length;
      const { base64 } = await import('hardbytes');
      console.log(base64.encode(new Uint8Array(1000)).slice(-4), base64.tryDecode('!'.repeat(2000)), base64.decode('////'.repeat(500))[9]);`;
    expect(inChild([], source)).toBe('AA== undefined 255');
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
