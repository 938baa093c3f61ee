// A file that appears whole or not at all: it is written under a temporary name in the same folder, flushed,
// and only then given its name.

import { randomUUID } from 'node:crypto';
import {
  closeSync,
  fchmodSync,
  fsyncSync,
  linkSync,
  lstatSync,
  openSync,
  renameSync,
  unlinkSync,
} from 'node:fs';
import { basename, dirname, resolve, sep } from 'node:path';
import { detailedError, HardbytesError } from '../core/errors.ts';
import { pause, writeFully } from './descriptor.ts';
import { ioFailure, quietly, system, systemCode } from './system-error.ts';

export interface AtomicFileOptions {
  /** Replace a regular file that is already there. */
  readonly overwrite: boolean;
  /** Mode 0600, whatever the umask. Otherwise the umask decides. */
  readonly ownerOnly: boolean;
}

const OWNER_ONLY = 0o600;
/** How file systems say that they lack an operation: FAT and many network and FUSE mounts have no hard links. */
const LACKING: readonly string[] = ['EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EINVAL', 'EISDIR', 'EACCES'];

/** How Windows says that another process has a file open, as scanners, indexers and backups do for moments. */
const HELD: readonly string[] = ['EPERM', 'EBUSY', 'EACCES'];
const HELD_PATIENCE_MS = 2000;
const LONGEST_RETRY_MS = 100;

/** Node would make a real file of such a name, which most Windows programs can neither open nor delete. */
const WINDOWS_DEVICE = /^(?:con|conin\$|conout\$|prn|aux|nul|com[1-9]|lpt[1-9]):?$/i;

/** Runs a rename or a removal. Windows refuses those while the file is open elsewhere, so there it is tried again. */
function whenReleased(step: () => void): void {
  for (let waited = 0, ms = 1; ; waited += ms, ms = Math.min(2 * ms, LONGEST_RETRY_MS)) {
    try {
      step();
      return;
    } catch (error) {
      const held = process.platform === 'win32' && HELD.includes(systemCode(error));
      if (!held || waited >= HELD_PATIENCE_MS) throw error;
    }
    pause(ms);
  }
}

/** Windows resolves a path by its spelling, and `C:key` lies in that drive's current folder, not in its root. */
function folderOf(path: string): string {
  return dirname(process.platform === 'win32' ? resolve(path) : path);
}

function notAFile(): HardbytesError {
  return detailedError('file-exists', {
    problem: 'the path is a device, pipe or socket, which is never replaced',
    advice: { about: 'output descriptor', text: 'write to an open descriptor' },
  });
}

function alreadyExists(): HardbytesError {
  const advice = { about: 'overwrite', text: 'choose another name, or ask to overwrite it' };
  return detailedError('file-exists', { problem: 'the file already exists', advice });
}

/** A rename would replace a link and leave its target as it was, or put a file where /dev/null stood. */
function checkTarget(path: string, overwrite: boolean): void {
  if (process.platform === 'win32' && WINDOWS_DEVICE.test(basename(path))) throw notAFile();
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats === undefined || (overwrite && stats.isFile())) return;
  if (stats.isDirectory()) throw ioFailure('write', { code: 'EISDIR' });
  if (stats.isFile()) throw alreadyExists();
  if (stats.isSymbolicLink()) {
    const message =
      'the path is a symbolic link, which is neither followed nor replaced: name the file that it points to';
    throw new HardbytesError('file-exists', message);
  }
  throw notAFile();
}

/** Runs `step`, and tells whether the file system has it. */
function supported(step: () => void): boolean {
  try {
    step();
    return true;
  } catch (error) {
    if (LACKING.includes(systemCode(error))) return false;
    throw error;
  }
}

/** Names the file `path` unless that name is taken. Both ways leave the verdict to the kernel, so no race is lost. */
function publishNew(temporary: string, path: string): void {
  if (supported(() => linkSync(temporary, path))) return;
  const placeholder = openSync(path, 'wx', OWNER_ONLY);
  try {
    closeSync(placeholder);
    whenReleased(() => renameSync(temporary, path));
  } catch (error) {
    quietly(() => unlinkSync(path));
    throw error;
  }
}

/** Makes the new name outlast a power cut. Not every system can open or flush a folder. */
function flushFolder(folder: string): void {
  quietly(() => {
    const fd = openSync(folder, 'r');
    quietly(() => fsyncSync(fd));
    closeSync(fd);
  });
}

/** Call `write` any number of times, then `commit`; and `discard` in a `finally`. Throws `file-exists` or `io-failed`. */
export class AtomicFile {
  readonly #path: string;
  readonly #overwrite: boolean;
  readonly #temporary: string;
  #fd: number | undefined;

  /** Refuses a name that is taken at once, before any work is spent on the contents. */
  constructor(path: string, { overwrite, ownerOnly }: AtomicFileOptions) {
    this.#path = path;
    this.#overwrite = overwrite;
    // Not `join`, which would resolve `link/..` by its spelling and so pick another folder than the kernel does.
    const folder = folderOf(path);
    this.#temporary = `${folder}${folder.endsWith(sep) ? '' : sep}.hardbytes-${randomUUID()}.tmp`;
    system('write', () => checkTarget(path, overwrite));
    const fd = system('write', () => openSync(this.#temporary, 'wx', ownerOnly ? OWNER_ONLY : 0o666));
    this.#fd = fd;
    // The umask can only have taken rights away, so a file system that has no modes loses nothing here.
    if (ownerOnly) quietly(() => fchmodSync(fd, OWNER_ONLY));
  }

  write(bytes: Uint8Array): void {
    writeFully(this.#descriptor(), bytes);
  }

  /** Flushes the contents and gives them their name. A failure leaves the folder as it was. */
  commit(): void {
    const fd = this.#descriptor();
    try {
      supported(() => fsyncSync(fd));
      this.#fd = undefined;
      closeSync(fd);
      checkTarget(this.#path, this.#overwrite);
      if (this.#overwrite) whenReleased(() => renameSync(this.#temporary, this.#path));
      else publishNew(this.#temporary, this.#path);
    } catch (error) {
      throw systemCode(error) === 'EEXIST' ? alreadyExists() : ioFailure('write', error);
    } finally {
      this.discard();
    }
    flushFolder(dirname(this.#temporary));
  }

  /** Removes what was written and not committed. It never throws, and may be called again. */
  discard(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    if (fd !== undefined) quietly(() => closeSync(fd));
    quietly(() => whenReleased(() => unlinkSync(this.#temporary)));
  }

  #descriptor(): number {
    if (this.#fd === undefined) throw ioFailure('write', { code: 'EBADF' });
    return this.#fd;
  }
}
