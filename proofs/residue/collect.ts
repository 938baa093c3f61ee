import { setImmediate } from 'node:timers/promises';
import type { Job } from './job.ts';

/** A full collection. Native objects are freed by callbacks, which need turns of the event loop. */
export async function collect(): Promise<void> {
  if (globalThis.gc === undefined) throw new Error('a collection needs node --expose-gc');
  for (let turn = 0; turn < 3; turn++) {
    await setImmediate();
    globalThis.gc();
  }
  await setImmediate();
}

/** `job`, followed by a full collection. */
export function collected(job: Job): Job {
  return {
    ...job,
    name: `${job.name}, collected`,
    batch: 'collected',
    rounds: 3,
    async run(context): Promise<void> {
      await job.run(context);
      await collect();
    },
  };
}
