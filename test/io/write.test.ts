import { execFileSync, execSync } from 'node:child_process';
import * as fs from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { hex } from '../../src/codecs/index.ts';
import { AtomicFile } from '../../src/io/atomic-file.ts';
import { writeSecret } from '../../src/io/index.ts';
import { Secret, setAuditHook } from '../../src/secret/index.ts';
import { expectError } from '../support/index.ts';
import { expectSilentAbout, KEY, KEY_HEX, scratchFolder, shellCommand } from './support.ts';

// The real file system, with calls that a test can make fail.
vi.mock('node:fs', async (original) => {
  const real = await original();
  const names = ['writeSync', 'fsyncSync', 'linkSync', 'renameSync'];
  return { ...real, ...Object.fromEntries(names.map((name) => [name, vi.fn(real[name])])) };
});
const real = await vi.importActual('node:fs');
afterEach(() => vi.resetAllMocks());

const onLinux = it.runIf(process.platform === 'linux');
const contents = (path) => fs.readFileSync(path, 'latin1');
const mode = (path) => fs.statSync(path).mode & 0o777;
const failure = (code) => () => {
  throw Object.assign(new Error(`${code}: ${KEY_HEX}`), { code, path: KEY_HEX });
};

describe('writeSecret', () => {
  it('writes a secret or bytes, raw or as a line of text, and leaves them as they are', () => {
    for (const key of [Secret.from(KEY), KEY.slice()]) {
      const path = scratchFolder();
      writeSecret(path('raw'), key);
      writeSecret(path('text'), key, { codec: hex });
      expect(fs.readFileSync(path('raw'), 'hex')).toBe(KEY_HEX);
      expect(contents(path('text'))).toBe(`${KEY_HEX}\n`);
      expect(fs.readdirSync(path()).sort()).toEqual(['raw', 'text']);
      expect(Secret.from(KEY).equals(key)).toBe(true);
    }
  });

  onLinux.each(['000', '277'])('gives mode 0600 under umask %s', (umask) => {
    const path = scratchFolder()('key');
    execSync(`umask ${umask}; ${shellCommand(`io.writeSecret(${JSON.stringify(path)}, Uint8Array.of(1))`)}`);
    expect(mode(path)).toBe(0o600);
  });

  it('overwrites only when asked, and never through the old file', () => {
    const path = scratchFolder()(KEY_HEX);
    fs.writeFileSync(path, 'old', { mode: 0o644 });
    fs.linkSync(path, `${path}.other`);
    expectSilentAbout(
      expectError(() => writeSecret(path, KEY), 'file-exists'),
      KEY_HEX,
    );
    expect(contents(path)).toBe('old');
    writeSecret(path, KEY, { codec: hex, overwrite: true });
    expect([contents(path), mode(path), contents(`${path}.other`)]).toEqual([`${KEY_HEX}\n`, 0o600, 'old']);
  });

  it('takes the longest name that the file system does', () => {
    const path = scratchFolder()('k'.repeat(255));
    writeSecret(path, KEY);
    expect(contents(path)).toHaveLength(32);
  });

  onLinux.each([false, true])('leaves links, pipes and folders alone with overwrite: %s', (overwrite) => {
    const path = scratchFolder();
    fs.writeFileSync(path('old'), 'old');
    fs.symlinkSync('old', path('link'));
    fs.symlinkSync('absent', path('dangling'));
    execFileSync('mkfifo', [path('pipe')]);
    for (const name of ['link', 'dangling', 'pipe']) {
      expectError(() => writeSecret(path(name), KEY, { overwrite }), 'file-exists');
    }
    for (const [name, code] of [
      ['', 'EISDIR'],
      ['absent/key', 'ENOENT'],
      ['old/key', 'ENOTDIR'],
    ]) {
      expect(expectError(() => writeSecret(path(name), KEY, { overwrite }), 'io-failed').cause).toEqual({
        code,
      });
    }
    expectError(() => writeSecret(path('absent/'), KEY, { overwrite }), 'io-failed');
    expect(fs.readdirSync(path()).sort()).toEqual(['dangling', 'link', 'old', 'pipe']);
    expect(contents(path('link'))).toBe('old');
  });

  it('refuses bad arguments before it makes a file', () => {
    const path = scratchFolder();
    const wiped = Secret.from(KEY);
    wiped.wipe();
    expectError(() => writeSecret(path('key'), wiped), 'wiped');
    expectError(() => writeSecret(path('key'), KEY_HEX), 'invalid-argument');
    expectError(() => writeSecret(Secret.from(KEY), path('key')), 'invalid-argument');
    expectError(() => writeSecret(path('key'), new Uint8Array(0), { codec: hex }), 'invalid-length');
    for (const options of [{ codec: 'hex' }, { overwrite: 1 }, { mode: 0o644 }]) {
      expectError(() => writeSecret(path('key'), KEY, options), 'invalid-argument');
    }
    for (const options of [{}, { codec: hex }]) {
      expectError(() => writeSecret(path('key'), Secret.kind('Key').from(KEY), options), 'not-allowed');
    }
    expect(fs.readdirSync(path())).toEqual([]);
  });

  it('is reported to the audit hook', () => {
    const key = Secret.kind('Key', { serializable: true }).from(KEY);
    const seen = [];
    setAuditHook((exposure) => seen.push(exposure));
    writeSecret(scratchFolder()('key'), key);
    setAuditHook(undefined);
    expect(seen).toEqual([{ kind: 'Key', length: 32, operation: 'writeSecret' }]);
  });

  onLinux('fills a non-blocking pipe that is read slowly', () => {
    const script = 'process.stdout; io.writeSecret(1, new Uint8Array(1e6), { codec: hex })';
    expect(Number(execSync(`${shellCommand(script)} | (head -c 0; sleep 0.5; wc -c)`))).toBe(2_000_001);
  });

  onLinux('leaves nothing when the system stops the write midway', () => {
    const path = scratchFolder();
    const script = `try { io.writeSecret(${JSON.stringify(path('key'))}, new Uint8Array(1e5)) }
      catch (error) { console.log(error.cause.code) }`;
    expect(execSync(`ulimit -f 1; ${shellCommand(script)}`).toString()).toBe('EFBIG\n');
    expect(fs.readdirSync(path())).toEqual([]);
  });
});

describe('on a troubled file system', () => {
  it('finishes short and interrupted writes', () => {
    const path = scratchFolder()('key');
    fs.writeSync.mockImplementationOnce(failure('EINTR')).mockImplementationOnce(failure('EAGAIN'));
    fs.writeSync.mockImplementation((fd, bytes, at) => real.writeSync(fd, bytes, at, 1));
    writeSecret(path, KEY, { codec: hex });
    expect(contents(path)).toBe(`${KEY_HEX}\n`);
  });

  it('flushes the file before it has its name, and the folder after', () => {
    const path = scratchFolder()('key');
    const flushes = [];
    fs.fsyncSync.mockImplementation((fd) => flushes.push([fs.fstatSync(fd).isFile(), fs.existsSync(path)]));
    writeSecret(path, KEY);
    expect(flushes).toEqual([
      [true, false],
      [false, true],
    ]);
  });

  it.each(['writeSync', 'fsyncSync', 'renameSync'])('keeps the old file alone when %s fails', (call) => {
    const path = scratchFolder();
    fs.writeFileSync(path('key'), 'old');
    ({ ...fs })[call].mockImplementation(failure('ENOSPC'));
    expectSilentAbout(
      expectError(() => writeSecret(path('key'), KEY, { overwrite: true }), 'io-failed'),
      KEY_HEX,
    );
    expect([fs.readdirSync(path()), contents(path('key'))]).toEqual([['key'], 'old']);
  });

  it('does without hard links and fsync', () => {
    const path = scratchFolder();
    fs.linkSync.mockImplementation(failure('EPERM'));
    fs.fsyncSync.mockImplementation(failure('EINVAL'));
    writeSecret(path('key'), KEY, { codec: hex });
    fs.renameSync.mockImplementation(failure('EIO'));
    expectError(() => writeSecret(path('other'), KEY), 'io-failed');
    expect([fs.readdirSync(path()), contents(path('key'))]).toEqual([['key'], `${KEY_HEX}\n`]);
  });

  it.each([true, false])('yields to a writer that comes at the last moment (hard links: %s)', (links) => {
    const path = scratchFolder();
    fs.linkSync.mockImplementation((from, to) => {
      fs.writeFileSync(to, 'theirs');
      (links ? real.linkSync : failure('ENOTSUP'))(from, to);
    });
    expectError(() => writeSecret(path('key'), KEY), 'file-exists');
    expect([fs.readdirSync(path()), contents(path('key'))]).toEqual([['key'], 'theirs']);
  });
});

describe('AtomicFile', () => {
  it('shows a streamed file only once it is committed', () => {
    const path = scratchFolder();
    const [kept, dropped] = ['kept', 'dropped'].map(
      (name) => new AtomicFile(path(name), { overwrite: false, ownerOnly: false }),
    );
    for (const file of [kept, dropped, kept]) file.write(KEY);
    expect(fs.existsSync(path('kept'))).toBe(false);
    kept.commit();
    for (const file of [kept, dropped]) file.discard();
    expectError(() => dropped.commit(), 'io-failed');
    expect([fs.readdirSync(path()), fs.readFileSync(path('kept'), 'hex')]).toEqual([
      ['kept'],
      KEY_HEX.repeat(2),
    ]);
  });
});
