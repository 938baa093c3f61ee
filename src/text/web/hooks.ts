// Finds the encoding for a hook, among those that an entry point has.

import { HardbytesError } from '../../core/errors.ts';
import type { Scheme } from '../convert/scheme.ts';
import type { FindScheme } from '../legacy/lite-schemes.ts';
import { hookEncoding } from './bom.ts';
import { IMPORT_FULL } from './decoder.ts';

/** The encoding called `name`. Throws `unsupported` if `find` lacks it. */
export function requireScheme(find: FindScheme, name: string): Scheme {
  const scheme = find(name);
  if (!scheme) throw new HardbytesError('unsupported', IMPORT_FULL);
  return scheme;
}

/** The standard's "get an output encoding" for `label`. Throws `unsupported`. */
export function outputScheme(find: FindScheme, label: string): Scheme {
  const name = hookEncoding(label);
  return requireScheme(find, name === 'replacement' ? 'utf-8' : name);
}
