// One run of a cipher on either back end, from checked settings to output. In OpenSSL a run always reaches `final`,
// which wipes its key.

import type { CipherGCM, DecipherGCM } from 'node:crypto';
import { allocatePinned, MAX_BYTES, MAX_ON_HEAP } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { withScratch } from '../../core/scratch.ts';
import { rethrowOverflow } from '../../core/stack.ts';
import { withBytes } from '../../secret/trusted.ts';
import {
  checkLength,
  checkOneCall,
  EMPTY,
  inThisRealm,
  type Key,
  type Message,
  withOptional,
} from '../inputs.ts';
import { adopt, either, inPieces, nativeFill, PIECE, scrub, supported, translate } from '../openssl.ts';
import { type NodeCrypto, nodeCrypto } from '../runtime.ts';
import type { PortableCipher, Settings } from './noble.ts';
import { type CipherSpec, FULL_TAG } from './specs.ts';

/** What a run needs. All is checked but `key` and `aad`, which are checked as they are borrowed. */
export interface Run {
  readonly spec: CipherSpec;
  /** The name that the audit hook hears. */
  readonly operation: string;
  readonly key: Key;
  readonly iv: Uint8Array;
  readonly aad: Message | undefined;
  readonly tagLength: number;
  readonly padding: boolean;
}

/** Takes each buffer of output, and owns it once it returns. */
type Sink = (output: Uint8Array) => void;

type Engine = CipherGCM | DecipherGCM;

const NO_MEMORY = 'there is too little memory for the result: work in parts';

const KEY_ADVICE = ': if it is written in hex or base64, read it with that codec';

/** Shows the key of `run` to `fn`. Throws `invalid-length`. */
export function withKey<T>({ spec, key, operation }: Run, fn: (view: Uint8Array) => T): T {
  return withBytes(key, 'key', operation, (view) =>
    fn(checkLength(view, `the key of ${spec.name}`, spec.key[0], spec.key[1], KEY_ADVICE)),
  );
}

/** The name and IV that Node takes. Those of key wrap are the constants of RFC 3394 and RFC 5649. */
function inNodeTerms({ name, mode, keyLength }: CipherSpec, iv: Uint8Array): [string, Uint8Array] {
  if (mode === 'wrap') return [`aes${keyLength * 8}-wrap`, new Uint8Array(8).fill(0xa6)];
  if (mode === 'wrap-pad') return [`id-aes${keyLength * 8}-wrap-pad`, Uint8Array.of(0xa6, 0x59, 0x59, 0xa6)];
  return [name, iv];
}

const tried = /* @__PURE__ */ new Map<string, boolean>();

/** Whether OpenSSL runs `spec` here. Trying is the only test, since runtimes list ciphers that fail. */
export function inOpenssl(spec: CipherSpec): boolean {
  const crypto = nodeCrypto();
  if (crypto === undefined) return false;
  let works = tried.get(spec.name);
  if (works === undefined) {
    try {
      tryCipher(crypto, spec);
      works = true;
    } catch (error) {
      rethrowOverflow(error);
      works = false;
    }
    tried.set(spec.name, works);
  }
  return works;
}

/** Throws Node's own error unless it can run `spec`. */
export function tryCipher(crypto: NodeCrypto, spec: CipherSpec): void {
  const [name, iv] = inNodeTerms(spec, new Uint8Array(spec.ivLength));
  // XTS refuses a key whose halves are equal.
  const key = new Uint8Array(spec.keyLength).fill(1, 0, 1);
  const options = spec.aead ? { authTagLength: FULL_TAG } : undefined;
  const engine = crypto.createCipheriv(name as 'aes-256-gcm', key, iv, options);
  // workerd's ChaCha20-Poly1305 takes only one piece.
  if (spec.mode === 'poly1305') for (const piece of [key, key]) engine.update(piece);
}

/** OpenSSL's state for a message of `length` bytes. With a `tag`, which is empty if the mode has none, it decrypts. */
function startEngine(
  crypto: NodeCrypto,
  run: Run,
  { key, aad }: Settings,
  length: number,
  tag?: Uint8Array,
): Engine {
  const { spec } = run;
  const [name, iv] = inNodeTerms(spec, run.iv) as ['aes-256-gcm', Uint8Array];
  const options = spec.aead ? { authTagLength: run.tagLength } : undefined;
  if (spec.whole) checkOneCall(aad, 'aad');
  // A cipher that failed its trial may start, and fail only when it is too late to turn to noble.
  if (tried.get(spec.name) === false) tryCipher(crypto, spec);
  const engine = tag
    ? crypto.createDecipheriv(name, key, iv, options)
    : crypto.createCipheriv(name, key, iv, options);
  if (spec.blockSize > 1 && !run.padding) engine.setAutoPadding(false);
  if (tag && spec.aead) (engine as DecipherGCM).setAuthTag(tag);
  if (aad.length === 0) return engine;
  if (spec.whole) engine.setAAD(aad, { plaintextLength: length });
  else inPieces(aad, (piece) => engine.setAAD(piece));
  return engine;
}

/**
 * Borrows the key and `aad`, and starts OpenSSL. Where that cannot be done it has `portable` do all the work, and
 * returns nothing.
 */
function start(
  run: Run,
  length: number,
  tag: Uint8Array | undefined,
  portable: (cipher: PortableCipher, settings: Settings) => void,
): Engine | undefined {
  const { spec, iv, padding } = run;
  const cipher = spec.portable;
  return withOptional(run.aad, 'aad', run.operation, (aad) =>
    withKey(run, (key) => {
      const settings = { key: inThisRealm(key), iv: inThisRealm(iv), aad: inThisRealm(aad), padding };
      return either<Engine | undefined>(
        spec.name,
        (crypto) => startEngine(crypto, run, settings, length, tag),
        cipher && (() => void translate('too-long', NO_MEMORY, () => portable(cipher, settings))),
      );
    }),
  );
}

/** Throws `too-long` for an output that no array can hold. */
export function checkOutput(length: number): void {
  if (length > MAX_BYTES) {
    throw new HardbytesError(
      'too-long',
      `the result would pass the limit of ${MAX_BYTES} bytes: work in parts`,
    );
  }
}

/** Hands `output` to `sink`. If the sink throws, as any call may, it is wiped. */
function deliver(sink: Sink, output: Uint8Array): void {
  try {
    sink(output);
  } catch (error) {
    nativeFill.call(output, 0);
    throw error;
  }
}

/** Gives `sink` the output for each piece of `input`. */
function pump(engine: Engine, { whole }: CipherSpec, input: Uint8Array, sink: Sink, size: number): void {
  // An empty array may have no address, which CCM in OpenSSL reads as the end of the run, with no tag made or checked.
  const addressed = whole && input.length === 0 ? allocatePinned(1).subarray(1) : input;
  let output = EMPTY;
  try {
    inPieces(
      addressed,
      (piece) => {
        output = engine.update(piece);
        sink(output);
      },
      whole ? MAX_BYTES : size,
    );
  } catch (error) {
    nativeFill.call(output, 0);
    throw error;
  }
}

/** Shows `parts`, of `length` bytes in all, to `fn` as one array. */
function withJoined<T>(parts: readonly Uint8Array[], length: number, fn: (joined: Uint8Array) => T): T {
  if (parts.length === 1) return fn(inThisRealm(parts[0]));
  return withScratch(length, (joined) => {
    for (let i = 0, at = 0; i < parts.length; at += parts[i++].length) joined.set(parts[i], at);
    return fn(joined);
  });
}

/** Encrypts `parts` as one message into `sink`, and returns the tag, which is empty if the mode has none. */
export function encryptTo(run: Run, parts: readonly Uint8Array[], sink: Sink): Uint8Array {
  const { spec } = run;
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  let tag = EMPTY;
  const engine = start(run, length, undefined, (cipher, settings) => {
    const output = withJoined(parts, length, (plaintext) => cipher.encrypt(settings, plaintext));
    if (spec.aead) tag = output.slice(length, length + run.tagLength);
    deliver(sink, spec.aead ? output.subarray(0, length) : output);
  }) as CipherGCM | undefined;
  if (engine === undefined) return tag;
  return supported(spec.name, () => {
    for (const part of parts) pump(engine, spec, part, sink, PIECE);
    sink(engine.final());
    if (!spec.aead) return EMPTY;
    // workerd gives the full tag, whatever length it was asked for.
    const full = engine.getAuthTag();
    return full.length > run.tagLength ? full.subarray(0, run.tagLength) : full;
  });
}

/** The error for a tag, a wrapped key or padding that does not verify. */
export function rejection({ aead, blockSize }: CipherSpec): HardbytesError {
  if (blockSize > 1) {
    return new HardbytesError(
      'invalid-padding',
      'the plaintext does not end in PKCS #7 padding: check the key and IV, or pass { padding: false }',
    );
  }
  return new HardbytesError(
    'authentication-failed',
    aead
      ? 'the tag does not verify: the data was changed, or the key, IV or aad is not the one that encrypted it'
      : 'the wrapped key does not verify: it was changed, or the key is not the one that wrapped it',
  );
}

/** Decrypts into `sink`, and tells whether the tag or padding was accepted. OpenSSL gets `size` bytes at a time. */
export function tryDecryptTo(
  run: Run,
  ciphertext: Uint8Array,
  tag: Uint8Array,
  size: number,
  sink: Sink,
): boolean {
  const { spec } = run;
  let accepted = false;
  const engine = start(run, ciphertext.length, tag, (cipher, settings) => {
    const plaintext = cipher.decrypt(settings, inThisRealm(ciphertext), inThisRealm(tag));
    accepted = plaintext !== undefined;
    if (plaintext) deliver(sink, plaintext);
  });
  if (engine === undefined) return accepted;
  // Key wrap gives its verdict in `update`, and the other modes in `final`.
  const update = (): void => pump(engine, spec, ciphertext, sink, size);
  accepted = true;
  if (spec.mode.startsWith('wrap')) accepted = succeeds(update);
  else supported(spec.name, update);
  return succeeds(() => deliver(sink, engine.final())) && accepted;
}

/** Whether Node gets through `work` without an error of its own. */
function succeeds(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    rethrowOverflow(error);
    if (error instanceof HardbytesError) throw error;
    return false;
  }
}

/** As {@link tryDecryptTo}, and throws the {@link rejection} after the last piece. */
export function decryptTo(run: Run, ciphertext: Uint8Array, tag: Uint8Array, size: number, sink: Sink): void {
  if (!tryDecryptTo(run, ciphertext, tag, size, sink)) throw rejection(run.spec);
}

/** Moves the outputs of a run into one array. Where there is just one, as there mostly is, nothing is copied. */
export function gather(outputs: readonly Uint8Array[], wipe: boolean): Bytes {
  const length = outputs.reduce((sum, output) => sum + output.length, 0);
  if (outputs[0].length === length) return adopt(outputs[0]);
  // Every byte is written next, and zeroing them first costs CBC a tenth of its speed at 64 KiB on Node 20.
  const unzeroed = length > MAX_ON_HEAP && length <= PIECE && globalThis.Buffer?.allocUnsafeSlow(length);
  const bytes = unzeroed ? adopt(unzeroed) : allocatePinned(length);
  // Nothing from here on can overflow the stack, so a plaintext is never left in `bytes` by a throw.
  for (let i = 0, at = 0; i < outputs.length; at += outputs[i++].length) {
    bytes.set(outputs[i], at);
    if (wipe) nativeFill.call(outputs[i], 0);
  }
  return bytes;
}

/** The plaintext, once its tag or padding has verified. A failure wipes it. */
export function decryptBytes(run: Run, ciphertext: Uint8Array, tag: Uint8Array): Bytes {
  checkOutput(ciphertext.length);
  const outputs: Uint8Array[] = [];
  try {
    decryptTo(run, ciphertext, tag, PIECE, (output) => outputs.push(output));
    return gather(outputs, true);
  } catch (error) {
    for (let i = 0; i < outputs.length; i++) nativeFill.call(outputs[i], 0);
    if (outputs.length > 0) scrub(Math.min(ciphertext.length, PIECE) + run.spec.blockSize);
    throw error;
  }
}
