// Linux, Android, macOS and FreeBSD, from mmap(2), mlock(2), madvise(2) and minherit(2). Constants are those of
// <sys/mman.h>. Android has the kernel and the constants of Linux.

import type { Bind, Platform } from './platform.ts';

const PROT = { idle: 0, read: 1, write: 3 } as const;
const MAP_PRIVATE = 2;

const LINUX_MAP_ANONYMOUS = 0x20;
const MADV_DONTFORK = 10;
const MADV_DONTDUMP = 16;
const MADV_WIPEONFORK = 18;

const BSD_MAP_ANON = 0x1000;
const INHERIT_NONE = 2;
const FREEBSD_MADV_NOCORE = 8;
const RLIMIT_CORE = 4;

const MLOCK = 'int mlock(uintptr_t address, size_t size)';
const MADVISE = 'int madvise(uintptr_t address, size_t size, int advice)';
const MINHERIT = 'int minherit(uintptr_t address, size_t size, int inherit)';

/** `offsetType` is the system's `off_t`, which on a BSD has 64 bits even where a `long` has 32. */
function pages(bind: Bind, anonymous: number, offsetType: string): Omit<Platform, 'required' | 'secure'> {
  const mmap = bind<number | bigint>(
    `uintptr_t mmap(void *hint, size_t size, int prot, int flags, int fd, ${offsetType} offset)`,
  );
  const mprotect = bind('int mprotect(uintptr_t address, size_t size, int prot)');
  const munmap = bind('int munmap(uintptr_t address, size_t size)');
  return {
    pageSize: bind('int getpagesize()')(),
    map(size): bigint | undefined {
      const address = BigInt(mmap(null, size, PROT.idle, MAP_PRIVATE | anonymous, -1, 0));
      // MAP_FAILED has every bit set, at any width of pointer, and no page has an odd address.
      return address & 1n ? undefined : address;
    },
    protect: (address, size, access): boolean => mprotect(address, size, PROT[access]) === 0,
    // Unmapping also unlocks.
    unmap: (address, size): void => void munmap(address, size),
  };
}

export function linux(bind: Bind): Platform {
  const mlock = bind(MLOCK);
  const madvise = bind(MADVISE);
  return {
    ...pages(bind, LINUX_MAP_ANONYMOUS, 'long'),
    required: {
      locked: 'raise ulimit -l (LimitMEMLOCK in systemd, --ulimit memlock in Docker), wipe unused secrets',
      noDump: 'allow madvise(MADV_DONTDUMP) in this sandbox',
      wipeOnFork: 'allow madvise(MADV_WIPEONFORK) or madvise(MADV_DONTFORK) in this sandbox',
    },
    secure: (address, size) => ({
      noDump: madvise(address, size, MADV_DONTDUMP) === 0,
      // gVisor and Linux before 4.14 have only the second, under which a child gets no pages in place of zeroed ones.
      // A child that is spawned calls exec at once, and never looks.
      wipeOnFork:
        madvise(address, size, MADV_WIPEONFORK) === 0 || madvise(address, size, MADV_DONTFORK) === 0,
      locked: mlock(address, size) === 0,
    }),
  };
}

export function macos(bind: Bind): Platform {
  const mlock = bind(MLOCK);
  const minherit = bind(MINHERIT);
  const getrlimit = bind('int getrlimit(int resource, void *limits)');

  /** macOS cannot leave single pages out of a dump, so only a process that writes none is safe. */
  function dumpsAreOff(): boolean {
    const limits = new BigUint64Array(new ArrayBuffer(16));
    return getrlimit(RLIMIT_CORE, limits) === 0 && limits[0] === 0n;
  }

  return {
    ...pages(bind, BSD_MAP_ANON, 'int64_t'),
    required: {
      locked: 'raise ulimit -l, wipe unused secrets',
      noDump: 'turn core dumps off with ulimit -c 0',
      wipeOnFork: 'allow minherit in this sandbox',
    },
    secure: (address, size) => ({
      noDump: dumpsAreOff(),
      wipeOnFork: minherit(address, size, INHERIT_NONE) === 0,
      locked: mlock(address, size) === 0,
    }),
  };
}

export function freebsd(bind: Bind): Platform {
  const mlock = bind(MLOCK);
  const madvise = bind(MADVISE);
  const minherit = bind(MINHERIT);
  return {
    ...pages(bind, BSD_MAP_ANON, 'int64_t'),
    required: {
      locked: 'raise ulimit -l (memorylocked in login.conf), set allow.mlock in a jail, wipe unused secrets',
      noDump: 'allow madvise(MADV_NOCORE) in this sandbox',
      wipeOnFork: 'allow minherit in this sandbox',
    },
    secure: (address, size) => ({
      noDump: madvise(address, size, FREEBSD_MADV_NOCORE) === 0,
      wipeOnFork: minherit(address, size, INHERIT_NONE) === 0,
      locked: mlock(address, size) === 0,
    }),
  };
}
