// Two real copies of the library: separate bundles of the source, in this realm or in another, as under Jest.

import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { runInNewContext, runInThisContext } from 'node:vm';
import { build } from 'esbuild';
import { afterEach, describe, expect, it } from 'vitest';

const bundle = await build({
  stdin: {
    contents: ['', '/crypto', '/guarded', '/io']
      .map((path) => `export * from './src${path}/index.ts';`)
      .join(''),
    resolveDir: resolve('.'),
  },
  bundle: true,
  platform: 'node',
  format: 'cjs',
  external: ['koffi'],
  define: { 'import.meta.url': JSON.stringify(pathToFileURL(resolve('src/index.ts')).href) },
  write: false,
});

function load(run) {
  const module = {};
  run(`(module, require) => {${bundle.outputFiles[0].text}\n}`)(module, createRequire(import.meta.url));
  return module.exports;
}

const HOST = { process, Buffer, crypto, structuredClone, TextEncoder, TextDecoder, URL, ReadableStream };
const a = load(runInThisContext);
const KEY = new Uint8Array(32).fill(218);
const codeOf = (call) => a.attempt(call).error?.code;

describe.each([
  ['in one realm', load(runInThisContext)],
  ['in two realms', load((code) => runInNewContext(code, HOST))],
])('two copies %s', (_, other) => {
  describe.each([
    ['from the first to the second', a, other],
    ['from the second to the first', other, a],
  ])('%s', (_, maker, user) => {
    afterEach(() => {
      maker.setAuditHook(undefined);
      user.setAuditHook(undefined);
    });

    it('takes a secret wherever one is taken', () => {
      const key = maker.Secret.from(KEY);
      const own = user.Secret.from(KEY);
      expect([maker.Secret === user.Secret, key instanceof user.Secret]).toEqual([false, true]);
      expect([own.equals(key), own.equalsHashed(key), user.Secret.from(key).equals(KEY)]).not.toContain(
        false,
      );
      expect(own.xor(key).equals(new Uint8Array(32))).toBe(true);
      expect(user.Secret.decode(user.hex, key.encode(user.hex)).equals(key)).toBe(true);
      expect(maker.openSecret(own, user.seal(key, key)).equals(KEY)).toBe(true);
      expect([...user.hmac('sha256', key, key)]).toEqual([...maker.hmac('sha256', KEY, KEY)]);
      const shares = user.codex32.split(key, { id: 'cash', threshold: 2, count: 2 });
      expect(user.Secret.from(key).append(key).length).toBe(64);
      expect(inspect(maker.codex32.combine(shares))).toContain('Secret(32 bytes)');
    });

    it('keeps loans and wipes', () => {
      const key = maker.Secret.from(KEY);
      expect(codeOf(() => key.edit(() => user.hmac('sha256', key, 'text')))).toBe('borrowed');
      expect(codeOf(() => key.use(() => user.Secret.take(key)))).toBe('borrowed');
      const editing = { ...user.hex, decodeInto: () => key.edit(() => 0) };
      expect(codeOf(() => user.Secret.decode(editing, key))).toBe('borrowed');
      expect([user.Secret.take(key).equals(KEY), key.wiped]).toEqual([true, true]);
      expect(codeOf(() => user.hmac('sha256', key, 'text'))).toBe('wiped');
    });

    it('keeps kinds', () => {
      const key = maker.Secret.kind('Key', { length: 32 }).from(KEY);
      expect(codeOf(() => user.Secret.from(key))).toBe('not-allowed');
      expect(codeOf(() => user.codex32.split(key, { id: 'cash', threshold: 2, count: 2 }))).toBe(
        'not-allowed',
      );
      const kinds = [
        ['Key', { length: 32 }],
        ['Key'],
        ['Key', { length: 32, cloneable: true }],
        ['Pin', { length: 32 }],
      ];
      expect(kinds.map((kind) => user.Secret.kind(...kind).is(key))).toEqual([true, false, false, false]);
    });

    it('takes each memory, and keeps a derived secret in it', () => {
      for (const name of ['pinnedMemory', 'lockedMemory', 'guardedMemory', 'sealedMemory']) {
        const memory = maker[name]({ bestEffort: true });
        const [key, own] = [maker, user].map(({ Secret }) => Secret.from(KEY, { memory }));
        const derived = user.hkdf('sha256', key, { length: 32 });
        expect([own.protections, derived.protections], name).toEqual([key.protections, key.protections]);
        expect(
          own
            .append(key)
            .use((view) => [view, view[63]])
            .map((each) => each.length ?? each),
          name,
        ).toEqual([0, 218]);
        for (const secret of [key, own, derived]) secret.wipe();
      }
    });

    it.each([
      ['the maker', maker],
      ['the user', user],
    ])('lets a hook that %s set hear once, and deny', (_, setter) => {
      const key = maker.Secret.kind('Key').from(KEY);
      const heard = [];
      setter.setAuditHook(({ kind, length, operation }) => void heard.push(`${kind} ${length} ${operation}`));
      user.hmac('sha256', key, 'text');
      expect(heard).toEqual(['Key 32 hmac']);
      setter.setAuditHook(() => {
        throw new RangeError('denied');
      });
      expect(() => user.Secret.take(key)).toThrow('denied');
      expect(key.wiped).toBe(false);
    });

    it.each(['ed25519', 'p256', 'secp256k1'])('signs and verifies with a key of %s', (type) => {
      const { privateKey, publicKey } = maker.generateKeyPair(type);
      const heard = [];
      user.setAuditHook(({ operation }) => void heard.push(operation));
      const signature = user.sign(privateKey, 'text');
      expect(heard).toEqual(['sign']);
      expect([maker, user].map(({ verify }) => verify(publicKey, 'text', signature))).toEqual([true, true]);
      expect(user.importPublicKey(publicKey.export({ format: 'pem' })).equals(publicKey)).toBe(true);
      privateKey.wipe();
      expect(codeOf(() => user.sign(privateKey, 'text'))).toBe('wiped');
    });

    it('takes a ByteArray and a codec', () => {
      const array = maker.ByteArray.decode(user.hex, 'c0de');
      expect([user.hex.encode(array), user.ByteArray.from(array).encode(maker.hex)]).toEqual([
        'c0de',
        'c0de',
      ]);
    });

    it('knows the errors, from promises of any realm too', async () => {
      const { error } = user.attempt(() => maker.hex.decode('zz'));
      expect([error instanceof user.HardbytesError, error.code]).toEqual([true, 'invalid-character']);
      const later = await user.attempt(() => readFile('package.json').then(maker.hex.decode));
      expect(later.ok).toBe(false);
      class Mine extends user.HardbytesError {}
      const strangers = [new Error('x'), { name: 'HardbytesError', code: 'wiped' }, null, 'text'];
      expect(strangers.some((each) => each instanceof user.HardbytesError)).toBe(false);
      expect([error instanceof Mine, new Mine('wiped', 'x') instanceof Mine]).toEqual([false, true]);
    });
  });
});

it('keeps a hook for each copy, which hears every copy in the realm', () => {
  const b = load(runInThisContext);
  const heard = [];
  a.setAuditHook(() => void heard.push('a'));
  b.setAuditHook(() => void heard.push('b'));
  a.Secret.from(KEY).expose();
  a.setAuditHook(undefined);
  a.Secret.from(KEY).expose();
  b.setAuditHook(undefined);
  expect(heard).toEqual(['a', 'b', 'b']);
});

it('shows no byte in any answer, and lends none unheard', () => {
  const secret = a.Secret.from(KEY, { memory: a.lockedMemory({ bestEffort: true }) });
  const privateKey = a.importPrivateKey(secret, { format: 'raw', type: 'ed25519' });
  const answer = secret[Symbol.for('hardbytes.secret/1')]();
  const print = (value) =>
    inspect(value, { showHidden: true, getters: true, customInspect: false, depth: 9 });
  expect(print(KEY)).toMatch(/218,\s+218/);
  expect(print([answer, privateKey[Symbol.for('hardbytes.private-key/1')](() => {})])).not.toMatch(
    /218,\s+218|da da/,
  );
  const heard = [];
  a.setAuditHook(({ operation }) => void heard.push(operation));
  expect([answer.read('peek', (view) => view).length, heard]).toEqual([0, ['peek']]);
  a.setAuditHook(undefined);
});

it('says so when a secret or a memory is of a copy that answers on no topic', () => {
  const [secret, memory] = [{ equalsHashed() {} }, Object.freeze({ name: 'locked' })];
  expect(() => a.hmac('sha256', secret, 'text')).toThrow(/older copy/);
  expect(() => a.Secret.random(1, { memory })).toThrow(/older copy/);
});
