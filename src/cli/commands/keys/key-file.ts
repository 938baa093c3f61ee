// The key of `pubkey`, `sign` and `verify`: any file that key import reads, and the keys of age, Nostr and wallets.

import { decryptSecret } from '../../../age/decrypt.ts';
import { readIdentities, readRecipients } from '../../../age/keys.ts';
import { invalidArgument } from '../../../core/arguments.ts';
import { attempt } from '../../../core/attempt.ts';
import { detailOf, HardbytesError } from '../../../core/errors.ts';
import { describeKeyFile } from '../../../crypto/key-files/describe.ts';
import type { Half } from '../../../crypto/key-files/entry.ts';
import { withAllocator } from '../../../crypto/key-files/pieces.ts';
import { findEntries } from '../../../crypto/key-files/unwrap.ts';
import { KEY_TYPES } from '../../../crypto/keys/algorithms.ts';
import { type ImportOptions, importPrivateKey, importPublicKey } from '../../../crypto/keys/import.ts';
import type { KeyType, PrivateKey, PublicKey } from '../../../crypto/keys/types.ts';
import { Secret } from '../../../secret/secret.ts';
import type { Options } from '../../arguments.ts';
import { labelling } from '../../failure.ts';
import { type Decoded, openDecoder } from '../../io/decode.ts';
import { readSaved, type Source, VARIABLE_OPTION } from '../../io/input.ts';
import { readPassphrase } from '../../io/passphrase.ts';
import type { Session } from '../../session.ts';
import { isAgeFile } from '../age/keys.ts';

const MAX_KEY_FILE = 0x10_0000;
const NOSTR_KEY_SIZE = 32;

/** The names that OpenSSL, OpenSSH and JOSE have for the types. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ['p-256', 'p256'],
  ['prime256v1', 'p256'],
  ['secp256r1', 'p256'],
  ['p-384', 'p384'],
  ['secp384r1', 'p384'],
]);

export const KEY_FILE_OPTIONS: Options = {
  type: { value: 'TYPE', help: 'the type of a bare key, such as ed25519' },
  kid: { value: 'ID', help: 'choose a key from a JWK set' },
  ...VARIABLE_OPTION,
  legacy: { help: 'accept RSA keys under 2,048 bits, and SHA-1' },
};

export const PUBLIC_FORMS = ['pem', 'der', 'jwk', 'ssh', 'age', 'npub', 'hex', 'xonly', 'raw'] as const;
export type PublicForm = (typeof PUBLIC_FORMS)[number];

export interface Key {
  readonly publicKey: PublicKey;
  /** The session wipes it. */
  readonly privateKey?: PrivateKey | undefined;
  /** How people who keep a key as this one was kept write its public key. */
  readonly form: PublicForm;
  /** What a WIF says of its public key. */
  readonly compressed?: boolean | undefined;
  readonly kid?: string | undefined;
}

/** Which half the command needs. With `either`, 32 bare bytes are a private key. */
export type Need = Half | 'either';

/** The type that `name` stands for. Throws `invalid-argument`, which lists `others` too. */
export function toKeyType(name: string, what: string, others: readonly string[] = []): KeyType {
  const lower = name.toLowerCase();
  const type = KEY_TYPES.find((known) => known === (ALIASES.get(lower) ?? lower));
  if (type !== undefined) return type;
  throw invalidArgument(`${what} must be one of: ${[...others, ...KEY_TYPES].join(', ')}`);
}

function adviceOf(error: HardbytesError): string | undefined {
  return detailOf(error).advice?.about;
}

function fromPrivate(session: Session, privateKey: PrivateKey, form: PublicForm): Key {
  return { privateKey: session.own(privateKey), publicKey: privateKey.publicKey, form };
}

function fromScalar(session: Session, scalar: Uint8Array | Secret, type: KeyType, form: PublicForm): Key {
  return fromPrivate(
    session,
    importPrivateKey(scalar, { format: 'raw', type, memory: session.memory }),
    form,
  );
}

function fromPoint(point: Uint8Array, type: KeyType, form: PublicForm): Key {
  return { publicKey: importPublicKey(point, { format: 'raw', type, xOnly: true }), form };
}

/** The form and id of the key that import took from `file`. */
function formIn(file: Uint8Array, { type, kid }: ImportOptions): Pick<Key, 'form' | 'kid'> {
  return withAllocator((scratch) => {
    const entries = findEntries(file, type, scratch).filter(({ foreign }) => foreign === undefined);
    const [{ format, kid: own }] = entries;
    if (format === 'jwk')
      return {
        form: 'jwk',
        kid: kid ?? (own && entries.length === 1 ? Buffer.from(own).toString() : undefined),
      };
    const opened = attempt(() => entries[0].open());
    if (opened.ok && opened.value.container.startsWith('OpenSSH')) return { form: 'ssh' };
    return { form: format === 'raw' ? 'hex' : 'pem' };
  });
}

async function importPrivate(
  session: Session,
  file: Uint8Array,
  options: ImportOptions,
): Promise<Key | HardbytesError> {
  const { memory } = session;
  let result = attempt(() => importPrivateKey(file, { ...options, memory }));
  if (!result.ok && adviceOf(result.error) === 'passphrase') {
    const passphrase = await readPassphrase(session, 'Passphrase of the key');
    result = { ok: true, value: importPrivateKey(file, { ...options, memory, passphrase }) };
  }
  return result.ok
    ? { ...fromPrivate(session, result.value, 'pem'), ...formIn(file, options) }
    : result.error;
}

/** What key import makes of `file`, or its error. */
async function importKey(
  session: Session,
  file: Uint8Array,
  options: ImportOptions,
  need: Need,
): Promise<Key | HardbytesError> {
  const asPrivate = need === 'public' ? undefined : await importPrivate(session, file, options);
  if (asPrivate !== undefined && (need === 'private' || !(asPrivate instanceof HardbytesError)))
    return asPrivate;
  // A private key that is out of range has another code, and so is never tried as a point.
  if (
    asPrivate === undefined ||
    adviceOf(asPrivate) === 'importPublicKey' ||
    asPrivate.code === 'invalid-length'
  ) {
    const result = attempt(() => importPublicKey(file, { ...options, xOnly: true }));
    if (result.ok) return { publicKey: result.value, ...formIn(file, options) };
    return asPrivate?.code === 'invalid-length' ? asPrivate : result.error;
  }
  // An encrypted OpenSSH key has its public key in the clear.
  const [first, ...others] = asPrivate.code === 'unsupported' ? describeKeyFile(file) : [];
  return first?.encrypted && first.publicKey && others.length === 0
    ? { publicKey: first.publicKey, form: 'ssh' }
    : asPrivate;
}

function ageKeys(session: Session, file: Uint8Array): Key[] {
  const recipients = attempt(() => readRecipients(file, 'pubkey'));
  if (recipients.ok) return recipients.value.map((point) => fromPoint(point, 'x25519', 'age'));
  if (adviceOf(recipients.error) !== 'recipientOf') throw recipients.error;
  const text = session.own(Secret.from(file, { memory: session.memory }));
  const scalars = readIdentities(text, 'pubkey').map((scalar) => session.own(scalar));
  return scalars.map((scalar) => fromScalar(session, scalar, 'x25519', 'age'));
}

function walletKey(session: Session, { bytes, label }: Decoded): Key {
  if (label?.format === 'wif')
    return { ...fromScalar(session, bytes, 'secp256k1', 'hex'), compressed: label.compressed };
  const prefix =
    label?.format === 'bech32' && bytes.length === NOSTR_KEY_SIZE ? label.prefix.toLowerCase() : '';
  if (prefix === 'nsec') return fromScalar(session, bytes, 'secp256k1', 'npub');
  if (prefix === 'npub') return fromPoint(bytes, 'secp256k1', 'npub');
  throw new HardbytesError(
    'wrong-prefix',
    'this bech32 string is not an nsec, npub or age key: try hardbytes inspect',
  );
}

/** The keys in a file that import refused with `refusal`, whose advice tells the format if import knew it. */
async function otherKeys(session: Session, file: Uint8Array, refusal: HardbytesError): Promise<Key[]> {
  const about = adviceOf(refusal);
  if (about === 'hardbytes/age') return ageKeys(session, file);
  for (const name of ['wif', 'bech32']) {
    const decode = await openDecoder(session, { name });
    const result = attempt(() => decode(file));
    if (result.ok) return [walletKey(session, result.value)];
    if (about === `${name}.codec`) throw result.error;
  }
  throw refusal;
}

/** `keygen --passphrase` and `age -p` keep an identity in an age file. */
async function openAgeFile(session: Session, file: Uint8Array): Promise<Uint8Array> {
  const passphrase = await readPassphrase(session, 'Passphrase of the key');
  const result = attempt(() => decryptSecret(file, { passphrase, memory: session.memory }));
  if (result.ok) return session.take(result.value);
  if (adviceOf(result.error) !== 'age.identities') throw result.error;
  throw new HardbytesError(
    'invalid-key',
    'this file is encrypted to a key: open it first, with hardbytes decrypt',
  );
}

/** The keys in `source`. Only a file of age's may have several. */
export async function readKeys(session: Session, source: Source, need: Need): Promise<Key[]> {
  const { args } = session;
  const name = args.text('type');
  const type = name === undefined ? undefined : toKeyType(name, '--type');
  const saved = await readSaved(session, { ...source, lines: true }, MAX_KEY_FILE);
  const file = need !== 'public' && isAgeFile(saved) ? await openAgeFile(session, saved) : saved;
  const found = await importKey(
    session,
    file,
    { type, kid: args.text('kid'), legacy: args.has('legacy') },
    need,
  );
  const keys = found instanceof HardbytesError ? await otherKeys(session, file, found) : [found];
  const actual = keys[0].publicKey.type;
  if (actual !== (type ?? actual))
    throw new HardbytesError('invalid-key', `it is of type ${actual}, not ${type}`);
  return keys;
}

/** The one key that `--key-file` names or a person types, which must be of a type that signs. */
export function readSigningKey(session: Session, half: Half): Promise<Key> {
  return labelling('the key', async () => {
    const source = { file: session.args.text('key-file'), question: 'Private key', insist: true };
    const [key] = await readKeys(session, source, half);
    const refusal = (message: string): HardbytesError => new HardbytesError('invalid-key', message);
    if (key.publicKey.type === 'x25519')
      throw refusal('an age or X25519 key only encrypts: make one that signs with hardbytes keygen ed25519');
    if (half === 'private' && key.privateKey === undefined)
      throw refusal('this is a public key: signing needs the private one');
    if (half === 'public' && key.privateKey !== undefined)
      throw refusal('this is a private key: get its public key with hardbytes pubkey');
    return key;
  });
}
