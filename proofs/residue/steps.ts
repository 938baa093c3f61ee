// Steps that many jobs share.

import type { Secret } from 'hardbytes/secret';
import type { Context } from './job.ts';

/** Ends a job: churns while `secret` is live, hands it over as the output `out`, and wipes it. */
export function handOver(context: Context, secret: Secret): void {
  context.churn();
  context.output('out', secret);
  secret.wipe();
}

const FILLER: readonly number[] = Array.from({ length: 0x4000 }, () => 0);

/** Runs `work` 128 KiB down the stack, where the rest of the job does not write over what it leaves. */
export function deep<T>(work: () => T): T {
  return Reflect.apply(() => work(), undefined, FILLER);
}
