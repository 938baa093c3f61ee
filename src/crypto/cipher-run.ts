// One run of a cipher, from checked settings to output. A run always reaches `final`, where OpenSSL wipes its key.

import { type CipherGCM, createCipheriv, createDecipheriv, type DecipherGCM } from 'node:crypto';
import { allocatePinned, MAX_BYTES, MAX_ON_HEAP } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { withBytes } from '../secret/lend.ts';
import type { CipherSpec } from './cipher-specs.ts';
import { checkLength, EMPTY, type Key, type Message, withOptional } from './inputs.ts';
import { adopt, inPieces, PIECE, supported } from './openssl.ts';
import { scrub } from './scrub.ts';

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

/** Takes each buffer of output, and owns it from then on. */
type Sink = (output: Uint8Array) => void;

type Create<Engine> = (
  name: 'aes-256-gcm',
  key: Uint8Array,
  iv: Uint8Array,
  options?: { authTagLength: number },
) => Engine;

function start<Engine extends CipherGCM | DecipherGCM>(create: Create<Engine>, run: Run): Engine {
  const { spec, operation } = run;
  return withOptional(run.aad, 'aad', operation, (aad) =>
    withBytes(run.key, 'key', operation, (key) => {
      checkLength(key, `the key of ${spec.name}`, spec.key[0], spec.key[1]);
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

/** Encrypts `parts` as one message into `sink`, and returns the tag, which is empty if the mode has none. */
export function encryptTo(run: Run, parts: readonly Uint8Array[], sink: Sink): Uint8Array {
  const engine = start<CipherGCM>(createCipheriv, run);
  return supported(run.spec.name, () => {
    for (const part of parts) inPieces(part, (piece) => sink(engine.update(piece)));
    sink(engine.final());
    return run.spec.aead ? engine.getAuthTag() : EMPTY;
  });
}

/** The error for a tag or padding that does not verify. */
export function rejection({ aead }: CipherSpec): HardbytesError {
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

/** Decrypts into `sink`, `size` bytes at a time. Throws the {@link rejection} only after the last of them. */
export function decryptTo(run: Run, ciphertext: Uint8Array, tag: Uint8Array, size: number, sink: Sink): void {
  const { spec } = run;
  const engine = start<DecipherGCM>(createDecipheriv, run);
  supported(spec.name, () => {
    if (spec.aead) engine.setAuthTag(tag);
    inPieces(ciphertext, (piece) => sink(engine.update(piece)), size);
  });
  try {
    sink(engine.final());
  } catch {
    throw rejection(spec);
  }
}

/** Moves the outputs of a run into one array. Where there is just one, as there mostly is, nothing is copied. */
export function gather(outputs: readonly Uint8Array[], wipe: boolean): Bytes {
  const length = outputs.reduce((sum, output) => sum + output.length, 0);
  if (outputs[0].length === length) return adopt(outputs[0]);
  // Every byte is written next, and zeroing them first costs CBC a tenth of its speed at 64 KiB on Node 20.
  const unzeroed = length > MAX_ON_HEAP && length <= PIECE;
  const bytes = unzeroed ? adopt(Buffer.allocUnsafeSlow(length)) : allocatePinned(length);
  let at = 0;
  for (const output of outputs) {
    bytes.set(output, at);
    at += output.length;
    if (wipe) output.fill(0);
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
    for (const output of outputs) output.fill(0);
    if (outputs.length > 0) scrub(Math.min(ciphertext.length, PIECE) + run.spec.blockSize);
    throw error;
  }
}
