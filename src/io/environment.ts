// A secret from the environment, or from the file that it names, as container images take their passwords.

import { HardbytesError, restated } from '../core/errors.ts';
import { appendInto } from '../secret/lend.ts';
import type { Secret } from '../secret/secret.ts';
import { utf8 } from '../text/utf8.ts';
import { checkReading, checkVariableName, pastLimit, type Reading, takeIn } from './intake.ts';
import type { ReadOptions } from './options.ts';
import { readPlace } from './read.ts';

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
