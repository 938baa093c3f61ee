// A secret from a file, a descriptor or the environment.

import { closeSync, fstatSync, openSync } from 'node:fs';
import { HardbytesError, restated } from '../core/errors.ts';
import type { Secret } from '../secret/secret.ts';
import { appendInto } from '../secret/trusted.ts';
import { utf8 } from '../text/utf8.ts';
import { checkPlace, readFully } from './descriptor.ts';
import {
  checkReading,
  checkVariableName,
  pastLimit,
  type Reading,
  type ReadOptions,
  takeIn,
} from './intake.ts';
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
function readPlace(place: string | number, reading: Reading): Secret {
  const { limit } = reading;
  return takeIn(reading, (input) =>
    typeof place === 'number' ? readToEnd(place, 0, input, limit) : readPath(place, input, limit),
  );
}

/**
 * Reads a path, a `file:` URL or a descriptor straight into secret memory. With a `codec`, the key may be in any
 * Unicode encoding, among whitespace, comment lines and quotes. `text` reads a password, and `variable` one value of a
 * `.env` file. With none of these no byte is changed, so a password file keeps its final line feed.
 *
 * A descriptor is read from where it stands and stays open, so `readSecret(0)` reads standard input. The call blocks
 * until the input ends, so the writer of a pipe must be another process or thread. Symbolic links are followed. The
 * file's mode is not checked, since container platforms often mount secrets readable by all.
 *
 * Throws `io-failed` with the system's code in `cause.code`, `too-long` past `limit`, or as the codec does. An error's
 * position is a byte offset in the file.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { hex } from 'hardbytes/codecs';
 * import { readSecret } from 'hardbytes/io';
 *
 * writeFileSync('.env', 'PORT=8080\nAPP_KEY="00ff"\n');
 * const key = readSecret('.env', { variable: 'APP_KEY', codec: hex }); // Secret(2 bytes)
 * key.wipe();
 * ```
 */
export function readSecret(source: string | URL | number, options?: ReadOptions): Secret {
  const place = checkPlace(source);
  return readPlace(place, checkReading(options, ['codec', 'text', 'variable', 'memory', 'limit']));
}

/** `process.env` also has the properties of any object. */
function lookUp(name: string): string | undefined {
  const value: unknown = process.env[name];
  return typeof value === 'string' ? value : undefined;
}

function readValue(value: string, reading: Reading): Secret {
  // Node puts U+FFFD for every byte that is not UTF-8, which would make different passwords one.
  if (value.includes('\ufffd')) {
    const message =
      'the variable is not valid UTF-8: encode its value, or put it in a file and name that with _FILE';
    throw new HardbytesError('invalid-character', message);
  }
  const length = utf8.byteLength(value);
  if (length > reading.limit) throw pastLimit(reading.limit);
  return takeIn(reading, (input) => appendInto(input, length, (tail) => utf8.toBytesInto(value, tail)));
}

function readNamedFile(path: string, reading: Reading): Secret {
  try {
    const secret = readPlace(path, reading);
    if (secret.length > 0) return secret;
    secret.wipe();
    throw new HardbytesError('invalid-length', 'the input is empty: it needs a key');
  } catch (error) {
    throw error instanceof HardbytesError
      ? restated(error, error.position, 'the file that _FILE names')
      : error;
  }
}

/**
 * Reads the environment variable `name`, or the file that the variable `name` + `_FILE` names, as `readSecret` reads
 * a file. Without a `codec`, `text` is on unless it is set to `false`, so that both places give the same secret. The
 * environment keeps its own copy of a variable, which no wipe reaches; a file leaves none. Throws `invalid-format` if
 * neither or both are set, `invalid-length` if the value is empty, or as `readSecret` does.
 *
 * @example
 * ```ts
 * import { hex } from 'hardbytes/codecs';
 * import { readEnvSecret } from 'hardbytes/io';
 *
 * process.env.APP_KEY = '00ff';
 * const key = readEnvSecret('APP_KEY', { codec: hex });
 * key.wipe();
 * ```
 */
export function readEnvSecret(name: string, options?: Omit<ReadOptions, 'variable'>): Secret {
  checkVariableName(name, 'name');
  const given = checkReading(options, ['codec', 'text', 'memory', 'limit']);
  const reading = { ...given, text: given.text ?? given.codec === undefined };
  const value = lookUp(name);
  const path = lookUp(`${name}_FILE`);
  // Compose files and Helm charts often set the one that is not in use to nothing.
  if (value && path) {
    throw new HardbytesError(
      'invalid-format',
      'the variable is set both by its name and with _FILE: unset one',
    );
  }
  if (value) return readValue(value, reading);
  if (path) return readNamedFile(path, reading);
  if (value === undefined && path === undefined) {
    const message = 'the variable is not set: set it, or set its name with _FILE added to the path of a file';
    throw new HardbytesError('invalid-format', message);
  }
  throw new HardbytesError('invalid-length', 'the variable is empty: give it a value');
}
