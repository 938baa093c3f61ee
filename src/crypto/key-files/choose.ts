// Picks the one key that a caller can mean from the entries of a file, or says why there is none.

import { equals } from '../../bytes/compare.ts';
import { attempt } from '../../core/attempt.ts';
import { detailedError, HardbytesError } from '../../core/errors.ts';
import { warnOnce } from '../../core/warn.ts';
import { invalidKey } from '../keys/algorithms.ts';
import type { KeyFormat } from '../keys/types.ts';
import { leafOf } from './certificate.ts';
import { type Entry, type Half, notRead, type StoredKey } from './entry.ts';

export interface Choice {
  readonly half: Half;
  readonly format: KeyFormat | undefined;
  /** In UTF-8. */
  readonly kid: Uint8Array | undefined;
}

const FORMAT_NAMES = {
  pem: 'PEM',
  der: 'DER',
  jwk: 'a JWK',
  raw: 'a bare key',
  openssh: "OpenSSH's",
} as const;

function wrongHalf(wanted: Half): HardbytesError {
  const [problem, about, text] =
    wanted === 'private'
      ? ['this is a public key or a certificate', 'importPublicKey', 'use importPublicKey']
      : ['this is a private key', 'importPrivateKey', 'use importPrivateKey, and take its publicKey'];
  return detailedError('invalid-key', { problem, advice: { about, text } });
}

function several(entries: readonly Entry[], half: Half): HardbytesError {
  const problem = `the file holds ${entries.length} keys`;
  return detailedError(
    'invalid-format',
    entries.some(({ kid }) => kid && !equals(kid, entries[0].kid ?? new Uint8Array(0)))
      ? { problem, advice: { about: 'kid', text: 'choose one with the kid option' } }
      : { problem: `${problem}: pass the ${half} key that you want alone` },
  );
}

/** A named `format` calls all else `invalid-format`, so that a caller can go on to try the next. */
function withFormat(entries: readonly Entry[], format: KeyFormat | undefined): readonly Entry[] {
  if (entries.length === 0) {
    const forms = format
      ? `as ${FORMAT_NAMES[format]}`
      : "as PEM, DER, a JWK or OpenSSH's, nor in hex or base64";
    throw new HardbytesError('invalid-format', `the source holds no key ${forms}: check that it is whole`);
  }
  const [first] = entries;
  if (first.foreign && entries.every(({ foreign }) => foreign)) {
    const foreign = entries.find(({ half }) => half)?.foreign ?? first.foreign;
    // JSON without a known `kty` is a key of an unknown type to a caller who names `jwk`.
    if (format === 'jwk' && first.format === 'jwk') throw notRead(foreign, 'unsupported');
    throw notRead(foreign, format && 'invalid-format');
  }
  const fitting = entries.filter((entry) => format === undefined || entry.format === format);
  if (fitting.length > 0 || format === undefined) return fitting;
  throw detailedError('invalid-format', {
    problem: `the source is ${first.format ? FORMAT_NAMES[first.format] : 'no key'}, not ${FORMAT_NAMES[format]}`,
    advice: { about: 'format', text: 'leave out format' },
  });
}

function withKid(entries: readonly Entry[], kid: Uint8Array | undefined): readonly Entry[] {
  const named = entries.filter((entry) => kid === undefined || (entry.kid && equals(entry.kid, kid)));
  if (named.length > 0) return named;
  const advice = entries.some((entry) => entry.kid)
    ? 'check it, and that the file is current'
    : 'it names none';
  throw invalidKey(`no key in the file has this kid: ${advice}`);
}

/** The public key that all of `entries` are about: a chain stands for its leaf, and a key may be repeated. */
function soleKey(entries: readonly Entry[]): StoredKey | undefined {
  const keys = entries.map((entry) => entry.open());
  if (keys.some(({ half }) => half !== 'public')) return undefined;
  const leaf = leafOf(keys.flatMap(({ certificate }) => certificate ?? []));
  const meant = keys.filter(({ certificate }) => !leaf || !certificate || certificate === leaf);
  if (meant.length === 1) return meant[0];
  const [first, ...others] = meant.map((key) => attempt(() => key.read()));
  const same = others.every(
    (other) =>
      first.ok &&
      other.ok &&
      equals(other.value.bytes, first.value.bytes) &&
      equals(other.value.algorithm.identifier, first.value.algorithm.identifier),
  );
  return same ? meant[0] : undefined;
}

function chooseAmong(entries: readonly Entry[], { half, format }: Choice): StoredKey {
  if (entries.length === 1) return entries[0].open();
  const sole = attempt(() => (half === 'public' ? soleKey(entries) : undefined));
  if (sole.ok && sole.value !== undefined) return sole.value;
  // Programs rely on `format: 'pem'` to pass over certificates and the blocks of other tools.
  const standard = entries.filter((entry) => entry.standard);
  if (format !== 'pem' || standard.length !== 1) {
    throw sole.ok || sole.error.code === 'unsupported' ? several(entries, half) : sole.error;
  }
  warnOnce(
    'HARDBYTES_SEVERAL_KEYS',
    'the PEM also holds a certificate or a block with another key, which was ignored: pass the key alone',
  );
  return standard[0].open();
}

/** Throws `invalid-format`, `invalid-key` or `unsupported`. */
export function chooseKey(all: readonly Entry[], choice: Choice): StoredKey {
  const { half, format, kid } = choice;
  const fitting = withFormat(all, format);
  // Damage comes before a missing name, since it may be the cause.
  const entries = fitting[0].damaged ? fitting : withKid(fitting, kid);
  const keys = entries.filter((entry) => entry.half === half || (!entry.half && !entry.foreign));
  const key = keys.length > 0 ? chooseAmong(keys, choice) : undefined;
  if (key === undefined || (key.half ?? half) !== half) throw wrongHalf(half);
  return key;
}
