// Node's errors quote the path, and a key is easily passed as the path by mistake. Only their code is kept.

import { type Advice, detailedError, HardbytesError } from '../core/errors.ts';
import { rethrowOverflow } from '../core/stack.ts';

const DENIED = 'permission is denied: check the owner and mode of the file and its folders';
const FULL = 'there is no space left: free some, or choose another disk';
const TOO_MANY = 'too many files are open: close some, or raise ulimit -n';

const REASONS: Readonly<Record<string, string>> = {
  EACCES: DENIED,
  EBADF: 'the descriptor is not open for that: check how it was opened',
  EDQUOT: FULL,
  EFBIG: 'the file would pass its size limit: raise ulimit -f, or choose another disk',
  EISDIR: 'the path names a folder: name a file',
  ELOOP: 'the path holds a loop of symbolic links: fix the links',
  EMFILE: TOO_MANY,
  ENAMETOOLONG: 'the path is too long: pass the name of a file, not its contents',
  ENFILE: TOO_MANY,
  ENOENT: 'the file or its folder does not exist: check the path',
  ENOSPC: FULL,
  ENOTDIR: 'a part of the path is not a folder: check the path',
  ENXIO: 'the path names a socket or an absent device',
  EPERM: DENIED,
  EPIPE: 'the other end of the pipe is closed: check the program that reads it',
  EROFS: 'the file system is read-only: choose another folder',
  ERR_ACCESS_DENIED: "Node's permission model forbids it: see --allow-fs-read and --allow-fs-write",
};

/** Windows gives EPERM for a file that is in use, too, and has no ulimit. */
const WINDOWS_REASONS: Readonly<Record<string, string>> = {
  EBUSY: 'another program has the file open: close it there, and try again',
  EFBIG: 'the file would pass its size limit: choose another disk',
  EMFILE: 'too many files are open: close some',
  EPERM:
    'the file is open in another program, is read-only, or is denied to you: close it there, or check its properties',
};

const ADVICE: Readonly<Record<string, Advice>> = {
  ENXIO: { about: 'input descriptor', text: 'pass an open descriptor, such as 0' },
};

/** The system's name for what went wrong, such as `ENOENT`, from Node's error or from ours. */
export function systemCode(error: unknown): string {
  const source = error instanceof HardbytesError ? error.cause : error;
  const code = (source as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' && /^E[A-Z0-9_]+$/.test(code) ? code : 'UNKNOWN';
}

/** `error` as `io-failed`, with `{ code }` as its cause. `action` completes "cannot ...". */
export function ioFailure(action: string, error: unknown): HardbytesError {
  if (error instanceof HardbytesError) return error;
  rethrowOverflow(error);
  const code = systemCode(error);
  const ofWindows = process.platform === 'win32' ? WINDOWS_REASONS[code] : undefined;
  const reason = ofWindows ?? REASONS[code] ?? 'the system refused: check the file and its device';
  const detail = { problem: `cannot ${action} (${code}), since ${reason}`, advice: ADVICE[code] };
  return Object.assign(detailedError('io-failed', detail), { cause: { code } });
}

/** Runs calls to the system, and throws their failure as {@link ioFailure} does. */
export function system<T>(action: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw ioFailure(action, error);
  }
}

/** Runs a step whose failure changes no result, or must not hide an earlier failure. */
export function quietly(step: () => void): void {
  try {
    step();
  } catch {}
}
