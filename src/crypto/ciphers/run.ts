// One run of a cipher, from checked settings to output. A run always reaches `final`, where OpenSSL wipes its key.

import { type CipherGCM, createCipheriv, createDecipheriv, type DecipherGCM } from 'node:crypto';
import { xor } from '../../bytes/bitwise.ts';
import { allocatePinned, MAX_BYTES, MAX_ON_HEAP } from '../../core/allocate.ts';
import type { Bytes } from '../../core/bytes.ts';
import { HardbytesError } from '../../core/errors.ts';
import { rethrowOverflow } from '../../core/stack.ts';
import { withBytes } from '../../secret/trusted.ts';
import { checkLength, EMPTY, type Key, type Message, withOptional } from '../inputs.ts';
import { adopt, inPieces, nativeFill, PIECE, scrub, supported } from '../openssl.ts';
import type { CipherSpec } from './specs.ts';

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

type Create<Engine> = (
  name: 'aes-256-gcm',
  key: Uint8Array,
  iv: Uint8Array,
  options?: { authTagLength: number },
) => Engine;

/** Shows the key of `run` to `fn`. Throws `invalid-length`. */
export function withKey<T>({ spec, key, operation }: Run, fn: (view: Uint8Array) => T): T {
  return withBytes(key, 'key', operation, (view) =>
    fn(checkLength(view, `the key of ${spec.name}`, spec.key[0], spec.key[1])),
  );
}

function start<Engine extends CipherGCM | DecipherGCM>(create: Create<Engine>, run: Run): Engine {
  const { spec, operation } = run;
  return withOptional(run.aad, 'aad', operation, (aad) =>
    withKey(run, (key) => {
      return supported(spec.name, () => {
        const options = spec.aead ? { authTagLength: run.tagLength } : undefined;
        const engine = create(spec.name as 'aes-256-gcm', key, run.iv, options);
        if (spec.blockSize > 1 && !run.padding) engine.setAutoPadding(false);
        if (aad.length > 0) inPieces(aad, (piece) => engine.setAAD(piece));
        return engine;
      });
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

/** Gives `sink` the output for each piece of `input`. If the sink throws, as any call may, that output is wiped. */
function pump(engine: CipherGCM | DecipherGCM, input: Uint8Array, sink: Sink, size = PIECE): void {
  let output = EMPTY;
  try {
    inPieces(
      input,
      (piece) => {
        output = engine.update(piece);
        sink(output);
      },
      size,
    );
  } catch (error) {
    nativeFill.call(output, 0);
    throw error;
  }
}

/** Encrypts `parts` as one message into `sink`, and returns the tag, which is empty if the mode has none. */
export function encryptTo(run: Run, parts: readonly Uint8Array[], sink: Sink): Uint8Array {
  const engine = start<CipherGCM>(createCipheriv, run);
  return supported(run.spec.name, () => {
    for (const part of parts) pump(engine, part, sink);
    sink(engine.final());
    return run.spec.aead ? engine.getAuthTag() : EMPTY;
  });
}

/**
 * Turns a random `mask` M into the keystream K of `run`. Node encrypts M, so what it leaves behind is M ^ K, which
 * says nothing once M is gone.
 */
export function toKeystream(run: Run, mask: Uint8Array): void {
  let at = 0;
  encryptTo(run, [mask], (output) => {
    if (output.length === 0) return;
    const piece = mask.subarray(at, at + output.length);
    xor(piece, output, { out: piece });
    at += output.length;
  });
}

/** The error for a tag or padding that does not verify. */
function rejection({ aead }: CipherSpec): HardbytesError {
  return aead
    ? new HardbytesError(
        'authentication-failed',
        'the tag does not verify: the data was changed, or the key, IV or aad is not the one that encrypted it',
      )
    : new HardbytesError(
        'invalid-padding',
        'the plaintext does not end in PKCS #7 padding: check the key and IV, or pass { padding: false }',
      );
}

/** Decrypts into `sink`, `size` bytes at a time, and tells whether OpenSSL accepted the tag or padding. */
export function tryDecryptTo(
  run: Run,
  ciphertext: Uint8Array,
  tag: Uint8Array,
  size: number,
  sink: Sink,
): boolean {
  const { spec } = run;
  const engine = start<DecipherGCM>(createDecipheriv, run);
  supported(spec.name, () => {
    if (spec.aead) engine.setAuthTag(tag);
    pump(engine, ciphertext, sink, size);
  });
  let last: Uint8Array;
  try {
    last = engine.final();
  } catch (error) {
    rethrowOverflow(error);
    return false;
  }
  try {
    sink(last);
    return true;
  } catch (error) {
    nativeFill.call(last, 0);
    throw error;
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
  const unzeroed = length > MAX_ON_HEAP && length <= PIECE;
  const bytes = unzeroed ? adopt(Buffer.allocUnsafeSlow(length)) : allocatePinned(length);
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
