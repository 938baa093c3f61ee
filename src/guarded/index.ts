/**
 * Memory for a `Secret` that the operating system protects. Pass one as `{ memory }` to any call that makes a secret.
 * It runs on servers and needs `koffi`, an optional dependency, which the first call loads. That call also runs a
 * self-check, which maps, writes, protects, revokes and unmaps one page. docs/secrets.md says which memory to choose,
 * and what each system promises.
 *
 * - Unless `bestEffort` is set, a missing `koffi` or a failed self-check throws `protection-unavailable` when you ask
 *   for the memory, and a limit throws it when a secret is made or grows. All threads share `ulimit -l` and
 *   `vm.max_map_count`.
 * - If the system refuses to close the pages after a loan, that call throws too. The secret is intact, and stays open
 *   or unsealed until its next loan ends.
 * - A loan shows the bytes in place, and JavaScript has no read-only array. So during a reading loan the bytes are
 *   backed up in memory that is as well protected, and restored afterwards. If no such memory is left, the loan is
 *   made anyway, with the warning `HARDBYTES_UNBACKED_LOAN`. A write that the borrower undoes itself can go unnoticed.
 * - If a borrower transfers a view's buffer, that storage is zeroed and then stays mapped and unused for good.
 * - A secret belongs to one thread. When a worker exits, an `exit` listener wipes and unmaps its secrets, so later
 *   listeners find them wiped. `worker.terminate()` runs no listener, and leaves them in memory until the process
 *   ends.
 * - Node keeps about 250 bytes for each loan and each new mapping until the event loop turns, so a loop of millions
 *   should yield.
 *
 * @module
 */

export {
  type GuardedOptions,
  guardedMemory,
  lockedMemory,
  type MemoryOptions,
  sealedMemory,
} from './memories.ts';
