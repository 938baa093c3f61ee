// A .env file, by the names that it sets. Its values may be keys, so none is shown.

import { attempt } from '../../core/attempt.ts';
import { blankComments, linesOf } from '../../reader/layout.ts';
import { findVariable, setsVariable } from '../../reader/variable.ts';
import { plainOf } from '../page.ts';
import type { Session } from '../session.ts';
import type { Finding } from './finding.ts';

const EQUALS = 0x3d;
/** Each name costs a pass over the file. */
const MOST_NAMES = 64;

/** A padded key with a remark after it reads as a setting too, whose name is the key. */
function isPlainlyName(name: string): boolean {
  return name.length < 16 || (name.includes('_') && [name.toUpperCase(), name.toLowerCase()].includes(name));
}

/** Describes `file` if its first line that is no comment sets a variable. */
export function describeSettings(session: Session, file: Uint8Array): Finding | undefined {
  const plain = plainOf(session, file);
  blankComments(plain);
  const names = new Set<string>();
  let more = false;
  let tried = 0;
  for (const line of linesOf(plain)) {
    if (!setsVariable(line)) {
      if (tried === 0) return undefined;
      continue;
    }
    more = tried++ === MOST_NAMES;
    if (more) break;
    const name = String.fromCharCode(...line.subarray(0, line.indexOf(EQUALS))).replace(
      /^export\s+|\s+$/g,
      '',
    );
    // A line inside a quoted key can look like a setting too.
    if (attempt(() => findVariable(file, name)).ok) names.add(isPlainlyName(name) ? name : '(hidden)');
  }
  if (tried === 0) return undefined;
  const variables = [...names, ...(more ? ['...'] : [])].join(' ');
  const advice = 'pass --variable NAME to look at one value';
  return { type: 'env-file', title: 'Variables, as in a .env file', fields: { variables, advice } };
}
