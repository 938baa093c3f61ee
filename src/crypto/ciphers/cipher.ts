// `cipher`: its checks of options and lengths, and the types through which the compiler asks for a tag, an IV or
// padding exactly where a mode has one.

import { equals } from '../../bytes/compare.ts';
import { MAX_BYTES } from '../../core/allocate.ts';
import { checkFlag, invalidArgument } from '../../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import {
  checkLength,
  EMPTY,
  type Key,
  type LegacyOptions,
  type Message,
  readOptions,
  withMessage,
} from '../inputs.ts';
import { adopt, either } from '../openssl.ts';
import { decryptSecret } from './decrypt-secret.ts';
import {
  checkOutput,
  decryptBytes,
  encryptTo,
  gather,
  inOpenssl,
  type Run,
  tryCipher,
  withKey,
} from './run.ts';
import {
  type AeadCipherName,
  adviceFor,
  type BlockCipherName,
  type CcmCipherName,
  type CipherName,
  type CipherSpec,
  checkTagLength,
  cipherSpec,
  type LegacyCipherName,
  type WrapCipherName,
} from './specs.ts';

type IvOption<Name> = Name extends LegacyCipherName<'ecb'> | WrapCipherName | 'rc4'
  ? { readonly iv?: BytesLike | undefined }
  : {
      /** Never use one twice under a key. For CBC and CFB it must also be unpredictable. For XTS it is the tweak. */
      readonly iv: Secret | BytesLike;
    };

type PaddingOption<Name> = Name extends BlockCipherName | LegacyCipherName<'cbc' | 'ecb'>
  ? {
      /** Whether to add and remove PKCS #7 padding, as by default. Without it, the data must be whole blocks. */
      readonly padding?: boolean | undefined;
    }
  : { readonly padding?: false | undefined };

type AeadOptions<Name> = Name extends AeadCipherName
  ? {
      /** Data that is authenticated but not encrypted. */
      readonly aad?: Message | undefined;
      /**
       * The length of the tag in bytes, 16 by default. Decryption refuses a tag of any other length. Shorten it only
       * where a protocol does: RFC 8439 defines ChaCha20-Poly1305 with 16 alone.
       */
      readonly tagLength?: 4 | 8 | 12 | 14 | 16 | (Name extends CcmCipherName ? 6 | 10 : 13 | 15) | undefined;
    }
  : { readonly aad?: undefined; readonly tagLength?: undefined };

/** What `encrypt` takes for the cipher called `Name`. */
export type EncryptOptions<Name extends CipherName> = Name extends unknown
  ? { readonly key: Key } & IvOption<Name> & PaddingOption<Name> & AeadOptions<Name>
  : never;

/** What `decrypt` takes for the cipher called `Name`. */
export type DecryptOptions<Name extends CipherName> = Name extends AeadCipherName
  ? EncryptOptions<Name> & { readonly tag: BytesLike }
  : EncryptOptions<Name> & { readonly tag?: undefined };

/** What `encrypt` gives for the cipher called `Name`. */
export type Encrypted<Name extends CipherName> = Name extends AeadCipherName
  ? { readonly ciphertext: Bytes; readonly tag: Bytes }
  : { readonly ciphertext: Bytes; readonly tag?: undefined };

/** One cipher in one mode. It holds no key, and its methods do not use `this`. */
export interface Cipher<Name extends CipherName = CipherName> {
  /** The name that was asked for. */
  readonly name: Name;
  /** The length for a new key, in bytes. Blowfish, CAST5 and RC4 also take others. */
  readonly keyLength: number;
  /** The length for a new IV, in bytes. GCM and CCM also take others. */
  readonly ivLength: number;
  /**
   * Encrypts into new arrays. Throws `invalid-length` for a key, IV or message of the wrong length, with the length
   * that is needed; `invalid-argument` for an option that the mode lacks; and `too-long` past a limit.
   */
  encrypt(plaintext: Message, options: EncryptOptions<Name>): Encrypted<Name>;
  /**
   * Decrypts into a new array. It also throws `authentication-failed` for a wrong tag or wrapped key, and
   * `invalid-padding` in CBC and ECB. No plaintext is returned before the tag has verified, and a failure wipes it.
   */
  decrypt(ciphertext: Secret | BytesLike, options: DecryptOptions<Name>): Bytes;
  /**
   * Like `decrypt`, but returns a new `Secret`, and takes longer to keep the plaintext out of the memory that Node
   * frees. In CBC, CFB and ECB it works 16 bytes at a time, which suits keys and is slow on megabytes.
   */
  decryptSecret(ciphertext: Secret | BytesLike, options: DecryptOptions<Name> & SecretOptions): Secret;
}

/** The options of every mode at once, as a caller without types may pass them. */
interface AnyOptions extends SecretOptions {
  readonly key?: Key;
  readonly iv?: Secret | BytesLike;
  readonly aad?: Message;
  readonly tag?: BytesLike;
  readonly tagLength?: number;
  readonly padding?: boolean;
}

type Names = readonly (keyof AnyOptions)[];

const ENCRYPT: Names = ['key', 'iv', 'aad', 'tagLength', 'padding'];
const DECRYPT: Names = ['key', 'iv', 'aad', 'tag', 'tagLength', 'padding'];
const DECRYPT_SECRET: Names = ['key', 'iv', 'aad', 'tag', 'tagLength', 'padding', 'memory'];

function withRun<T>(spec: CipherSpec, operation: string, options: AnyOptions, fn: (run: Run) => T): T {
  const { key, aad } = options;
  if (!spec.aead && (aad !== undefined || options.tag !== undefined || options.tagLength !== undefined)) {
    throw invalidArgument(
      `${spec.name} ${spec.mode.startsWith('wrap') ? 'checks only the key that it wraps' : 'cannot authenticate'}, so it takes no aad, tag or tagLength: use seal, GCM or chacha20-poly1305`,
    );
  }
  const padding = checkFlag(options.padding, 'padding', spec.blockSize > 1);
  if (padding && spec.blockSize === 1) throw invalidArgument(`${spec.name} does not pad: leave padding out`);
  const tagLength = checkTagLength(options.tagLength, spec.mode);
  if (options.iv === undefined && spec.ivLength > 0) {
    throw invalidArgument(`${spec.name} needs an iv of ${spec.ivLength} bytes, a new one for each message`);
  }
  return withBytes(options.iv ?? EMPTY, 'iv', operation, (iv) => {
    checkLength(iv, `the IV of ${spec.name}`, spec.iv[0], spec.iv[1]);
    return fn({ spec, operation, key: key as Key, iv, aad, tagLength, padding });
  });
}

/** IEEE 1619 allows XTS 2^20 blocks under one tweak. No wrapped key comes near that. */
const MAX_UNIT = 0x100_0000;

/** Checks the length of the `part` of a mode that takes its message whole. */
function checkWhole({ spec, iv }: Run, part: 'plaintext' | 'ciphertext', length: number): void {
  const { name, mode } = spec;
  const added = part === 'ciphertext' && mode.startsWith('wrap') ? 8 : 0;
  const step = mode === 'wrap' || added > 0 ? 8 : 1;
  const min = added + (mode === 'ccm' ? 0 : mode === 'wrap-pad' ? step : 16);
  // CCM counts the message in the bytes that its IV leaves of 15, and Node asks for one byte more than it is given.
  const max = mode === 'ccm' ? Math.min(256 ** (15 - iv.length), MAX_BYTES) - 1 : MAX_UNIT + added;
  if (length > max) {
    const advice = mode === 'ccm' && iv.length > 11 ? 'use a shorter IV' : 'work in parts';
    throw new HardbytesError(
      'too-long',
      `the ${part} exceeds the limit of ${max} bytes for ${name}: ${advice}`,
    );
  }
  if (length < min || length % step > 0) {
    const steps = step > 1 ? ` and a multiple of ${step}` : '';
    throw new HardbytesError(
      'invalid-length',
      `the ${part} of ${name} must be at least ${min} bytes long${steps}, not ${length}`,
    );
  }
}

/** XTS is weak under two equal keys, and OpenSSL only decrypts with them. Returns `key`. */
function checkHalves(key: Uint8Array): Uint8Array {
  if (!equals(key.subarray(0, key.length / 2), key.subarray(key.length / 2))) return key;
  throw new HardbytesError(
    'invalid-key',
    'the two halves of a key for XTS must differ: make all of it at random',
  );
}

function encrypt(run: Run, plaintext: Uint8Array): { ciphertext: Bytes; tag?: Bytes } {
  const { name, blockSize, aead } = run.spec;
  const spare = plaintext.length % blockSize;
  if (spare > 0 && !run.padding) {
    throw new HardbytesError(
      'invalid-length',
      `without padding, ${name} takes a multiple of ${blockSize} bytes, not ${plaintext.length}`,
    );
  }
  if (run.spec.whole) checkWhole(run, 'plaintext', plaintext.length);
  checkOutput(plaintext.length + (run.padding ? blockSize - spare : 0));
  const outputs: Uint8Array[] = [];
  const work = (key: Key): Uint8Array =>
    encryptTo({ ...run, key }, [plaintext], (output) => outputs.push(output));
  const tag = run.spec.mode === 'xts' ? withKey(run, (key) => work(checkHalves(key))) : work(run.key);
  const ciphertext = gather(outputs, false);
  return aead ? { ciphertext, tag: adopt(tag) } : { ciphertext };
}

function checkTag({ spec, tagLength }: Run, value: BytesLike | undefined): Uint8Array {
  if (!spec.aead) return EMPTY;
  if (value === undefined) throw invalidArgument(`${spec.name} needs the tag that encrypt returned`);
  const tag = asBytes(value, 'tag');
  if (tag.length === tagLength) return tag;
  throw new HardbytesError(
    'invalid-length',
    `the tag must be ${tagLength} bytes long, not ${tag.length}: pass tagLength if the protocol fixes another length`,
  );
}

function withCiphertext<T>(
  spec: CipherSpec,
  operation: string,
  ciphertext: Secret | BytesLike,
  options: AnyOptions,
  fn: (run: Run, view: Uint8Array, tag: Uint8Array) => T,
): T {
  return withRun(spec, operation, options, (run) =>
    withBytes(ciphertext, 'ciphertext', operation, (view) => {
      if (view.length % spec.blockSize > 0 || (run.padding && view.length === 0)) {
        throw new HardbytesError(
          'invalid-length',
          `a ciphertext of ${spec.name} is one or more blocks of ${spec.blockSize} bytes, not ${view.length} bytes`,
        );
      }
      if (spec.whole) checkWhole(run, 'ciphertext', view.length);
      return fn(run, view, checkTag(run, options.tag));
    }),
  );
}

function build(spec: CipherSpec): object {
  const { name, keyLength, ivLength } = spec;
  return Object.freeze({
    name,
    keyLength,
    ivLength,
    encrypt: (plaintext: Message, options: AnyOptions): object =>
      withRun(spec, 'encrypt', readOptions(options, ENCRYPT), (run) =>
        withMessage(plaintext, 'plaintext', 'encrypt', (view) => encrypt(run, view)),
      ),
    decrypt: (ciphertext: Secret | BytesLike, options: AnyOptions): Bytes =>
      withCiphertext(spec, 'decrypt', ciphertext, readOptions(options, DECRYPT), decryptBytes),
    decryptSecret: (ciphertext: Secret | BytesLike, options: AnyOptions): Secret => {
      const given = readOptions(options, DECRYPT_SECRET);
      return withCiphertext(spec, 'decryptSecret', ciphertext, given, (run, view, tag) =>
        decryptSecret(run, view, tag, given.memory),
      );
    },
  });
}

const built = /* @__PURE__ */ new Map<string, object>();

/**
 * Returns the cipher called `name`, for a protocol that fixes one. Otherwise use {@link seal}. The types ask for an
 * IV, a tag or padding exactly where the mode has one.
 *
 * Anyone can change the ciphertext of a mode that does not authenticate, and a sender who can tell `invalid-padding`
 * from success can decrypt CBC. With such a mode, verify a MAC of the IV and the ciphertext first.
 *
 * Throws `invalid-argument` for an unknown name, and `unsupported` if the cipher does not work in this runtime, so
 * `attempt(() => cipher(name)).ok` tells whether it does.
 *
 * @example
 * ```ts
 * import { randomBytes } from 'hardbytes/bytes';
 * import { cipher } from 'hardbytes/crypto';
 * import { Secret } from 'hardbytes/secret';
 * import { utf8 } from 'hardbytes/text';
 *
 * const chacha = cipher('chacha20-poly1305');
 * using key = Secret.random(chacha.keyLength);
 * const iv = randomBytes(chacha.ivLength);
 *
 * const { ciphertext, tag } = chacha.encrypt('hello', { key, iv, aad: 'header' });
 * console.log(utf8.fromBytes(chacha.decrypt(ciphertext, { key, iv, tag, aad: 'header' }))); // hello
 * ```
 */
export function cipher<Name extends Exclude<CipherName, LegacyCipherName>>(
  name: Name,
  options?: LegacyOptions,
): Cipher<Name>;
/**
 * With `{ legacy: true }`, also returns the ciphers that are only for old data. Without it, `des-ede3-*` and `bf-*`
 * throw `not-allowed`, and the others `invalid-argument`.
 *
 * @example
 * ```ts
 * import { hex } from 'hardbytes/codecs';
 * import { cipher, hash } from 'hardbytes/crypto';
 * import { utf8 } from 'hardbytes/text';
 *
 * const key = hash('md5', 'an old password', { legacy: true });
 * const stored = hex.decode('d933a16a168a724b6d9e2ee20e571655');
 * console.log(utf8.fromBytes(cipher('aes-128-ecb', { legacy: true }).decrypt(stored, { key }))); // an old record
 * ```
 */
export function cipher<Name extends CipherName>(name: Name, options: { readonly legacy: true }): Cipher<Name>;
export function cipher(name: CipherName, options?: LegacyOptions): object {
  const spec = cipherSpec(name, checkFlag(readOptions(options, ['legacy']).legacy, 'legacy'));
  if (!inOpenssl(spec)) {
    either(name, (crypto) => tryCipher(crypto, spec), spec.portable && (() => {}), adviceFor(name));
  }
  if (!built.has(name)) built.set(name, build(spec));
  return built.get(name) as object;
}
