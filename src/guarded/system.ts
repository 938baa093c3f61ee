// Loads koffi at first need, picks the platform, and checks that both work before any key depends on them.

import { byTransfer, type Detach, firstThatDetaches } from '../core/revoke.ts';
import { COLD_STACK, checkStack, rethrowOverflow } from '../core/stack.ts';
import { type Koffi, loadKoffi } from './koffi.ts';
import { type Bind, type Platform, unavailable } from './platform.ts';
import { freebsd, linux, macos } from './posix.ts';
import { windows } from './windows.ts';

export interface System {
  readonly platform: Platform;
  readonly view: Koffi['view'];
  readonly detach: Detach;
}

/** Each platform with its library. `null` is whichever C library the process has: glibc, musl, Bionic or a BSD's. */
const PLATFORMS: Readonly<Record<string, readonly [(bind: Bind) => Platform, string | null]>> = {
  linux: [linux, null],
  android: [linux, null],
  freebsd: [freebsd, null],
  darwin: [macos, null],
  win32: [windows, 'kernel32.dll'],
};

/** Making a stream costs several loans, so one serves this many. */
const BUFFERS_PER_STREAM = 256;

let sink: ReadableByteStreamController | undefined;
let sunk = 0;

/** Node 20 has no `transfer`, and its `structuredClone` copies outside memory. A byte stream detaches what it is given. */
function byStream(buffer: ArrayBuffer): void {
  sink ??= newSink();
  sink.enqueue(new Uint8Array(buffer));
  if (++sunk < BUFFERS_PER_STREAM) return;
  // This comes last and changes `sink` in one step, so that a stack overflow in it only puts it off.
  const full = sink;
  sink = newSink();
  sunk = 0;
  // Empties the queue at once.
  full.error();
}

function newSink(): ReadableByteStreamController {
  let made: ReadableByteStreamController | undefined;
  new ReadableStream({
    type: 'bytes',
    start(controller): void {
      made = controller;
    },
  });
  return made as ReadableByteStreamController;
}

/** Takes one page through its life. Returns the way to revoke a view, or `undefined` if any step went wrong. */
function selfCheck(platform: Platform, view: Koffi['view']): Detach | undefined {
  const size = platform.pageSize;
  const address = size >= 4096 && (size & (size - 1)) === 0 ? platform.map(size) : undefined;
  if (address === undefined) return undefined;
  try {
    const last = (): Uint8Array => new Uint8Array(view(address + BigInt(size - 1), 1));
    const works =
      platform.protect(address, size, 'write') &&
      last()[0]++ === 0 &&
      platform.protect(address, size, 'idle') &&
      platform.protect(address, size, 'read') &&
      last()[0] === 1;
    return works ? firstThatDetaches([byTransfer, byStream], () => view(address, 1)) : undefined;
  } finally {
    platform.unmap(address, size, address);
  }
}

/** Binds and checks the platform called `name`. Throws `protection-unavailable`. */
export function openSystem(name: string, load: () => Koffi): System {
  if (!Object.hasOwn(PLATFORMS, name)) {
    throw unavailable(
      'memory cannot be protected on this operating system',
      'use Linux, macOS, Windows, FreeBSD or Android',
    );
  }
  const [make, path] = PLATFORMS[name];
  const koffi = load();
  try {
    const library = koffi.load(path);
    const platform = make(((prototype) => library.func(prototype)) as Bind);
    const detach = selfCheck(platform, koffi.view);
    if (detach !== undefined) return { platform, view: koffi.view, detach };
  } catch (error) {
    // A missing function or a refused view fails the check like a wrong answer.
    rethrowOverflow(error);
  }
  throw unavailable(
    'the self-check of protected memory failed',
    'use a runtime that allows external buffers (Electron does not) and a sandbox that allows mapping memory',
  );
}

/** Loaders catch errors, and would report a stack overflow as a missing module. */
const LOADER_STACK = 2 * COLD_STACK;

let opened: System | undefined;

/** This process's system. Throws `protection-unavailable`. */
export function system(): System {
  if (opened === undefined) {
    checkStack(LOADER_STACK);
    opened = openSystem(process.platform, loadKoffi);
  }
  return opened;
}
