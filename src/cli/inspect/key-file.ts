// PEM, DER, JWK and OpenSSH files, and certificates. No private part is shown, even with `--reveal`.

import { attempt } from '../../core/attempt.ts';
import { describeKeyFile, type KeyDescription } from '../../crypto/keys/describe.ts';
import { importPublicKey } from '../../crypto/keys/import.ts';
import { standsAt } from '../../crypto/keys/pieces.ts';
import { messageOf } from '../failure.ts';
import type { Field, Finding } from './finding.ts';

const FORMATS: Readonly<Record<string, string>> = { pem: 'PEM', der: 'DER' };

function kindOf({ certificate, half }: KeyDescription): readonly [type: string, title: string] {
  if (certificate !== undefined) return ['certificate', 'Certificate'];
  if (half === undefined) return ['key-file', 'Key file'];
  return half === 'private' ? ['private-key', 'Private key'] : ['public-key', 'Public key'];
}

function toFinding(description: KeyDescription): Finding {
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
    kid,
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
  const found = describeKeyFile(file).map(toFinding);
  if (found.length > 0 || !page.some((_, at) => standsAt(page, at, '-----BEGIN '))) return found;
  const imported = attempt(() => importPublicKey(file));
  if (imported.ok) return found;
  throw imported.error;
}
