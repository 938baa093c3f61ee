// The built package in a bundler, and on engines whose own classes are missing or wrong.

import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';

function bundle(contents, options = {}) {
  const stdin = { contents, resolveDir: process.cwd() };
  return buildSync({ stdin, bundle: true, minify: true, write: false, format: 'esm', ...options })
    .outputFiles[0].text;
}

const sizeOf = (contents, options) => gzipSync(bundle(contents, options), { level: 9 }).length;
const script = (path) => bundle(`export * from '${path}'`, { format: 'iife', globalName: 'lib' });

it('keeps within its budgets, minified and gzipped', () => {
  expect(sizeOf("export * from 'hardbytes/encoding-lite'")).toBeLessThan(14_000);
  expect(sizeOf("export * from 'hardbytes/encoding'")).toBeLessThan(90_000);
  expect(sizeOf("export { utf8 } from 'hardbytes'")).toBeLessThan(9000);
  expect(sizeOf("export { labelToName } from 'hardbytes/encoding'")).toBeLessThan(1500);
});

it('keeps legacy tables out of the root import', () => {
  expect(bundle("export * from 'hardbytes'")).not.toMatch(/koi8|shift_jis/);
  expect(bundle("export * from 'hardbytes/charsets'")).toMatch(/koi8/);
});

it("resolves to the browser's classes in a browser bundle, and to ours elsewhere", () => {
  const classes = "export { TextDecoder, TextEncoder, legacyHookDecode } from 'hardbytes/encoding-browser'";
  expect(sizeOf(classes, { platform: 'browser' })).toBeLessThan(2500);
  expect(sizeOf(classes, { platform: 'node' })).toBeGreaterThan(50_000);
  expect(runInNewContext(`${script('hardbytes/encoding-browser')}; lib.TextDecoder`, { TextDecoder })).toBe(
    TextDecoder,
  );
});

const TEXT = '\ufeffé日😀 '.repeat(300);
const EXERCISE = `
  const bytes = new lib.TextEncoder().encode(text + '\\ud800');
  const overlong = Uint8Array.of(...bytes, 0xc0, 0x80);
  JSON.stringify([
    new lib.TextDecoder('utf-8', { ignoreBOM: true }).decode(overlong),
    new lib.TextEncoder().encodeInto(text, new Uint8Array(9000)).written,
    new lib.TextDecoder('windows-1252').decode(new Uint8Array(100).fill(0x80)),
    new lib.TextDecoder('koi8-r').decode(new Uint8Array(100).fill(0xc1)),
    lib.isomorphicDecode(new Uint8Array(100).fill(0x80)),
    new lib.TextDecoder('utf-16le').decode(new Uint8Array(100).fill(0xd8)),
    new lib.TextDecoder('gbk').decode(Uint8Array.of(0x41, 0xc2, 0xa9, ...new Uint8Array(100).fill(0x41))),
    new lib.TextDecoder('sjis').decode(new Uint8Array(2000).fill(0xb1)),
  ])`;

class LaxDecoder {
  decode(bytes) {
    return Buffer.from(bytes).toString();
  }
}

class LaxEncoder {
  encode(text) {
    return Buffer.from(text, 'latin1');
  }
}

it.each([
  ['no natives', {}, ''],
  ['no natives and no WebAssembly', {}, 'delete globalThis.WebAssembly'],
  ['wrong natives', { TextDecoder: LaxDecoder, TextEncoder: LaxEncoder }, ''],
  ['natives and no Buffer', { TextDecoder, TextEncoder }, ''],
  ['our classes as the globals', {}, 'Object.assign(globalThis, lib)'],
])('is right with %s', (_, globals, setup) => {
  const result = runInNewContext(`${script('hardbytes/encoding')}; ${setup}; ${EXERCISE}`, {
    ...globals,
    text: TEXT,
  });
  expect(JSON.parse(result)).toEqual([
    `${TEXT}\ufffd\ufffd\ufffd`,
    Buffer.byteLength(TEXT),
    ...['€', 'а', '\x80'].map((character) => character.repeat(100)),
    '\ufffd'.repeat(50),
    `A漏${'A'.repeat(100)}`,
    'ｱ'.repeat(2000),
  ]);
});
