import { Worker } from 'node:worker_threads';
import type { Order } from './task.ts';

/** A worker's answer, or `undefined` once it has ended without one, and so writes no more. */
export type Answer = number | undefined;

/** One worker, which answers orders in turn. No promise of it rejects, or outlives it. */
export class Thread {
  readonly #worker: Worker;
  readonly #waiting: ((answer: Answer) => void)[] = [];
  #ended = false;
  /** Settles when the worker is ready for orders, or has failed to start. */
  readonly started: Promise<Answer> = this.#nextAnswer();

  /** Throws where the runtime has no workers, or forbids them. */
  constructor() {
    // The program's own flags would run its preloads again, and with `--input-type` no file loads.
    this.#worker = new Worker(new URL('./hardbytes-worker.js', import.meta.url), { execArgv: [] });
    this.#worker.on('message', (answer: number) => this.#waiting.shift()?.(answer));
    this.#worker.on('error', () => this.stop());
    this.#worker.on('messageerror', () => this.stop());
    this.#worker.on('exit', () => {
      this.#ended = true;
      for (const settle of this.#waiting.splice(0)) settle(undefined);
    });
  }

  get ended(): boolean {
    return this.#ended;
  }

  async run(order: Order): Promise<Answer> {
    if (this.#ended) return undefined;
    this.#worker.postMessage(order);
    return this.#nextAnswer();
  }

  /** Sets whether the worker keeps the process alive. */
  hold(held: boolean): void {
    if (held) this.#worker.ref();
    else this.#worker.unref();
  }

  stop(): void {
    this.#ended = true;
    void this.#worker.terminate();
  }

  #nextAnswer(): Promise<Answer> {
    return new Promise((settle) => this.#waiting.push(settle));
  }
}
