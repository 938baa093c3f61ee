import { isUtf8 } from 'node:buffer';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'dotenv';
import { base32, base58check, base64, hex } from '../../../src/codecs/index.ts';
import type { HardbytesError } from '../../../src/core/errors.ts';
import { readSecret } from '../../../src/io/index.ts';
import { undoEscapes } from '../../../src/reader/escapes.ts';
import { withPlain } from '../../../src/reader/plain.ts';
import { concat, foldCase, latin1, mutateBytes } from '../mutate.ts';
import type { Random } from '../random.ts';
import { drain, ENCODES_BACK, ensure, ensureSame, type Target, type Trial, trial } from '../trial.ts';

const BLANKS = [' ', '\t', '\n', '\r\n', '\u00a0', '\u200b', '\u3000'];

/** Lends the path of a new file that holds `contents`. */
export function withFile<T>(contents: Uint8Array, fn: (path: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-fuzz-'));
  try {
    writeFileSync(join(folder, 'input'), contents);
    return fn(join(folder, 'input'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** `text` as an editor or a shell may save it. */
export function saved(random: Random, text: string): Uint8Array {
  const blanks = (): string => random.text(random.int(0, 2), BLANKS);
  const whole = random.pick(['', '\ufeff']) + (random.oneIn(2) ? '' : `\n${blanks()}`) + text + blanks();
  const wide = (): Buffer => Buffer.from(Uint32Array.from(whole, (unit) => unit.charCodeAt(0)).buffer);
  return random.pick<() => Buffer>([
    () => Buffer.from(whole),
    () => Buffer.from(whole),
    () => Buffer.from(whole, 'utf16le'),
    () => Buffer.from(whole, 'utf16le').swap16(),
    wide,
    () => wide().swap32(),
  ])();
}

/** `text` with what people put around a key. */
function surrounded(random: Random, text: string): string {
  const [open, close] = random.pick(['', '""', "''", '\u201c\u201d']);
  return `${random.pick(['', '# a key\n', '#\r\n\r\n'])}${open ?? ''}${text}${close ?? ''}${random.pick(['', '\n# end'])}`;
}

function inFile(file: Uint8Array): (error: HardbytesError) => void {
  return ({ position = 0 }) => ensure(position <= file.length, 'a position lies in the input');
}

function keyFiles(random: Random): Trial {
  const codec = random.pick([hex, base32, base64, base58check]);
  const bytes = random.bytes(2 + random.size(codec === base58check ? 100 : 70_000));
  const text = (codec === hex && random.oneIn(2) ? '0x' : '') + codec.encode(bytes);
  const sound = concat([saved(random, surrounded(random, text))]);
  const file = random.oneIn(3) ? sound : mutateBytes(random, sound);
  return trial({
    inputs: [file, codec.encode(bytes)],
    sound: file === sound,
    run: () => withFile(file, (path) => drain(readSecret(path, { codec }))),
    accepted(read) {
      if (file === sound) ensureSame(read, bytes, 'every form of a file gives the same bytes');
      // Damage can make a look-alike or an escape, so the file is compared as it looks.
      const visible = withPlain(file, (plain) => foldCase(latin1(undoEscapes(plain))));
      ensure(visible.includes(foldCase(codec.encode(read))), ENCODES_BACK);
    },
    refused: inFile(file),
  });
}

function passwordFiles(random: Random): Trial {
  const password = `(${random.text(random.size(300), [...'ab "#\\\t\n\u00e0\u00ad\u043f\u2014\uff41'])})`;
  const sound = concat([saved(random, password)]);
  const file = random.oneIn(3) ? sound : mutateBytes(random, sound);
  return trial({
    inputs: [file],
    sound: file === sound,
    run: () => withFile(file, (path) => drain(readSecret(path, { text: true }))),
    accepted(read) {
      if (file === sound)
        ensureSame(read, Buffer.from(password), 'every form of a file gives the same bytes');
      ensure(read.length > 0 && isUtf8(read) && !read.includes(0), 'a password is text, and not empty');
    },
    refused: inFile(file),
  });
}

const ENV_STARTS = ['A=', 'export A = ', 'A: ', 'A="', "A='", 'B=', 'B=', 'B="', "B='", 'B=`', '# ', ''];
const ENV_PIECES = [...'bbbbbb""\'\'`\\#$=  \t\u00e9', '\\n', '\\"', '\r\n'];

function envFiles(random: Random): Trial {
  const line = (): string => random.pick(ENV_STARTS) + random.text(random.int(0, 5), ENV_PIECES);
  const text = Array.from({ length: random.int(1, 5) }, line).join(random.pick(['\n', '\r\n']));
  const sound = Buffer.from(`\ufeff${text}`, random.pick(['utf8', 'utf16le']));
  const file = random.oneIn(4) ? mutateBytes(random, sound) : sound;
  return trial({
    inputs: [file],
    run: () => withFile(file, (path) => drain(readSecret(path, { variable: 'A' }))),
    accepted(read) {
      if (file === sound)
        ensureSame(Buffer.from(read).toString(), parse(text).A, 'dotenv reads the same value');
    },
    refused: inFile(file),
  });
}

export const FILE_TARGETS: Record<string, Target> = {
  'read-secret': keyFiles,
  'read-text': passwordFiles,
  'read-variable': envFiles,
};
