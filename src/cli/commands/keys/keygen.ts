// `hardbytes keygen`: a new private key, for `encrypt` and `decrypt` or for `sign`.

import { fstatSync } from 'node:fs';
import { encrypt } from '../../../age/encrypt.ts';
import { generateIdentity, recipientOf } from '../../../age/keys.ts';
import { bech32 } from '../../../bech32/formats/bech32.ts';
import { fromBigInt } from '../../../bytes/bigint.ts';
import { randomBytes } from '../../../bytes/fill.ts';
import { hex } from '../../../codecs/formats/hex.ts';
import { allocatePinned } from '../../../core/allocate.ts';
import { invalidArgument } from '../../../core/arguments.ts';
import type { Codec } from '../../../core/codec.ts';
import { cipher } from '../../../crypto/ciphers/cipher.ts';
import { pbkdf2 } from '../../../crypto/kdfs/password.ts';
import { field, integer, OBJECT_IDENTIFIER, OCTET_STRING, SEQUENCE } from '../../../crypto/key-files/der.ts';
import { writePem } from '../../../crypto/key-files/pem.ts';
import { join, type Pieces } from '../../../crypto/key-files/pieces.ts';
import { generateKeyPair } from '../../../crypto/keys/generate.ts';
import type { KeyType, PrivateKey } from '../../../crypto/keys/types.ts';
import { MAX_RSA_BITS, MIN_RSA_BITS } from '../../../crypto/keys/validate.ts';
import { system } from '../../../io/system-error.ts';
import { LINE_FEED } from '../../../reader/characters.ts';
import { Secret } from '../../../secret/secret.ts';
import { writingCodec } from '../../io/codecs.ts';
import { writeEscaped } from '../../io/encode.ts';
import { tooLong } from '../../io/input.ts';
import { refuseWifOptions, WIF_OPTIONS, wifLabel } from '../../io/label.ts';
import { PASSPHRASE_FILE_OPTION, readNewPassphrase } from '../../io/passphrase.ts';
import type { Command, Session } from '../../session.ts';
import { toJson } from '../../style.ts';
import { type PublicForm, toKeyType } from './key-file.ts';
import { publicText } from './public-forms.ts';

/** The forms of a private key, each with the form of its public key. */
const FORMS = { pem: 'pem', jwk: 'jwk', hex: 'hex', nsec: 'npub', wif: 'hex' } as const satisfies Record<
  string,
  PublicForm
>;
type Form = keyof typeof FORMS;

/** OpenSSL's own 2,048 would let a passphrase be guessed some 300 times as fast. */
const ITERATIONS = 600_000;
/** The most that Node reads, so the most that could open the key again. */
const MAX_PASSPHRASE = 1024;

const NULL = 0x05;

interface NewKey {
  /** The text of its file. */
  readonly file: Uint8Array;
  readonly publicKey: string;
}

/** EncryptedPrivateKeyInfo (RFC 5958, section 3) under PBES2 (RFC 8018): PBKDF2 with HMAC-SHA-256, and AES-256-CBC. */
function encryptedPem(session: Session, key: PrivateKey, passphrase: Uint8Array): Uint8Array {
  const { memory } = session;
  const [salt, iv] = [randomBytes(16), randomBytes(16)];
  const wrapping = session.own(
    pbkdf2('sha256', passphrase, { salt, iterations: ITERATIONS, length: 32, memory }),
  );
  const plain = session.own(key.export({ format: 'der', memory }));
  const { ciphertext } = cipher('aes-256-cbc').encrypt(plain, { key: wrapping, iv });
  const algorithm = (identifier: string, ...parameters: Pieces): Pieces =>
    field(SEQUENCE, ...field(OBJECT_IDENTIFIER, hex.decode(identifier)), ...parameters);
  const hmacWithSha256 = algorithm('2a864886f70d0209', ...field(NULL));
  const count = integer(fromBigInt(BigInt(ITERATIONS)));
  const derivation = algorithm(
    '2a864886f70d01050c',
    ...field(SEQUENCE, ...field(OCTET_STRING, salt), ...count, ...hmacWithSha256),
  );
  const aes256Cbc = algorithm('60864801650304012a', ...field(OCTET_STRING, iv));
  const pbes2 = algorithm('2a864886f70d01050d', ...field(SEQUENCE, ...derivation, ...aes256Cbc));
  const der = join(field(SEQUENCE, ...pbes2, ...field(OCTET_STRING, ciphertext)), allocatePinned);
  return join(writePem('ENCRYPTED PRIVATE KEY', der, allocatePinned), allocatePinned);
}

function newIdentity(session: Session, passphrase: Uint8Array | undefined): NewKey {
  const identity = session.own(generateIdentity({ memory: session.memory }));
  const publicKey = recipientOf(identity);
  if (passphrase === undefined) return { publicKey, file: session.take(identity) };
  const held = session.own(Secret.from(passphrase, { memory: session.memory }));
  return { publicKey, file: Buffer.from(encrypt(identity, { passphrase: held, armor: true })) };
}

async function fileOf(session: Session, key: PrivateKey, form: Form): Promise<Uint8Array> {
  const { args, memory } = session;
  if (form === 'pem' || form === 'jwk') return session.take(key.export({ format: form, memory }));
  const codec: Codec = form === 'nsec' ? bech32.codec('nsec') : await writingCodec(form, args, undefined);
  return session.take(session.own(key.export({ format: 'raw', memory })).encode(codec));
}

/** Checks the options, and returns what makes the key. */
function planPair(
  session: Session,
  type: KeyType,
  isProtected: boolean,
): (passphrase?: Uint8Array) => Promise<NewKey> {
  const { args } = session;
  const form = args.choice('to', Object.keys(FORMS) as Form[]) ?? 'pem';
  const bits = args.integer('bits', MIN_RSA_BITS, MAX_RSA_BITS);
  if (bits !== undefined && bits % 8 > 0) throw invalidArgument('--bits must be a multiple of 8');
  if (form === 'hex' && type === 'rsa')
    throw invalidArgument('an RSA key cannot be written as hex: use pem or jwk');
  if ((form === 'nsec' || form === 'wif') && type !== 'secp256k1')
    throw invalidArgument(`${form} is only for secp256k1`);
  if (isProtected && form !== 'pem')
    throw invalidArgument(
      `${form} cannot be protected with a passphrase: pipe the key into hardbytes encrypt --passphrase`,
    );
  const compressed = form === 'wif' ? wifLabel(args, undefined).compressed : undefined;
  return async (passphrase) => {
    if (passphrase !== undefined && passphrase.length > MAX_PASSPHRASE)
      throw tooLong(MAX_PASSPHRASE, 'use a shorter passphrase');
    const { privateKey, publicKey } = generateKeyPair(type, {
      ...(bits && { bits }),
      memory: session.memory,
    });
    session.own(privateKey);
    return {
      file: passphrase
        ? encryptedPem(session, privateKey, passphrase)
        : await fileOf(session, privateKey, form),
      publicKey: publicText({ publicKey, form: FORMS[form], compressed }),
    };
  };
}

/** A file that the shell made for `>` has the mode that the shell gave it. */
function warnIfReadable(session: Session): void {
  if ((session.args.text('output') ?? '-') !== '-' || process.platform === 'win32') return;
  const stats = system('write', () => fstatSync(session.host.stdout));
  if (stats.isFile() && (stats.mode & 0o044) !== 0) {
    session.warn('readable-key', "other users may read the key's file: run chmod 600 on it, or use --output");
  }
}

function write(session: Session, type: string, { file, publicKey }: NewKey): void {
  const { output } = session;
  if (session.json) {
    output.write(`${toJson({ type, publicKey }).slice(0, -1)},"privateKey":"`);
    writeEscaped(session, file);
    output.write('"}\n');
    return;
  }
  output.write(file);
  if (file[file.length - 1] !== LINE_FEED) output.write('\n');
  session.noteAfter(`Public key:${publicKey.includes('\n') ? '\n' : ' '}${publicKey}`);
}

export const command: Command = {
  operands: ['[type]'],
  about:
    'Makes a private key. With no type, it makes an age identity for hardbytes encrypt and decrypt, in the file ' +
    'format of age-keygen. With a type, it makes a key for hardbytes sign, in PEM (PKCS #8). hardbytes pubkey ' +
    'writes the public key.\n\n' +
    'nsec and wif are for secp256k1. Only an age identity or a PEM can have a passphrase.\n\n' +
    'Types: age (default), ed25519, p256, p384, secp256k1, rsa, and x25519, which does not sign.',
  options: {
    to: { short: 't', value: 'FORM', help: 'pem (default), jwk, hex, nsec or wif' },
    bits: { value: 'N', help: 'the size of an RSA key; 3072 by default' },
    passphrase: { short: 'p', help: 'protect the key with a passphrase' },
    ...PASSPHRASE_FILE_OPTION,
    ...WIF_OPTIONS,
  },
  examples: [
    'hardbytes keygen -o identity.txt',
    'hardbytes keygen ed25519 --passphrase -o key.pem',
    'hardbytes keygen secp256k1 --to nsec -o nostr.txt',
  ],
  holdsKeys: () => true,
  keyFiles: (args) => args.list('passphrase-file'),
  async run(session: Session): Promise<void> {
    const { args } = session;
    const [name = 'age'] = args.operands;
    const type = name.toLowerCase() === 'age' ? 'age' : toKeyType(name, 'the type', ['age']);
    const isProtected = args.has('passphrase') || args.has('passphrase-file');
    if (args.has('bits') && type !== 'rsa') throw invalidArgument('--bits is only for rsa');
    if (args.has('to') && type === 'age')
      throw invalidArgument('--to needs a type, as in hardbytes keygen ed25519 --to jwk');
    if (args.text('to') !== 'wif') refuseWifOptions(args);
    const makePair = type === 'age' ? undefined : planPair(session, type, isProtected);
    const passphrase = isProtected ? await readNewPassphrase(session) : undefined;
    write(session, type, makePair ? await makePair(passphrase) : newIdentity(session, passphrase));
    if (!isProtected) warnIfReadable(session);
  },
};
