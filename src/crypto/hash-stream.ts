import type { Readable } from 'node:stream';
import { invalidArgument } from '../core/arguments.ts';
import { type Bytes, isBytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { warnOnce } from '../core/warn.ts';
import { createHasher, type HashOptions } from './hash.ts';
import type { HashName } from './hash-names.ts';
import type { Message } from './inputs.ts';

/** A web `ReadableStream`. It is iterable on Node, which TypeScript knows only with the library `dom.asynciterable`. */
interface WebStream {
  getReader(): unknown;
}

function checkSource(source: unknown): AsyncIterable<Message> {
  const isObject = typeof source === 'object' && source !== null && !isBytesLike(source);
  if (isObject && (Symbol.asyncIterator in source || Symbol.iterator in source)) {
    return source as AsyncIterable<Message>;
  }
  throw invalidArgument(
    'source must be a stream or an iterable of chunks: use hash for data that is in memory',
  );
}

/** A Node stream in either state gives the hash of something other than its bytes, and no error. */
function warnOfStream(source: object): void {
  const { readableEnded, readableDidRead, readableEncoding } = source as Partial<Readable>;
  if (readableEnded && readableDidRead) {
    warnOnce(
      'HARDBYTES_STREAM_ENDED',
      'hashStream got a stream that was already read to its end, and hashed no data: open it again',
    );
  } else if (readableEncoding) {
    warnOnce(
      'HARDBYTES_STREAM_DECODED',
      'hashStream got a stream with an encoding, and hashed its text as UTF-8: leave the encoding out to hash its bytes',
    );
  }
}

function readFailure(cause: unknown): HardbytesError {
  const error = new HardbytesError(
    'io-failed',
    'the source failed before its end: its own error is the cause',
  );
  return Object.defineProperty(error, 'cause', { value: cause, writable: true, configurable: true });
}

/**
 * The hash of a Node stream, a web stream or any iterable of chunks, in constant memory. Rejects with `io-failed`
 * if the source fails, with the source's error as `cause`. A bad chunk closes the source.
 */
export async function hashStream(
  name: HashName,
  source: AsyncIterable<Message> | Iterable<Message> | WebStream,
  options?: HashOptions,
): Promise<Bytes> {
  const hasher = createHasher(name, options);
  const chunks = checkSource(source);
  warnOfStream(chunks);
  let reading = true;
  try {
    for await (const chunk of chunks) {
      reading = false;
      hasher.update(chunk);
      reading = true;
    }
  } catch (error) {
    throw reading && !(error instanceof HardbytesError) ? readFailure(error) : error;
  }
  return hasher.digest();
}
