import { checkFlag, checkOptions } from '../core/arguments.ts';
import type { BytesLike } from '../core/bytes.ts';
import { type Codec, checkCodec } from '../core/codec.ts';
import { HardbytesError } from '../core/errors.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { findCell, plainBytes } from '../secret/registry.ts';
import { Secret } from '../secret/secret.ts';
import { checkSerializable, withBytes } from '../secret/trusted.ts';
import { AtomicFile } from './atomic-file.ts';
import { checkPlace, writeFully } from './descriptor.ts';
import type { WriteOptions } from './intake.ts';

const LINE_FEED = 0x0a;

function encode(secret: Secret | BytesLike, codec: Codec): Secret {
  if (findCell(secret) !== undefined) return (secret as Secret).encode(codec);
  const copy = Secret.from(secret);
  try {
    return copy.encode(codec);
  } finally {
    copy.wipe();
  }
}

function writeParts(place: string | number, overwrite: boolean, parts: readonly Uint8Array[]): void {
  if (typeof place === 'number') {
    for (const part of parts) writeFully(place, part);
    return;
  }
  const file = new AtomicFile(place, { overwrite, ownerOnly: true });
  try {
    for (const part of parts) file.write(part);
    file.commit();
  } finally {
    file.discard();
  }
}

/**
 * Writes `secret` to a file of mode 0600, which appears whole or not at all, or to an open descriptor. With a `codec`
 * the file holds the encoding and one line feed, and otherwise the bytes themselves. It leaves `secret` as it is, and
 * no copy in memory.
 *
 * Throws `file-exists` unless `overwrite` is set, `not-allowed` for a kind that is not serializable, `invalid-length`
 * for an empty secret with a codec, or `io-failed` with the system's code in `cause.code`.
 *
 * @example
 * ```ts
 * import { hex } from 'hardbytes/codecs';
 * import { writeSecret } from 'hardbytes/io';
 * import { Secret } from 'hardbytes/secret';
 *
 * const key = Secret.random(32);
 * writeSecret('app.key', key, { codec: hex });
 * key.wipe();
 * ```
 */
export function writeSecret(
  target: string | URL | number,
  secret: Secret | BytesLike,
  options?: WriteOptions,
): void {
  const place = checkPlace(target);
  const { codec, overwrite } = checkOptions(options, ['codec', 'overwrite']);
  const replace = checkFlag(overwrite, 'overwrite');
  if (findCell(secret) === undefined) plainBytes(secret, 'secret');
  else checkSerializable(secret as Secret);
  // Wiping the text and removing the temporary file take calls, so there must be stack for them.
  checkStack(COLD_STACK);

  if (codec === undefined) {
    withBytes(secret, 'secret', 'writeSecret', (bytes) => writeParts(place, replace, [bytes]));
    return;
  }
  const text = encode(secret, checkCodec(codec));
  try {
    if (text.length === 0) {
      throw new HardbytesError('invalid-length', 'the secret is empty, and readSecret refuses a blank file');
    }
    withBytes(text, 'secret', 'writeSecret', (bytes) =>
      writeParts(place, replace, [bytes, Uint8Array.of(LINE_FEED)]),
    );
  } finally {
    text.wipe();
  }
}
