// The payload (c2sp.org/age, "Payload"): a nonce, then chunks of 64 KiB, each with a tag. The IV of a chunk holds
// its number and whether it is the last, so that no chunk can be moved, dropped or added.

import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { cipher } from '../crypto/ciphers/cipher.ts';
import { hkdf } from '../crypto/kdfs/hkdf.ts';
import type { Memory } from '../secret/memory.ts';
import { Secret } from '../secret/secret.ts';
import { Chunker } from './chunker.ts';
import { IV_LENGTH, ifAuthentic, KEY_LENGTH, TAG_LENGTH } from './file-key.ts';
import { savedAsText } from './header.ts';
import { release } from './release.ts';

export const NONCE_LENGTH = 16;
const CHUNK_LENGTH = 0x1_0000;
const SEALED_LENGTH: number = CHUNK_LENGTH + TAG_LENGTH;

/** The length of the chunks that hold `length` bytes. An empty message has one. */
export function sealedLength(length: number): number {
  return length + TAG_LENGTH * Math.max(1, Math.ceil(length / CHUNK_LENGTH));
}

function payloadKey(fileKey: Secret, nonce: Uint8Array): Secret {
  return hkdf('sha256', fileKey, { salt: nonce, info: 'payload', length: KEY_LENGTH });
}

/** The counter has 88 bits and a number 53, which last for 2^69 bytes. */
function ivOf(index: number, last: boolean): Uint8Array {
  const iv = new Uint8Array(IV_LENGTH);
  for (let at = IV_LENGTH - 2, rest = index; rest > 0; at--, rest = Math.floor(rest / 256))
    iv[at] = rest % 256;
  iv[IV_LENGTH - 1] = Number(last);
  return iv;
}

/** One direction of a payload, after its nonce. */
export interface Payload {
  write(piece: Uint8Array, last: boolean): void;
  /** Call it in every case. */
  wipe(): void;
}

function keyed(key: Secret, chunker: Chunker): Payload {
  return {
    write: (piece, last) => chunker.write(piece, last),
    wipe(): void {
      chunker.wipe();
      key.wipe();
    },
  };
}

/** Encrypts. `emit` gets arrays that are good until it returns. */
export function sealPayload(fileKey: Secret, nonce: Uint8Array, emit: (bytes: Bytes) => void): Payload {
  const aead = cipher('chacha20-poly1305');
  const key = payloadKey(fileKey, nonce);
  let index = 0;

  function seal(chunk: Uint8Array, last: boolean): void {
    const { ciphertext, tag } = aead.encrypt(chunk, { key, iv: ivOf(index++, last) });
    if (ciphertext.length > 0) emit(ciphertext);
    emit(tag);
    release(ciphertext);
  }

  return keyed(key, new Chunker(CHUNK_LENGTH, seal));
}

/** Takes each chunk of plaintext once its tag has verified, and owns it. */
export interface Receiver {
  /** This many chunks from the start come as secrets. That leaves no copy in freed memory, and is slower. */
  readonly secretChunks: number;
  /** Where those secrets live. */
  readonly memory?: Memory | undefined;
  take(plaintext: Bytes | Secret): void;
}

export function wipePlaintext(plaintext: Uint8Array | Secret): void {
  if (plaintext instanceof Secret) plaintext.wipe();
  else plaintext.fill(0);
}

export function cutShort(position: number): HardbytesError {
  return new HardbytesError('authentication-failed', 'the age file is cut short: get all of it', position);
}

/** A UTF-8 decoder turns two of every five random bytes into U+FFFD. Four of those do not come about by chance. */
function wasDecodedAsText(chunk: Uint8Array): boolean {
  const head = chunk.subarray(0, 256);
  return (
    head.filter((byte, at) => byte === 0xef && head[at + 1] === 0xbf && head[at + 2] === 0xbd).length >= 4
  );
}

/** Decrypts the chunks that begin at `start` in the file. Throws `authentication-failed` or `invalid-format`. */
export function openPayload(fileKey: Secret, nonce: Uint8Array, start: number, receiver: Receiver): Payload {
  const aead = cipher('chacha20-poly1305');
  const key = payloadKey(fileKey, nonce);
  let index = 0;

  function tryOpen(chunk: Uint8Array, last: boolean): Bytes | Secret | undefined {
    const ciphertext = chunk.subarray(0, -TAG_LENGTH);
    const options = { key, iv: ivOf(index, last), tag: chunk.subarray(-TAG_LENGTH) };
    return ifAuthentic(() =>
      index < receiver.secretChunks
        ? aead.decryptSecret(ciphertext, { ...options, memory: receiver.memory })
        : aead.decrypt(ciphertext, options),
    );
  }

  /** A full chunk that verifies under the other flag shows that the file ends in the wrong place. */
  function rejection(chunk: Uint8Array, last: boolean, position: number): HardbytesError {
    if (wasDecodedAsText(chunk)) return savedAsText('it was decoded as UTF-8', position);
    const misplaced = chunk.length === SEALED_LENGTH ? tryOpen(chunk, !last) : undefined;
    if (misplaced === undefined) {
      const cause = last ? 'changed, cut short or extended' : 'changed';
      const message = `a chunk of the age file does not verify: the file was ${cause}`;
      return new HardbytesError('authentication-failed', message, position);
    }
    wipePlaintext(misplaced);
    if (last) return cutShort(position + chunk.length);
    const message =
      'data follows the end of the age file: files that were joined must be decrypted one by one';
    return new HardbytesError('authentication-failed', message, position + chunk.length);
  }

  function open(chunk: Uint8Array, last: boolean): void {
    const position = start + index * SEALED_LENGTH;
    if (chunk.length < TAG_LENGTH) throw cutShort(position + chunk.length);
    const plaintext = tryOpen(chunk, last);
    if (plaintext === undefined) throw rejection(chunk, last, position);
    if (index > 0 && plaintext.length === 0) {
      wipePlaintext(plaintext);
      const message =
        'the last chunk of the age file is empty, which the format allows only for an empty message';
      throw new HardbytesError('invalid-format', message, position);
    }
    index++;
    receiver.take(plaintext);
  }

  return keyed(key, new Chunker(SEALED_LENGTH, open));
}
