// The user's choice of back end, which every route follows.

import { checkChoice } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import { simdWorks } from './kernel.ts';

/** What does the work: WebAssembly SIMD kernels, or plain TypeScript. */
export type Backend = 'simd' | 'portable';

/** The user's choice. `auto` also lets each call take the engine's native or plain code where that is faster. */
export let chosenBackend: Backend | 'auto' = 'auto';

/**
 * Chooses the back end for this thread. `auto`, the default, takes the fastest form for each call;
 * `simd` and `portable` take that form wherever it exists. Throws `unsupported` for `simd` where
 * WebAssembly is refused.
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

/** The back end that bulk work runs on now. */
export function activeBackend(): Backend {
  return chosenBackend !== 'portable' && simdWorks() ? 'simd' : 'portable';
}
