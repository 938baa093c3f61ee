import { createCipheriv } from 'node:crypto';
import { checkFlag, invalidArgument } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { withBytes } from '../secret/lend.ts';
import type { SecretOptions } from '../secret/options.ts';
import type { Secret } from '../secret/secret.ts';
import { checkOutput, decryptBytes, encryptTo, gather, type Run } from './cipher-run.ts';
import {
  type CipherName,
  type CipherSpec,
  checkTagLength,
  cipherSpec,
  type LegacyCipherName,
} from './cipher-specs.ts';
import type { Cipher } from './cipher-types.ts';
import { decryptSecret } from './decrypt-secret.ts';
import { checkLength, EMPTY, type Key, type Message, readOptions, withMessage } from './inputs.ts';
import { adopt, supported } from './openssl.ts';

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
      `${spec.name} cannot authenticate, so it takes no aad, tag or tagLength: use seal, GCM or chacha20-poly1305`,
    );
  }
  const padding = checkFlag(options.padding, 'padding', spec.blockSize > 1);
  if (padding && spec.blockSize === 1) throw invalidArgument(`${spec.name} does not pad: leave padding out`);
  const tagLength = checkTagLength(options.tagLength);
  if (options.iv === undefined && spec.ivLength > 0) {
    throw invalidArgument(`${spec.name} needs an iv of ${spec.ivLength} bytes, a new one for each message`);
  }
  return withBytes(options.iv ?? EMPTY, 'iv', operation, (iv) => {
    checkLength(iv, `the IV of ${spec.name}`, spec.iv[0], spec.iv[1]);
    return fn({ spec, operation, key: key as Key, iv, aad, tagLength, padding });
  });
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
  checkOutput(plaintext.length + (run.padding ? blockSize - spare : 0));
  const outputs: Uint8Array[] = [];
  const tag = encryptTo(run, [plaintext], (output) => outputs.push(output));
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
      return fn(run, view, checkTag(run, options.tag));
    }),
  );
}

function build(spec: CipherSpec): object {
  const { name, ivLength } = spec;
  const keyLength = spec.key[1];
  const advice = name.startsWith('bf-') ? 'start Node with --openssl-legacy-provider' : undefined;
  supported(name, () => createCipheriv(name, new Uint8Array(keyLength), new Uint8Array(ivLength)), advice);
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

const built = /* @__PURE__ */ new Map<CipherSpec, object>();

/**
 * The cipher called `name`, for protocols that fix one; otherwise use `seal`. It is tried at first use, and throws
 * `unsupported` if it does not work here. 3DES and Blowfish throw `not-allowed` without `{ legacy: true }`.
 */
export function cipher<Name extends Exclude<CipherName, LegacyCipherName>>(
  name: Name,
  options?: { readonly legacy?: boolean | undefined },
): Cipher<Name>;
export function cipher<Name extends CipherName>(name: Name, options: { readonly legacy: true }): Cipher<Name>;
export function cipher(name: CipherName, options?: { readonly legacy?: boolean | undefined }): object {
  const spec = cipherSpec(name);
  if (!checkFlag(readOptions(options, ['legacy']).legacy, 'legacy') && spec.legacy) {
    throw new HardbytesError(
      'not-allowed',
      `${spec.name} has 64-bit blocks and is unsafe for new data: pass { legacy: true } to use it for old data`,
    );
  }
  if (!built.has(spec)) built.set(spec, build(spec));
  return built.get(spec) as object;
}
