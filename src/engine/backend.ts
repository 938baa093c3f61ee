// The user's choice of back end, which every route follows.

import { checkChoice } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import { simdWorks } from './kernel.ts';

/** What does the work: WebAssembly SIMD kernels, or plain TypeScript. */
export type Backend = 'simd' | 'portable';

/** The user's choice. `auto` also lets each call take the engine's native or plain code where that is faster. */
export let chosenBackend: Backend | 'auto' = 'auto';

/**
 * Chooses the back end for this thread.
 *
 * - `'auto'`, the default, takes the fastest form for each call. It prepares nothing until the work done so far would
 *   have paid for it, so a program that converts one key compiles nothing. An operation probes the engine after 512
 *   bytes, and compiles its kernel after 16 KiB, or after 1 MiB if the engine does the work meanwhile. A call counts
 *   as at least 64 bytes.
 * - `'simd'` takes a kernel wherever there is one. It throws `unsupported` where WebAssembly is refused.
 * - `'portable'` takes TypeScript alone, with no kernel and no function of the engine.
 *
 * Where WebAssembly is refused, as under a strict Content Security Policy or with `--jitless`, `'auto'` falls back to
 * the portable forms. A page then reports one violation of its policy, when a kernel is first due. Choose `'portable'`
 * first to avoid that.
 *
 * @example
 * ```ts
 * import { activeBackend, setBackend } from 'hardbytes/engine';
 *
 * setBackend('portable');
 * activeBackend(); // 'portable'
 * ```
 */
export function setBackend(backend: Backend | 'auto'): void {
  const choice = checkChoice(backend, 'backend', ['auto', 'simd', 'portable']);
  if (choice === 'simd' && !simdWorks()) {
    throw new HardbytesError(
      'unsupported',
      "WebAssembly SIMD is not allowed here: choose 'auto' or 'portable'",
    );
  }
  chosenBackend = choice;
}

/**
 * Returns `'simd'` if kernels can run here and are not switched off, and otherwise `'portable'`.
 *
 * @example
 * ```ts
 * import { activeBackend } from 'hardbytes/engine';
 *
 * console.log(activeBackend()); // 'simd', or 'portable' where WebAssembly is refused
 * ```
 */
export function activeBackend(): Backend {
  return chosenBackend !== 'portable' && simdWorks() ? 'simd' : 'portable';
}
