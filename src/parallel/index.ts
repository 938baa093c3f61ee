/**
 * XOR, comparison and block codecs on worker threads, for many megabytes that already lie in a `SharedArrayBuffer`. It
 * needs `node:worker_threads`. Use it to keep the event loop turning during a large call. V8 copies shared memory more
 * slowly than ordinary memory, so on two cores the gain in speed does not pay for a copy into shared memory.
 * docs/performance.md has the figures.
 *
 * **Arrays.** Every array must be a `Uint8Array` over a `SharedArrayBuffer`, since a worker would get a copy of any other.
 * `out` must not overlap an input. Two buffer objects can stand for one memory, so to find an overlap a call may flip one
 * bit of `out` and flip it back. Until the promise settles, do not change an input or touch `out`.
 *
 * **Errors.** Results, codes and positions are those of the synchronous call, and every error arrives as a rejection.
 * There are three more:
 *
 * - `invalid-argument` for an array or a codec that threads cannot take. It is refused at every size, so that a small
 *   test shows what a large input will do.
 * - `unsupported` if a worker cannot start, because the runtime has none or Node's permission model lacks
 *   `--allow-worker`. `out` is untouched.
 * - `cancelled` if a worker dies. The place of the result is zeroed, even where it is an operand of `xorAsync`. The next
 *   call starts new workers.
 *
 * **Workers.** A call whose input and result are both under 1 MiB runs on the calling thread, where it is faster. The
 * first larger one starts a worker for each core, up to 4; only two cores have been measured. Calls share the workers in
 * the order in which they were made, and each uses the back end that its caller had chosen. Workers keep the process
 * alive only while a call is pending. They end after 5 idle seconds, and until then may keep a call's buffers from being
 * freed.
 *
 * **Secrets.** Workers wipe their scratch memory unless they die first. But shared memory is not locked or guarded, and
 * every thread that holds it can read it, so keep keys in a `Secret`. The search of memory for wiped keys and the timing
 * tests do not cover this module.
 *
 * @module
 */

export { equalsAsync, xorAsync } from './bytes.ts';
export { decodeIntoAsync, encodeIntoAsync } from './codecs.ts';
