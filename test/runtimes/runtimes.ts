// Each runtime: how it starts, the back end that it must pick, and the checks that it cannot pass, with their errors.

import { imported, inChromium, inFirefox, inQuickJs, inWorkerd, onArm64, required } from './engines.ts';
import { PATHS, PORTABLE_PATHS } from './packed.ts';
import { NO_FILE_MODES, NO_OPENSSL, NO_PROTECTED_MEMORY, NO_RARE_MODES, unsupported } from './report.ts';
import { findBinary } from './tools.ts';

const FEW_PATHS = ['hardbytes/codecs', 'hardbytes/engine'];
const PAGED_PATHS = ['hardbytes/bytes', 'hardbytes/guarded', 'hardbytes/io'];
const DENO_FLAGS = ['run', '--no-remote', '--no-prompt', '--allow-read'];
const DENO_GRANTS = ['--allow-write', '--allow-env', '--allow-sys', '--allow-ffi'];

const RANDOM_KEY_JOBS = [
  ...['ed25519', 'x25519'].map((type) => `${type} generation`),
  ...['p256', 'p384', 'secp256k1'].flatMap((type) => [`${type} generation`, `${type} signatures`]),
];

/** A compatibility date from before Node's modules were on by default. */
export const PLAIN_WORKER = { date: '2025-01-01' };

/** `column` is its heading in docs/runtimes.md. */
export const RUNTIMES = [
  {
    name: 'this Node',
    column: 'Node 20',
    start: () => imported(process.execPath, [], PATHS),
    backend: 'simd',
  },
  {
    name: 'this Node, through require()',
    column: 'Node 20',
    start: () => required(process.execPath, PATHS),
    backend: 'simd',
  },
  {
    name: 'this Node, with --jitless',
    start: () => imported(process.execPath, ['--jitless'], PATHS),
    backend: 'portable',
  },
  {
    name: 'Node 26',
    column: 'Node 26',
    start: () => imported(findBinary('node26'), [], PATHS),
    backend: 'simd',
  },
  {
    name: 'Node 22 on ARM64, emulated',
    column: 'ARM64',
    start: () => onArm64(4096, PATHS),
    backend: 'simd',
  },
  {
    name: 'Node 22 on ARM64 with pages of 16 KiB, emulated',
    start: () => onArm64(16_384, PAGED_PATHS),
    paths: PAGED_PATHS,
    backend: 'simd',
  },
  {
    name: 'Bun',
    column: 'Bun',
    start: () => imported(findBinary('bun'), ['--no-install'], PATHS),
    backend: 'simd',
    gaps: { 'hardbytes/crypto': NO_RARE_MODES },
  },
  {
    name: 'Deno',
    column: 'Deno',
    start: () => imported(findBinary('deno'), [...DENO_FLAGS, ...DENO_GRANTS], PATHS),
    backend: 'simd',
    gaps: { 'hardbytes/crypto': NO_RARE_MODES },
  },
  {
    name: 'Deno, allowed only to read',
    start: () => imported(findBinary('deno'), DENO_FLAGS, ['hardbytes', 'hardbytes/guarded']),
    paths: ['hardbytes', 'hardbytes/guarded'],
    backend: 'simd',
    gaps: { 'hardbytes/guarded': NO_PROTECTED_MEMORY },
  },
  {
    name: 'workerd',
    start: () => inWorkerd(PORTABLE_PATHS, PLAIN_WORKER),
    paths: PORTABLE_PATHS,
    backend: 'simd',
    gaps: { 'hardbytes/crypto': NO_OPENSSL },
  },
  {
    name: "workerd, with Node's modules",
    column: 'workerd',
    start: () => inWorkerd(PATHS, { date: '2026-12-01' }, ['node:fs', 'node:os']),
    backend: 'simd',
    gaps: {
      'hardbytes/crypto': { ...NO_RARE_MODES, ...unsupported('rsa public keys', 'rsa signatures') },
      'hardbytes/guarded': NO_PROTECTED_MEMORY,
      // Its files are in memory, and have no modes.
      'hardbytes/io': NO_FILE_MODES,
      'hardbytes/parallel': unsupported('bytes on workers', 'codecs on workers'),
    },
  },
  {
    name: 'Chromium',
    column: 'Chromium',
    start: () => inChromium(PORTABLE_PATHS, { isolated: true }),
    paths: PORTABLE_PATHS,
    backend: 'simd',
    gaps: { 'hardbytes/crypto': NO_OPENSSL },
    facts: { violations: [], isolated: true },
  },
  {
    name: 'Chromium, under a strict CSP',
    start: () => inChromium(PORTABLE_PATHS, { csp: "default-src 'none'; script-src 'self'" }),
    paths: PORTABLE_PATHS,
    backend: 'portable',
    gaps: { 'hardbytes/crypto': NO_OPENSSL },
    facts: { violations: ['wasm-eval'] },
  },
  {
    name: 'Chromium, under a CSP that allows WebAssembly',
    start: () => inChromium(FEW_PATHS, { csp: "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'" }),
    paths: FEW_PATHS,
    backend: 'simd',
    facts: { violations: [] },
  },
  {
    name: 'Firefox',
    column: 'Firefox',
    start: () => inFirefox(PORTABLE_PATHS),
    paths: PORTABLE_PATHS,
    backend: 'simd',
    gaps: { 'hardbytes/crypto': NO_OPENSSL },
  },
  {
    name: 'QuickJS',
    column: 'QuickJS',
    start: () => inQuickJs(PORTABLE_PATHS),
    paths: PORTABLE_PATHS,
    backend: 'portable',
    facts: { globals: [] },
    gaps: {
      'hardbytes/age': unsupported('writes a file', 'streams'),
      'hardbytes/backup': unsupported('codex32 shares'),
      'hardbytes/bytes': unsupported('randomBytes'),
      'hardbytes/codecs': unsupported('streams'),
      'hardbytes/crypto': { ...NO_OPENSSL, ...unsupported('seal and open', ...RANDOM_KEY_JOBS) },
      'hardbytes/encoding': unsupported('streams'),
      'hardbytes/encoding-browser': unsupported('streams'),
      'hardbytes/encoding-lite': unsupported('streams'),
      'hardbytes/secret': unsupported('random', 'equalsHashed'),
    },
  },
];
