// The Windows console and file system, against stand-ins. test/platforms runs the same code under Wine.

import {
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { writeFully } from '../../src/io/descriptor.ts';
import { writeSecret } from '../../src/io/index.ts';
import { isPlainAscii, KeyReader, LineReader, openInput } from '../../src/io/windows-console.ts';
import { library } from '../guarded/stand-in.ts';
import { expectError } from '../support/index.ts';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync), writeSync: vi.fn(fs.writeSync) };
});

const unitsOf = (text) => text.split('').map((unit) => unit.charCodeAt(0));
const key = (unit, { down = 1, repeats = 1, code = 0, type = 1 } = {}) => [
  type,
  0,
  down,
  0,
  repeats,
  code,
  0,
  unit,
];
const typed = (text) => unitsOf(text).flatMap((unit) => [key(unit), key(unit, { down: 0 })]);

/** A console that has `queue` waiting: input records, or the code units of edited lines. */
function consoleWith(queue, calls = []) {
  const next = (_, into, _room, count) => {
    count[0] = Math.min(queue.length, 1);
    into.set([queue.shift() ?? []].flat());
    return 1;
  };
  const answers = {
    CreateFileW: 7,
    GetConsoleMode: (_, mode) => mode.fill(0x3f7) && 1,
    SetConsoleMode: 1,
    ReadConsoleW: next,
    ReadConsoleInputW: next,
    WaitForSingleObject: () => (queue.length > 0 ? 0 : 258),
    CloseHandle: 1,
  };
  return openInput(library(answers, calls));
}

/** Reads a byte at a time, which cuts every character. */
function readAll(read) {
  const [bytes, room] = [[], new Uint8Array(1)];
  while (read(room) > 0) bytes.push(room[0]);
  return Buffer.from(bytes).toString();
}

describe('keys', () => {
  const ALT = { down: 0, code: 0x12 };

  it.each([
    ['every width of UTF-8', typed('aя€😀'), 'aя€😀'],
    ['a held key', [key(0x44f, { repeats: 3 })], 'яяя'],
    ['a character that comes with the release of Alt', [key(0, { code: 0x12 }), key(0xe9, ALT)], 'é'],
    ['a pair that comes that way', [key(0xd83d, ALT), key(0), key(0xde00, ALT)], '😀'],
    ['Shift, arrows and the mouse', [key(0, { code: 0x10 }), key(0x41, { type: 2 }), ...typed('a')], 'a'],
    ['Ctrl-C, and Ctrl-Z as Ctrl-D', typed('\x03\x1a'), '\x03\x04'],
  ])('reads %s', (_, records, text) => {
    const reader = new KeyReader(consoleWith(records));
    expect(readAll((into) => reader.read(into, false))).toBe(text);
    reader.check();
  });

  it.each([
    ['a lone high surrogate', '\ud83da\r'],
    ['a lone low surrogate', 'a\ude00\r'],
    ['two high surrogates', '\ud83d\ud83d\ude00\r'],
    ['a replacement character', 'a\ufffd\r'],
  ])('refuses %s, once the rest is drained', (_, text) => {
    const records = typed(text);
    const reader = new KeyReader(consoleWith(records));
    readAll((into) => reader.read(into, false));
    expect(records).toEqual([]);
    expectError(() => reader.check(), 'invalid-character');
  });

  it('turns off echo and editing, and restores them', () => {
    const calls = [];
    new KeyReader(consoleWith([], calls)).end();
    expect(calls.slice(2)).toEqual([
      ['SetConsoleMode', 7, 0x1f0],
      ['SetConsoleMode', 7, 0x3f7],
      ['CloseHandle', 7],
    ]);
  });

  it('says so when there is no console', () => {
    expectError(() => openInput(library({ CreateFileW: -1 })), 'unsupported');
  });
});

describe('lines', () => {
  function reading(text) {
    const reader = new LineReader(consoleWith(unitsOf(text)));
    return () => readAll((into) => reader.read(into));
  }

  it('end at a line that starts with Ctrl-Z, which is consumed', () => {
    const read = reading('я😀\x1a\r\n\x1arest\r\nb\r\n\x1a\r\n');
    expect([read(), read()]).toEqual(['я😀\x1a\r\n', 'b\r\n']);
  });

  it('are refused whole if a character is lost', () => {
    const read = reading('a\ud83drest\r\nb\r\n\x1a\r\n');
    expectError(read, 'invalid-character');
    expect(read()).toBe('b\r\n');
  });

  it('do not take Ctrl-C for the end', () => {
    expectError(reading('half\r\n'), 'cancelled');
  });
});

it('writes directly only ASCII without an escape', () => {
  for (let byte = 0; byte < 256; byte++) {
    expect(isPlainAscii(Uint8Array.of(65, byte, 65)), `byte ${byte}`).toBe(byte < 128 && byte !== 27);
  }
});

const failWith = (code) => () => {
  throw Object.assign(new Error(code), { code });
};

it('takes EOF from a write for a closed pipe', () => {
  writeSync.mockImplementationOnce(failWith('EOF'));
  expect(expectError(() => writeFully(99, Uint8Array.of(1)), 'io-failed').cause).toEqual({ code: 'EPIPE' });
});

it.each([
  ['win32', 'new'],
  ['linux', 'old'],
])('on %s, a file that is held for a moment ends up %s', (platform, contents) => {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-held-'));
  const spy = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  onTestFinished(() => {
    spy.mockRestore();
    renameSync.mockReset();
    rmSync(folder, { recursive: true });
  });
  const path = join(folder, 'key');
  writeFileSync(path, 'old');
  renameSync.mockImplementationOnce(failWith('EPERM')).mockImplementationOnce(failWith('EBUSY'));
  const write = () => writeSecret(path, Buffer.from('new'), { overwrite: true });
  if (contents === 'new') write();
  else expectError(write, 'io-failed');
  expect([readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual([contents, ['key']]);
});
