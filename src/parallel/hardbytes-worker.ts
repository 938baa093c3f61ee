// A worker's main module. The build bundles it into the string in generated/worker.ts.

import { type MessagePort, workerData } from 'node:worker_threads';
import { type NumberedOrder, perform, type Reply, STARTED } from './task.ts';

const port: MessagePort | undefined = workerData?.port;

function reply(message: Reply): void {
  port?.postMessage(message);
}

port?.on('message', ({ id, order }: NumberedOrder) => reply({ id, answer: perform(order) }));
reply({ id: STARTED, answer: 0 });
