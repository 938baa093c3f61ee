// npm start -- [file]
// The main job, from a .env file to a wiped key.

import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { activeBackend, base64, equals, hex, Secret, setBackend } from 'hardbytes';
import { open, seal } from 'hardbytes/crypto';
import { readSecret, writeSecret } from 'hardbytes/io';

const MEASURE_MS = 100;

/** Megabytes a second over `size` bytes, after as long again to warm up. */
function throughput(size: number, work: () => void): string {
  const callsIn = (ms: number): number => {
    let calls = 0;
    for (const end = performance.now() + ms; calls === 0 || performance.now() < end; calls++) work();
    return calls;
  };
  callsIn(MEASURE_MS);
  const start = performance.now();
  const megabytes = (callsIn(MEASURE_MS) * size) / 1e6;
  return `${Math.round(megabytes / ((performance.now() - start) / 1000)).toLocaleString('en')} MB/s`;
}

function say(step: string, detail: string): void {
  console.log(`${step.padEnd(10)}${detail}`);
}

function makeEnvFile(path: string): void {
  const fresh = Secret.random(32);
  const fd = openSync(path, 'wx', 0o600);
  writeSync(fd, '# Settings of the demo\nPORT=8080\nAPP_KEY=');
  writeSecret(fd, fresh, { codec: hex });
  closeSync(fd);
  fresh.wipe();
}

function run(file: string, envFile: string): void {
  const contents = readFileSync(file);
  // Left to choose, some calls would take the engine's own base64.
  setBackend(activeBackend());

  makeEnvFile(envFile);
  say('.env', 'wrote 32 random bytes as APP_KEY, in hex');
  const key = readSecret(envFile, { variable: 'APP_KEY', codec: hex });
  say('read', `${key}`);

  const box = seal(key, contents);
  say('sealed', `${basename(file)}: ${contents.length} bytes into a box of ${box.length} (AES-256-GCM)`);
  const text = base64.encode(box);
  say('base64', `${text.length} characters, and back`);
  if (!equals(open(key, base64.decode(text)), contents))
    throw new Error('the opened box differs from the file');
  say('opened', 'identical to the file');

  key.wipe();
  say('wiped', `${key}`);

  const ascii = new Uint8Array(text.length);
  const encoding = throughput(box.length, () => base64.encodeInto(box, ascii));
  const decoding = throughput(box.length, () => base64.decodeInto(ascii, box));
  say(
    'back end',
    `${activeBackend() === 'simd' ? 'SIMD' : 'portable'}: base64 encodes this box at ${encoding}, decodes at ${decoding}`,
  );
}

const [argument] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'hardbytes-'));
try {
  // npm runs a script in the project's root, and says where it was called from.
  run(
    argument === undefined ? 'README.md' : resolve(process.env.INIT_CWD ?? '.', argument),
    join(folder, '.env'),
  );
} catch (error) {
  console.error(`The demo failed: ${(error as Error).message}`);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
