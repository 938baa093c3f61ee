import { execFileSync, execSync } from 'node:child_process';
import {
  closeSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { base64, hex } from '../../src/codecs/index.ts';
import { readSecret } from '../../src/io/index.ts';
import { errorOf, expectError, seededBytes } from '../support/index.ts';
import {
  expectSilentAbout,
  FORMS,
  fileOf,
  KEY,
  KEY_HEX,
  nodeArguments,
  scratchFolder,
  shellCommand,
} from './support.ts';

const onLinux = it.runIf(process.platform === 'linux');

function throughDescriptor(path, options?) {
  const fd = openSync(path, 'r');
  try {
    return readSecret(fd, options);
  } finally {
    closeSync(fd);
  }
}

describe('without a codec', () => {
  it('changes no byte', () => {
    for (const contents of ['\ufeff A\r\n', 'A\0B\0', '\n', '']) {
      expect(readSecret(fileOf(contents)).expose()).toEqual(new TextEncoder().encode(contents));
    }
  });

  it.each([1, 255, 256, 257, 512, 513, 100_000])('reads %i bytes by path and by descriptor', (length) => {
    const bytes = seededBytes(length);
    const path = fileOf(bytes);
    for (const read of [readSecret, throughDescriptor]) {
      expect(read(path).equals(bytes)).toBe(true);
      expect(read(path, { limit: length }).length).toBe(length);
      expect(read(path, { limit: Infinity }).length).toBe(length);
      expect(expectError(() => read(path, { limit: length - 1 }), 'too-long').message).toContain('limit');
    }
  });

  it('takes a file: URL, and follows a symbolic link', () => {
    const path = fileOf(KEY);
    symlinkSync(path, `${path}.link`);
    expect(readSecret(pathToFileURL(`${path}.link`)).expose()).toEqual(KEY);
  });

  it('reads a descriptor from where it stands, and leaves it open', () => {
    const fd = openSync(fileOf(KEY), 'r');
    readSync(fd, new Uint8Array(4));
    expect(readSecret(fd).expose()).toEqual(KEY.subarray(4));
    closeSync(fd);
  });

  it('refuses a file past 16 MiB', () => {
    const path = fileOf('');
    truncateSync(path, 2 ** 24 + 1);
    expectError(() => readSecret(path), 'too-long');
  });

  onLinux('does not trust the size that the system gives', () => {
    expectError(() => readSecret('/dev/zero'), 'too-long');
    expect(readSecret('/proc/version').equals(readFileSync('/proc/version'))).toBe(true);
  });
});

describe.each(Object.entries(FORMS))('text in %s', (_, save) => {
  it('may lie between any blanks, after a byte-order mark or not', () => {
    const path = fileOf('');
    const ascii = [' ', '\t', '\n', '\r\n', '\r'];
    const blanks = fc.array(fc.constantFrom(...ascii, '\u00a0', '\u200b', '\u3000', '\ufeff', '\x1a'));
    fc.assert(
      fc.property(fc.constantFrom('', '\ufeff', ...ascii), blanks, blanks, (first, before, after) => {
        writeFileSync(path, save(`${first && first + before.join('')}${KEY_HEX}${after.join('')}`));
        expect(readSecret(path, { codec: hex }).expose()).toEqual(KEY);
      }),
    );
  });

  it.each(['z', '\u0161', '\u6161', '\u{10061}', '\0'])(
    'has an error, %j, placed by line and byte offset',
    (stray) => {
      const before = `\ufeff\r\n\r\n  ${KEY_HEX}`;
      const path = fileOf(save(`${before}${stray}0\r\n`));
      const error = expectError(
        () => readSecret(path, { codec: hex }),
        'invalid-character',
        save(before).length,
      );
      expect(error.message).toMatch(/^line 3: /);
      expect(error.message.match(/at position/g)).toHaveLength(1);
      expectSilentAbout(error, KEY_HEX.slice(0, 8));
    },
  );

  it('is refused when it is blank', () => {
    for (const text of ['', '\ufeff', ' \r\n']) {
      expectError(() => readSecret(fileOf(save(text)), { codec: hex }), 'invalid-length');
    }
  });
});

describe('with a codec', () => {
  it('leaves the inside of the text to the codec, so that two keys are not joined', () => {
    const twoKeys = fileOf(`${KEY_HEX}\r\n${KEY_HEX}\r\n`);
    const error = expectError(() => readSecret(twoKeys, { codec: hex }), 'invalid-character', 64);
    expect(error.message).toContain('several keys');
    const wrapped = fileOf(FORMS['UTF-16LE']('\ufeffaGVs\r\nbG8=\r\n'));
    expect(readSecret(wrapped, { codec: base64.with({ whitespace: 'ignore' }) }).exposeText()).toBe('hello');
  });

  it('takes UTF-16 with a one-byte line end added, and refuses it cut short', () => {
    const wide = FORMS['UTF-16LE'](`\ufeff${KEY_HEX}`);
    expect(readSecret(fileOf(Buffer.concat([wide, Buffer.from('\n')])), { codec: hex }).expose()).toEqual(
      KEY,
    );
    expectError(() => readSecret(fileOf(wide.subarray(0, -1)), { codec: hex }), 'invalid-length', 128);
  });

  it('gives a value or our error for any bytes', () => {
    const path = fileOf('');
    const awkward = fc.constantFrom(0, 0, 0x0a, 0x20, 0x61, 0x61, 0x80, 0xa0, 0xc2, 0xe2, 0xfe, 0xff);
    fc.assert(
      fc.property(fc.array(awkward), (bytes) => {
        writeFileSync(path, Uint8Array.from(bytes));
        try {
          expect([...readSecret(path, { codec: hex }).expose()].every((byte) => byte === 0xaa)).toBe(true);
        } catch (error) {
          expect(error.name).toBe('HardbytesError');
          expect(error.position ?? 0).toBeLessThanOrEqual(bytes.length);
        }
      }),
    );
  });

  it("revokes what a caller's codec was shown", () => {
    const shown = [];
    const decodeInto = (text, out) => shown.push(text) && hex.decodeInto(text, out);
    readSecret(fileOf(KEY_HEX), { codec: { ...hex, decodeInto } });
    expect(shown.map((view) => view.length)).toEqual([0]);
  });
});

describe('pipes', () => {
  const print = 'console.log(hex.encode(io.readSecret(0, { codec: hex }).expose()))';

  it('reads standard input', () => {
    expect(execFileSync(process.execPath, nodeArguments(print), { input: KEY_HEX }).toString()).toBe(
      `${KEY_HEX}\n`,
    );
  });

  onLinux('waits on a non-blocking pipe that is fed slowly', () => {
    const ready = scratchFolder()('ready');
    // The first read is the control: it shows that the pipe is empty and does not block.
    const script = `import fs from 'node:fs'; process.stdin;
      try { fs.readSync(0, Buffer.alloc(1)) } catch (error) { console.log(error.code) }
      finally { fs.writeFileSync(${JSON.stringify(ready)}, '') } ${print}`;
    const feed = `for i in $(seq 200); do [ -e ${ready} ] || sleep 0.05; done; printf c0f; sleep 0.1; echo fee`;
    expect(execSync(`(${feed}) | ${shellCommand(script)}`).toString()).toBe('EAGAIN\nc0ffee\n');
  });
});

describe('errors', () => {
  it.each([
    ['ENOENT', () => KEY_HEX],
    ['ENAMETOOLONG', () => KEY_HEX.repeat(100)],
    ['ENOTDIR', () => `${fileOf('')}/${KEY_HEX}`],
    ['EISDIR', () => scratchFolder()()],
    ['EBADF', () => 1_000_000],
  ])('give %s without the path', (code, source) => {
    const error = expectError(() => readSecret(source()), 'io-failed');
    expect(error.cause).toEqual({ code });
    expect(error.message).toContain(code);
    expectSilentAbout(error, KEY_HEX.slice(0, 8));
  });

  it('refuse what is no path, and bad options', () => {
    const sources = [
      undefined,
      null,
      '',
      `${KEY_HEX}\0`,
      -1,
      1.5,
      {},
      Buffer.from(KEY_HEX),
      new URL(`x:${KEY_HEX}`),
    ];
    for (const source of sources) {
      expectSilentAbout(
        expectError(() => readSecret(source), 'invalid-argument'),
        KEY_HEX.slice(0, 8),
      );
    }
    for (const options of [
      'hex',
      hex,
      { codec: 'hex' },
      { limit: -1 },
      { memory: 'locked' },
      { encoding: 'hex' },
    ]) {
      expectError(() => readSecret('absent', options), 'invalid-argument');
    }
  });

  onLinux('leave no descriptor open', () => {
    const path = fileOf('zz');
    const before = readdirSync('/proc/self/fd').length;
    errorOf(() => readSecret(path, { codec: hex }));
    errorOf(() => readSecret(path, { limit: 1 }));
    errorOf(() => readSecret('/'));
    expect(readdirSync('/proc/self/fd')).toHaveLength(before);
  });
});
