// Where a secret is read or written: the check of a path or descriptor, and blocking reads and writes on any
// descriptor. The kernel copies straight to and from the caller's view.

import { readSync, writeSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { checkInteger, invalidArgument } from '../core/arguments.ts';
import { rethrowOverflow } from '../core/stack.ts';
import { ioFailure, systemCode } from './system-error.ts';
import { isConsole, isPlainAscii, readConsole, writeConsole } from './windows-console.ts';

const MAX_DESCRIPTOR = 0x7fff_ffff;

function pathOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  try {
    return fileURLToPath(value as URL);
  } catch (error) {
    rethrowOverflow(error);
    return undefined;
  }
}

/** Returns a path or a descriptor. Bytes are refused, though Node takes them: here they are likely the key. */
export function checkPlace(value: unknown): string | number {
  if (typeof value === 'number') return checkInteger(value, 'a descriptor', 0, MAX_DESCRIPTOR);
  const path = pathOf(value);
  if (path === undefined)
    throw invalidArgument('the first argument must be a path, a file: URL or a descriptor');
  if (path === '' || path.includes('\0'))
    throw invalidArgument('the path must not be empty or hold a NUL character');
  return path;
}

const LONGEST_PAUSE_MS = 16;
/** Under the 2 GiB that one call of Node's takes. */
const MOST_AT_ONCE = 1 << 30;

/** Blocks the thread without spinning. */
export function pause(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/**
 * Node makes a pipe or terminal non-blocking as soon as `process.stdin` or `process.stdout` is touched, and has
 * no synchronous poll. So a descriptor that is not ready is tried again after a growing pause.
 */
function whenReady(action: string, transfer: () => number): number {
  for (let ms = 0.125; ; ms = Math.min(2 * ms, LONGEST_PAUSE_MS)) {
    try {
      return transfer();
    } catch (error) {
      const code = systemCode(error);
      // Windows has one error for a pipe whose other end is closed, whichever end that is.
      if (code === 'EOF' && action === 'read') return 0;
      if (code === 'EOF') throw ioFailure(action, { code: 'EPIPE' });
      if (code !== 'EAGAIN' && code !== 'EINTR') throw ioFailure(action, error);
    }
    pause(ms);
  }
}

/** Waits for bytes and reads them to the start of `into`. Returns their count, which is 0 only at the end. */
export function readSome(fd: number, into: Uint8Array): number {
  if (isConsole(fd)) return readConsole(into);
  return whenReady('read', () => readSync(fd, into, 0, Math.min(into.length, MOST_AT_ONCE), null));
}

/** Reads until `into` is full or the input ends, and returns the count. */
export function readFully(fd: number, into: Uint8Array): number {
  let filled = 0;
  while (filled < into.length) {
    const count = readSome(fd, into.subarray(filled));
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** Writes all of `bytes`, however few each call takes. */
export function writeFully(fd: number, bytes: Uint8Array): void {
  if (isConsole(fd) && !isPlainAscii(bytes)) {
    writeConsole(bytes);
    return;
  }
  for (let done = 0; done < bytes.length; ) {
    done += whenReady('write', () => writeSync(fd, bytes, done, Math.min(bytes.length - done, MOST_AT_ONCE)));
  }
}
