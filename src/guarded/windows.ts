// Windows, from the documentation of memoryapi.h and werapi.h. A BOOL is nonzero for success, an HRESULT zero.

import type { Bind, Platform } from './platform.ts';

/**
 * Windows unlocks a page that is given no access (STATUS_WAS_UNLOCKED), and may then write it to the page file. That
 * copy would outlive the process, so an idle secret stays locked and is read-only. Guard pages have no access.
 */
const PAGE = { guard: 1, idle: 2, read: 2, write: 4 } as const;
const MEM_COMMIT_RESERVE = 0x3000;
const MEM_RELEASE = 0x8000;
const CURRENT_PROCESS = -1;

/** The page size on x86, x64 and ARM64. */
const PAGE_SIZE = 4096;

/** Binds a function that came with Windows 10 version 1703. Before that, every call fails. */
function bindRecent(bind: Bind, prototype: string): (...args: unknown[]) => number {
  try {
    return bind(prototype);
  } catch {
    return () => -1;
  }
}

/** Locks pages. A process may lock only what fits its minimum working set, so that grows when it must. */
function locker(bind: Bind): (address: bigint, size: number) => boolean {
  const lock = bind('int __stdcall VirtualLock(uintptr_t address, size_t size)');
  const getSizes = bind(
    'int __stdcall GetProcessWorkingSetSize(intptr_t process, _Out_ size_t *least, _Out_ size_t *most)',
  );
  const setSizes = bind(
    'int __stdcall SetProcessWorkingSetSize(intptr_t process, size_t least, size_t most)',
  );
  return (address, size) => {
    if (lock(address, size) !== 0) return true;
    const [least, most] = [[0], [0]];
    return (
      getSizes(CURRENT_PROCESS, least, most) !== 0 &&
      setSizes(CURRENT_PROCESS, Number(least[0]) + size, Number(most[0]) + size) !== 0 &&
      lock(address, size) !== 0
    );
  };
}

export function windows(bind: Bind): Platform {
  const alloc = bind<number | bigint>(
    'uintptr_t __stdcall VirtualAlloc(void *hint, size_t size, uint32_t type, uint32_t protection)',
  );
  const change = bind(
    'int __stdcall VirtualProtect(uintptr_t address, size_t size, uint32_t protection, _Out_ uint32_t *old)',
  );
  const unlock = bind('int __stdcall VirtualUnlock(uintptr_t address, size_t size)');
  const free = bind('int __stdcall VirtualFree(uintptr_t address, size_t size, uint32_t type)');
  const exclude = bindRecent(
    bind,
    'int __stdcall WerRegisterExcludedMemoryBlock(uintptr_t at, uint32_t size)',
  );
  const include = bindRecent(bind, 'int __stdcall WerUnregisterExcludedMemoryBlock(uintptr_t at)');
  const lock = locker(bind);
  const protect: Platform['protect'] = (address, size, access) =>
    change(address, size, PAGE[access], [0]) !== 0;

  /** Makes sure that a lock outlasts the idle state. Unlocking fails if it did not. */
  function lockLasts(address: bigint, size: number): boolean {
    const closed = protect(address, size, 'idle');
    return protect(address, size, 'write') && closed && unlock(address, size) !== 0 && lock(address, size);
  }

  return {
    pageSize: PAGE_SIZE,
    // Error Reporting leaves out 512 blocks at most, is absent from some systems, and is not all that writes dumps.
    required: { locked: 'wipe unused secrets, let the process grow its working set' },
    map: (size): bigint | undefined => BigInt(alloc(null, size, MEM_COMMIT_RESERVE, PAGE.guard)) || undefined,
    protect,
    secure: (address, size, guarded) => ({
      noDump: exclude(address, size) === 0,
      // A Windows child starts with none of its parent's memory.
      wipeOnFork: true,
      locked: lock(address, size) && (!guarded || lockLasts(address, size)),
    }),
    unmap(address, _size, secured): void {
      include(secured);
      free(address, 0, MEM_RELEASE);
    },
  };
}
