// The parent's handle on one child: it gives each run a fresh key, and checks that the work was done.

import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Duplex } from 'node:stream';
import type { Order } from './child.ts';
import type { Backend, Condition, Job } from './job.ts';
import { Needles } from './needles.ts';
import type { Suite } from './suites.ts';

/** One job on one back end under one condition. */
export interface Run {
  readonly job: Job;
  readonly backend: Backend;
  readonly condition: Condition;
}

/** For one order, and for the end. A child's whole life grows with its suite. */
const PATIENCE_MS = 100_000;

function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** A child process that runs the jobs of one suite. */
export class Subject {
  readonly #suite: Suite;
  readonly #child: ChildProcess;
  readonly #channel: Duplex;
  readonly #ended: Promise<Error>;

  /** `command` is a Node binary and its flags. */
  constructor(suite: Suite, command: readonly string[], terminal = false) {
    const direct = [...command, '--expose-gc', '--allow-natives-syntax', suite.program];
    const [file, ...args] = terminal ? ['script', '-qec', direct.map(quote).join(' '), '/dev/null'] : direct;
    this.#suite = suite;
    this.#child = spawn(file, args, { stdio: ['pipe', 'pipe', 'pipe', 'pipe'] });
    this.#channel = this.#child.stdio[3] as Duplex;
    // A broken channel means that the child has ended, which is reported with what it printed.
    this.#channel.on('error', () => {});
    let printed = '';
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream?.on('data', (data) => {
        printed += data;
      });
    }
    this.#ended = new Promise((resolve) => {
      this.#child.on('error', resolve);
      this.#child.on('close', (code, signal) =>
        resolve(new Error(`the child ended (${signal ?? code})\n${printed}`)),
      );
    });
  }

  /** Has the child do `run`, and leaves it standing still. Returns its id and what to search it for. */
  async perform({ job, backend, condition }: Run): Promise<{ pid: number; needles: Needles }> {
    const key = randomBytes(job.keyLength ?? 32);
    const { files, needles, outputs = {}, typed } = job.prepare?.(key) ?? {};
    const folder = mkdtempSync(join(dirname(this.#suite.program), 'run-'));
    try {
      const reported = join(folder, 'needles');
      mkdirSync(reported);
      for (const [name, data] of Object.entries({ key, ...files })) writeFileSync(join(folder, name), data);
      if (typed !== undefined) this.#typeAtPrompt(typed);
      const pid = await this.#ask({ index: this.#suite.jobs.indexOf(job), backend, condition, folder });
      for (const [name, data] of Object.entries(outputs)) {
        if (!readFileSync(join(folder, name)).equals(Buffer.from(data)))
          throw new Error(`"${name}" is wrong`);
      }
      const late = readdirSync(reported).map((file) => [
        decodeURIComponent(file),
        readFileSync(join(reported, file)),
      ]);
      return { pid, needles: new Needles({ key, ...needles, ...Object.fromEntries(late) }, job.pieceLength) };
    } finally {
      rmSync(folder, { recursive: true });
    }
  }

  /** Lets the child end, and waits until it has. */
  async close(): Promise<void> {
    this.#channel.end();
    await this.#patiently(this.#ended);
  }

  #patiently<T>(waiting: Promise<T>): Promise<T> {
    const timer = setTimeout(() => this.#child.kill(), PATIENCE_MS);
    return waiting.finally(() => clearTimeout(timer));
  }

  #typeAtPrompt(typed: string): void {
    this.#child.stdout?.once('data', () => this.#child.stdin?.write(typed));
  }

  async #ask(order: Order): Promise<number> {
    const answered = new Promise<number>((resolve) =>
      this.#channel.once('data', (data) => resolve(Number(`${data}`))),
    );
    this.#channel.write(`${JSON.stringify(order)}\n`);
    const answer = await this.#patiently(Promise.race([answered, this.#ended]));
    if (answer instanceof Error) throw answer;
    return answer;
  }
}
