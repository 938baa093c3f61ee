import { closeSync, fstatSync, openSync } from 'node:fs';
import { appendInto } from '../secret/lend.ts';
import type { Secret } from '../secret/secret.ts';
import { readFully } from './descriptor.ts';
import { checkReading, pastLimit, type Reading, takeIn } from './intake.ts';
import type { ReadOptions } from './options.ts';
import { checkPlace } from './place.ts';
import { quietly, system } from './system-error.ts';

/** The first step for input of unknown size. It holds a usual key, and takes little locked memory. */
const FIRST_ROOM = 256;

/** `size` is only a guess: a pipe or a file under /proc gives 0, and a file may change while it is read. */
function readToEnd(fd: number, size: number, input: Secret, limit: number): void {
  // One byte more than is expected or allowed shows whether the input ends there.
  for (let wanted = size > 0 ? size + 1 : FIRST_ROOM; ; wanted = input.length) {
    const room = Math.min(wanted, limit + 1 - input.length);
    if (appendInto(input, room, (tail) => readFully(fd, tail)) < room) return;
    if (input.length > limit) throw pastLimit(limit);
  }
}

function readPath(path: string, input: Secret, limit: number): void {
  const fd = system('read', () => openSync(path, 'r'));
  try {
    const stats = system('read', () => fstatSync(fd));
    const size = stats.isFile() ? stats.size : 0;
    if (size > limit) throw pastLimit(limit);
    readToEnd(fd, size, input, limit);
  } finally {
    quietly(() => closeSync(fd));
  }
}

/** Reads a path or a descriptor, with options that have been checked. */
export function readPlace(place: string | number, reading: Reading): Secret {
  const { limit } = reading;
  return takeIn(reading, (input) =>
    typeof place === 'number' ? readToEnd(place, 0, input, limit) : readPath(place, input, limit),
  );
}

/**
 * Reads a file, or a descriptor from where it stands to its end, straight into secret memory. A descriptor stays
 * open. With a `codec`, the key may be in any Unicode encoding, among blanks, comment lines and quotes. `text` reads a
 * password, and `variable` one value of a `.env` file. With none of these, no byte is changed. Blocks until the input
 * ends. Throws `io-failed`, `too-long` past `limit`, or as the codec does, with a byte offset in the file as the position.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { hex } from 'hardbytes/codecs';
 * import { readSecret } from 'hardbytes/io';
 *
 * writeFileSync('example.env', 'PORT=8080\nAPP_KEY="00ff"\n');
 * const key = readSecret('example.env', { variable: 'APP_KEY', codec: hex });
 * key.wipe();
 * ```
 */
export function readSecret(source: string | URL | number, options?: ReadOptions): Secret {
  const place = checkPlace(source);
  return readPlace(place, checkReading(options, ['codec', 'text', 'variable', 'memory', 'limit']));
}
