// The invariants that hold for every parser.

import { HardbytesError } from '../../src/core/errors.ts';
import { setBackend } from '../../src/engine/backend.ts';
import { heap, SCRATCH_SIZE } from '../../src/engine/window.ts';
import { holdsInput } from './leak.ts';
import { ensure, ensureSame, type Trial, Violation } from './trial.ts';

const BACKENDS = ['portable', 'simd', 'auto'] as const;
const ZEROS = Buffer.alloc(SCRATCH_SIZE);

type Outcome = { value: unknown } | { error: HardbytesError };

function checkWindow(): void {
  if (heap.length === 0 || ZEROS.equals(heap.subarray(0, SCRATCH_SIZE))) return;
  // One dirty call must not condemn those that follow.
  heap.fill(0, 0, SCRATCH_SIZE);
  throw new Violation('the kernel window is zero after each call');
}

function snapshot(inputs: readonly unknown[]): unknown[] {
  return inputs.map((input) =>
    ArrayBuffer.isView(input) && input.byteLength > 0
      ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength).slice()
      : undefined,
  );
}

async function outcomeOf(trial: Trial): Promise<Outcome> {
  try {
    return { value: await trial.run() };
  } catch (error) {
    if (error instanceof HardbytesError) return { error };
    throw error instanceof Violation ? error : new Violation('only HardbytesError escapes', { cause: error });
  }
}

function checkOutcome(trial: Trial, outcome: Outcome): void {
  if ('value' in outcome) {
    trial.accepted?.(outcome.value);
    return;
  }
  const { error } = outcome;
  if (trial.sound) throw new Violation('undamaged input is accepted', { cause: error });
  const { position = 0 } = error;
  ensure(Number.isInteger(position) && position >= 0, 'a position is an index');
  trial.refused?.(error);
}

/** Runs `trial` on every back end, and tells whether its input was accepted. Throws for a find. */
export async function judge(trial: Trial): Promise<boolean> {
  const before = snapshot(trial.inputs);
  const results: unknown[] = [];
  let refusal: HardbytesError | undefined;
  try {
    for (const backend of BACKENDS) {
      setBackend(backend);
      const outcome = await outcomeOf(trial);
      checkWindow();
      checkOutcome(trial, outcome);
      checkWindow();
      ensureSame(snapshot(trial.inputs), before, 'inputs are unchanged');
      if ('error' in outcome) refusal = outcome.error;
      results.push('value' in outcome ? outcome : [outcome.error.code, outcome.error.message]);
      ensureSame(results.at(-1), results[0], `back ends agree (${backend} and portable)`);
    }
  } finally {
    setBackend('auto');
  }
  // Every back end gave this message, so one search serves for all.
  if (refusal !== undefined && holdsInput(refusal, trial.inputs))
    throw new Violation('no error holds input', { cause: refusal });
  return refusal === undefined;
}
