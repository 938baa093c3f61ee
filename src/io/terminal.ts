// The process's own terminal, whatever standard input and output are redirected to.

import { closeSync, constants, openSync, readSync } from 'node:fs';
import { ReadStream } from 'node:tty';
import { HardbytesError } from '../core/errors.ts';
import { rethrowOverflow } from '../core/stack.ts';
import { pause, readSome, writeFully } from './descriptor.ts';
import { quietly, system, systemCode } from './system-error.ts';
import { KeyReader, writeConsole } from './windows-console.ts';

/** A terminal takes a paste in bursts. This long a silence means that the paste is over. */
const SETTLE_MS = 20;

/** A terminal that does not echo, and passes on each key as it is pressed. */
export interface Terminal {
  /** Waits for input. Returns its count, which is 0 when the terminal has gone. */
  read(into: Uint8Array): number;
  /** Reads what has arrived or is just arriving, and gives 0 if nothing is. */
  readWaiting(into: Uint8Array): number;
  write(text: string): void;
}

function openTerminal(flags = 0): number {
  try {
    return openSync('/dev/tty', constants.O_RDWR | flags);
  } catch (error) {
    rethrowOverflow(error);
    throw new HardbytesError(
      'unsupported',
      `there is no terminal to ask on (${systemCode(error)}): read the secret from a file or a pipe`,
    );
  }
}

/**
 * Sets raw mode and lists in `undo` what undoes it. The stream serves only to set the mode, and never reads: it would put
 * the keys in buffers of its own. It gets a descriptor to itself, since it makes that one non-blocking.
 */
function enterRawMode(undo: (() => void)[]): void {
  const fd = openTerminal();
  let adopted = false;
  undo.push(() => adopted || closeSync(fd));
  const stream = new ReadStream(fd);
  // libuv opens the terminal again where it can, and closes only the descriptor that it ends up with.
  adopted = (stream as { _handle?: { fd?: number } })._handle?.fd === fd;
  undo.push(() => stream.destroy());
  stream.setRawMode(true);
  undo.push(() => stream.setRawMode(false));
}

/** The count that `read` gives, or 0 if it fails with `code`. */
function unless(code: string, read: () => number): number {
  try {
    return system('read', read);
  } catch (error) {
    if (systemCode(error) === code) return 0;
    throw error;
  }
}

function readBurst(fd: number, into: Uint8Array): number {
  const count = unless('EAGAIN', () => readSync(fd, into));
  if (count > 0) return count;
  pause(SETTLE_MS);
  return unless('EAGAIN', () => readSync(fd, into));
}

function withUnixTerminal<T>(use: (terminal: Terminal) => T): T {
  const undo: (() => void)[] = [];
  function open(flags?: number): number {
    const fd = openTerminal(flags);
    undo.push(() => closeSync(fd));
    return fd;
  }

  try {
    const patient = open();
    const impatient = open(constants.O_NONBLOCK);
    system('turn off the echo', () => enterRawMode(undo));
    return use({
      read: (into) => unless('EIO', () => readSome(patient, into)),
      readWaiting: (into) => readBurst(impatient, into),
      write: (text) => writeFully(patient, Buffer.from(text)),
    });
  } finally {
    for (const step of undo.reverse()) quietly(step);
  }
}

function withWindowsConsole<T>(use: (terminal: Terminal) => T): T {
  const keys = new KeyReader();
  try {
    const result = use({
      read: (into) => keys.read(into, true),
      readWaiting: (into) => keys.read(into, false),
      write: (text) => writeConsole(Buffer.from(text)),
    });
    keys.check();
    return result;
  } finally {
    quietly(() => keys.end());
  }
}

/** Runs `use` with echo off, and then restores the terminal, after a throw too. Throws `unsupported` without one. */
export function withRawTerminal<T>(use: (terminal: Terminal) => T): T {
  return process.platform === 'win32' ? withWindowsConsole(use) : withUnixTerminal(use);
}
