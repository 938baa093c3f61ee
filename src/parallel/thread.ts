import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { type NumberedOrder, type Order, type Reply, STARTED } from './task.ts';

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
  /** Settles when the worker is ready for orders, or has failed to start. */
  readonly started: Promise<Answer> = this.#answerTo(STARTED);

  /** Throws where the runtime has no workers, or forbids them. */
  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    this.#worker = new Worker(new URL('./hardbytes-worker.js', import.meta.url), {
      // The program's own flags would run its preloads again, and with `--input-type` no file loads.
      execArgv: [],
      workerData: { port: port2 },
      transferList: [port2],
    });
    this.#port.on('message', ({ id, answer }: Reply) => this.#settle(id, answer));
    this.#port.on('messageerror', () => this.stop());
    this.#worker.on('error', () => this.stop());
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
