// Describes key files, certificates and the names in a .env file. The private part of a key file and the values of a
// .env file are never shown, even with `--reveal`.

import { attempt } from '../../../core/attempt.ts';
import { describeKeyFile, type KeyDescription } from '../../../crypto/key-files/describe.ts';
import { contains } from '../../../crypto/key-files/pieces.ts';
import { importPublicKey } from '../../../crypto/keys/import.ts';
import { blankComments, linesOf, startsWith } from '../../../reader/layout.ts';
import { findVariable, setsVariable } from '../../../reader/variable.ts';
import { messageOf } from '../../failure.ts';
import { plainOf } from '../../io/page.ts';
import type { Session } from '../../session.ts';
import type { Field, Finding } from './finding.ts';

const FORMATS: Readonly<Record<string, string>> = { pem: 'PEM', der: 'DER' };

function kindOf({ certificate, half }: KeyDescription): readonly [type: string, title: string] {
  if (certificate !== undefined) return ['certificate', 'Certificate'];
  if (half === undefined) return ['key-file', 'Key file'];
  return half === 'private' ? ['private-key', 'Private key'] : ['public-key', 'Public key'];
}

/** A key in JSON that has no id goes by the name of the member that holds it. */
function isMemberName(kid: string, page: Uint8Array): boolean {
  return kid === 'private_key' || ['":', '" :', '\\":'].some((end) => contains(page, `"${kid}${end}`));
}

function toFinding(description: KeyDescription, page: Uint8Array): Finding {
  const {
    format,
    container,
    half,
    encrypted,
    kid,
    type,
    bits,
    publicKey,
    sshFingerprint,
    certificate,
    problem,
  } = description;
  const [kind, title] = kindOf(description);
  const fields: Record<string, Field | undefined> = {
    container,
    type,
    bits,
    [kid !== undefined && isMemberName(kid, page) ? 'member' : 'kid']: kid,
    encrypted: half === 'private' ? encrypted : undefined,
    ...certificate,
    trust: certificate && 'its signature and dates are not checked',
    publicKey: type === 'rsa' ? undefined : publicKey?.export({ format: 'raw' }),
    sshFingerprint,
    problem: problem && messageOf(problem),
  };
  const known = Object.entries(fields).filter((entry): entry is [string, Field] => entry[1] !== undefined);
  const form = FORMATS[format ?? ''];
  return { type: kind, title: form ? `${title} (${form})` : title, fields: Object.fromEntries(known) };
}

/** One finding for each item of a key file. Throws as key import does for a PEM that is too damaged to describe. */
export function describeKeys(file: Uint8Array, page: Uint8Array): Finding[] {
  const found = describeKeyFile(file).map((description) => toFinding(description, page));
  if (found.length > 0 || !contains(page, '-----BEGIN ')) return found;
  const imported = attempt(() => importPublicKey(file));
  if (imported.ok) return found;
  throw imported.error;
}

const EQUALS = 0x3d;
/** Each name costs a pass over the file. */
const MOST_NAMES = 64;

/**
 * A password with `=` in it reads as a setting too, as does a padded key with a remark after it. So a name is shown
 * only if it is spelled as names are, and something else marks the file: a second setting, or `export`.
 */
function isPlainlyName(name: string): boolean {
  return /^[A-Z]{1,15}$|^_*(?:[A-Z][A-Z\d]*(?:_+[A-Z\d]+)+|[a-z][a-z\d]*(?:_+[a-z\d]+)+)$/.test(name);
}

/** Describes `file` if its first line that is no comment sets a variable. */
export function describeSettings(session: Session, file: Uint8Array): Finding | undefined {
  const plain = plainOf(session, file);
  blankComments(plain);
  const names = new Set<string>();
  let more = false;
  let exported = false;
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
    exported ||= startsWith(line, 'export ');
    // A line inside a quoted key can look like a setting too.
    if (attempt(() => findVariable(file, name)).ok) names.add(name);
  }
  if (tried === 0) return undefined;
  const reveal = session.args.has('reveal');
  const isMarked = exported || names.size > 1;
  const listed = [...names].map((name) => (reveal || (isMarked && isPlainlyName(name)) ? name : '(hidden)'));
  const variables = [...new Set(listed), ...(more ? ['...'] : [])].join(' ');
  const advice = isMarked
    ? 'pass --variable NAME to look at one value'
    : 'it may be a password; if not, pass --variable NAME or --reveal';
  return { type: 'env-file', title: 'Variables, as in a .env file', fields: { variables, advice } };
}
