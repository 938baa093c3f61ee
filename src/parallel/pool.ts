// The workers: started at first need, held while a call is pending, and ended when idle. The calling thread takes no
// share: on Node 20 with two cores that saved at most 2% of the time, and blocked the event loop for all of it.

import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { HardbytesError } from '../core/errors.ts';
import { chosenBackend } from '../engine/backend.ts';
import { WORKER } from './generated/worker.ts';
import { type NumberedOrder, type Order, type Reply, STARTED, type Task } from './task.ts';

/** A worker's answer, or `undefined` once it has ended without one, and so writes no more. */
export type Answer = number | undefined;

/**
 * One worker. No promise of it rejects, or outlives it.
 *
 * It has a channel of its own, since preloads and `node --watch` also post on a worker's `parentPort`. An answer
 * settles only the order whose number it carries.
 */
export class Thread {
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  #lastId: number = STARTED;
  #ended = false;
  /** What the worker threw, if it did. */
  error: unknown;
  /** Settles when the worker is ready for orders, or has failed to start. */
  readonly started: Promise<Answer> = this.#answerTo(STARTED);

  /** Throws where the runtime has no workers, or forbids them. */
  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    this.#worker = new Worker(WORKER, {
      eval: true,
      // The program's own flags would run its preloads again, and `--input-type` would change how the code is read.
      execArgv: [],
      workerData: { port: port2 },
      transferList: [port2],
    });
    this.#port.on('message', ({ id, answer }: Reply) => this.#settle(id, answer));
    this.#port.on('messageerror', () => this.stop());
    this.#worker.on('error', (error) => {
      this.error = error;
      this.stop();
    });
    this.#worker.on('exit', () => {
      this.#ended = true;
      this.#port.close();
      for (const id of this.#waiting.keys()) this.#settle(id, undefined);
    });
  }

  get ended(): boolean {
    return this.#ended;
  }

  async run(order: Order): Promise<Answer> {
    if (this.#ended) return undefined;
    const id = ++this.#lastId;
    this.#port.postMessage({ id, order } satisfies NumberedOrder);
    return this.#answerTo(id);
  }

  /** Sets whether the worker keeps the process alive. */
  hold(held: boolean): void {
    for (const handle of [this.#worker, this.#port]) {
      if (held) handle.ref();
      else handle.unref();
    }
  }

  stop(): void {
    this.#ended = true;
    void this.#worker.terminate();
  }

  #answerTo(id: number): Promise<Answer> {
    return new Promise((settle) => this.#waiting.set(id, settle));
  }

  #settle(id: number, answer: Answer): void {
    this.#waiting.get(id)?.(answer);
    this.#waiting.delete(id);
  }
}

/** Shorter arrays stay on the calling thread. Node 20: at this length a kernel takes 0.2 ms, and the workers 0.4 ms. */
export const THREADS_FROM = 0x10_0000;

/** Each worker has a heap of its own, and all draw on one memory bus. */
const MAX_THREADS = 4;

const IDLE_MS = 5000;

let threads: Thread[] = [];
let pendingCalls = 0;
let idleTimer: NodeJS.Timeout | undefined;

function cannotStart(cause: unknown): HardbytesError {
  const error = new HardbytesError(
    'unsupported',
    "a worker thread could not start: allow workers (under Node's permission model, with --allow-worker), or use the synchronous call",
  );
  if (cause !== undefined) error.cause = cause;
  return error;
}

/** All the workers, once they are ready for orders. A worker that has ended is replaced. */
async function readyThreads(): Promise<Thread[]> {
  threads = threads.filter((thread) => !thread.ended);
  try {
    while (threads.length < Math.min(availableParallelism(), MAX_THREADS)) threads.push(new Thread());
  } catch (error) {
    throw cannotStart(error);
  }
  const team = [...threads];
  for (const thread of team) thread.hold(true);
  if ((await Promise.all(team.map((thread) => thread.started))).includes(undefined)) {
    throw cannotStart(team.find((thread) => thread.error !== undefined)?.error);
  }
  return team;
}

/** Lets the process exit, and ends the workers unless another call comes soon. */
function release(): void {
  for (const thread of threads) thread.hold(false);
  idleTimer = setTimeout(() => {
    for (const thread of threads.splice(0)) thread.stop();
  }, IDLE_MS);
  idleTimer.unref?.();
}

/** Zeroes `bytes` on the calling thread, and lets the event loop turn between parts. */
export async function wipeInTurns(bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length; at += THREADS_FROM) {
    if (at > 0) await setImmediate();
    bytes.fill(0, at, at + THREADS_FROM);
  }
}

/**
 * Runs `task` on the workers, and gives the least of their answers once all have stopped writing. Throws `unsupported`
 * before anything is written if one cannot start, and `cancelled`, with `written` zeroed, if one dies.
 */
export async function runOnThreads(task: Task, written?: Uint8Array): Promise<number> {
  const order = { task, backend: chosenBackend, cursor: new Int32Array(new SharedArrayBuffer(4)) };
  clearTimeout(idleTimer);
  pendingCalls++;
  try {
    const team = await readyThreads();
    const answers = await Promise.all(team.map((thread) => thread.run(order)));
    if (answers.every((answer) => answer !== undefined)) return Math.min(...answers);
    if (written) await wipeInTurns(written);
    throw new HardbytesError('cancelled', 'a worker thread ended before its work was done: call again');
  } finally {
    if (--pendingCalls === 0) release();
  }
}
