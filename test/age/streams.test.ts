import { createReadStream, createWriteStream, readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { expect, it, vi } from 'vitest';
import { decrypt, decryptStream, encrypt, encryptStream } from '../../src/age/index.ts';
import { pinnedMemory, Secret } from '../../src/secret/index.ts';
import { allocatorOf, defineMemory } from '../../src/secret/memory.ts';
import { folder } from '../cli/support.ts';
import { CHUNK } from './model.ts';
import {
  expectBytes,
  expectError,
  fileOf,
  IDENTITY,
  KEYS,
  noise,
  RECIPIENT,
  SIZES,
  through,
} from './support.ts';

const TO = { recipients: RECIPIENT };

it.each(SIZES)('encrypts %i bytes in pieces of any size', async (size) => {
  for (const piece of [1000, CHUNK, CHUNK + 1, 3 * CHUNK]) {
    const { bytes } = await through(encryptStream(TO), noise(size), piece);
    expect(bytes.length).toBe(encrypt(noise(size), TO).length);
    expectBytes(decrypt(bytes, KEYS), noise(size), `in pieces of ${piece}, the bytes`);
  }
});

it.each([false, true])("goes from file to file through Node's pipeline, with armor %s", async (armor) => {
  const path = folder();
  const message = noise(300_000);
  await pipeline(
    createReadStream(path('a', message)),
    encryptStream({ ...TO, armor }),
    createWriteStream(path('b')),
  );
  await pipeline(createReadStream(path('b')), decryptStream(KEYS), createWriteStream(path('c')));
  expectBytes(readFileSync(path('c')), message);
});

it('fails the pipeline for a cut file', async () => {
  const path = folder();
  const source = createReadStream(path('a', fileOf(noise(200_000)).subarray(0, -1)));
  await expect(pipeline(source, decryptStream(KEYS), createWriteStream(path('b')))).rejects.toMatchObject({
    code: 'authentication-failed',
  });
});

it('writes no valid file when its source fails', async () => {
  const written = [];
  async function* source() {
    yield noise(3 * CHUNK);
    await vi.waitUntil(() => written.length > 0);
    throw new Error('the disk is gone');
  }
  const sink = new WritableStream({ write: (piece) => void written.push(piece) });
  await expect(pipeline(source, encryptStream(TO), sink)).rejects.toThrow('the disk is gone');
  expectError(() => decrypt(Buffer.concat(written), KEYS), 'authentication-failed', /cut short/);
});

it('takes strings, secrets and empty chunks, and a buffer that its source uses again', async () => {
  const stream = encryptStream(TO);
  const file = new Response(stream.readable).arrayBuffer();
  const writer = stream.writable.getWriter();
  const reused = Buffer.from('c');
  for (const chunk of ['\u00e9', Secret.fromText('b'), '', reused]) await writer.write(chunk);
  await writer.write(reused.fill('d'));
  await writer.close();
  expectBytes(decrypt(new Uint8Array(await file), KEYS), '\u00e9bcd');
});

it('throws for bad keys at once, and does not need good ones after the call', async () => {
  expectError(() => encryptStream({ recipients: 'age1' }), 'invalid-length', /62/);
  expectError(() => decryptStream({ identities: Secret.fromText('#') }), 'invalid-key', /comments/);
  const passphrase = Secret.fromText('open sesame');
  const [forth, back] = [encryptStream({ passphrase, workFactor: 2 }), decryptStream({ passphrase })];
  passphrase.wipe();
  expectBytes((await through(back, (await through(forth, noise(9), 4)).bytes, 50)).bytes, noise(9));
});

it.each([
  ['its end', (stream) => through(stream, fileOf('hello'), 50)],
  ['an error in the header', (stream) => through(stream, fileOf('', '-> \n'), 50)],
  ['an error in the payload', (stream) => through(stream, fileOf('hello').subarray(0, -1), 50)],
  ['an abort', (stream) => stream.writable.abort()],
  ['a cancel', (stream) => stream.readable.cancel()],
])('wipes every key at %s', async (_, finish) => {
  const live = new Set();
  const memory = defineMemory('pinned', (capacity, owner) => {
    const block = allocatorOf(pinnedMemory())(capacity, owner);
    const free = block.free.bind(block);
    live.add(block);
    return Object.assign(block, { free: () => live.delete(block) && free() });
  });
  const identities = Secret.fromText(IDENTITY, { memory });
  const stream = decryptStream({ identities });
  identities.wipe();
  expect(live.size, 'the stream holds its own copy').toBe(1);
  await finish(stream);
  expect(live.size).toBe(0);
});
