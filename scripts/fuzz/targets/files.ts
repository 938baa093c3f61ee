import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { base32, base58check, base64, hex } from '../../../src/codecs/index.ts';
import { readSecret } from '../../../src/io/index.ts';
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

function keyFiles(random: Random): Trial {
  const codec = random.pick([hex, base32, base64, base58check]);
  const bytes = random.bytes(2 + random.size(codec === base58check ? 100 : 70_000));
  const sound = concat([saved(random, codec.encode(bytes))]);
  const file = random.oneIn(3) ? sound : mutateBytes(random, sound);
  return trial({
    inputs: [file, codec.encode(bytes)],
    sound: file === sound,
    run: () => withFile(file, (path) => drain(readSecret(path, { codec }))),
    accepted(read) {
      if (file === sound) ensureSame(read, bytes, 'every form of a file gives the same bytes');
      const visible = foldCase(latin1(file).replace(/[^!-~]/g, ''));
      // The bytes of a wide blank can be printable, but they lie at the two ends.
      ensure(visible.includes(foldCase(codec.encode(read))), ENCODES_BACK);
    },
    refused: ({ position = 0 }) => ensure(position <= file.length, 'a position lies in the input'),
  });
}

export const FILE_TARGETS: Record<string, Target> = { 'read-secret': keyFiles };
