// A worker's main module. It bears the library's name so that, from a bundle, its URL cannot hit a user's worker.js.

import { parentPort } from 'node:worker_threads';
import { type Order, perform } from './task.ts';

parentPort?.on('message', (order: Order) => parentPort?.postMessage(perform(order)));
// The first message says that the worker has started.
parentPort?.postMessage(0);
