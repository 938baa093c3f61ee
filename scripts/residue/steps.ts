// Steps that many jobs share.

import type { Secret } from 'hardbytes/secret';
import type { Context } from './job.ts';

/** Ends a job: churns while `secret` is live, hands it over as the output `out`, and wipes it. */
export function handOver(context: Context, secret: Secret): void {
  context.churn();
  context.output('out', secret);
  secret.wipe();
}
