// The process whose memory is searched. It obeys one order at a time and stands still between them.

import { readSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { getHeapSpaceStatistics } from 'node:v8';
import { setBackend } from 'hardbytes/engine';
import type { Backend, Condition, Context, Job, Source } from './job.ts';

/** One run of one job. */
export interface Order {
  readonly index: number;
  readonly backend: Backend;
  readonly condition: Condition;
  readonly folder: string;
}

const CHANNEL = 3;
const WARM_ROUNDS = 1000;

const kept: unknown[] = [];
let litter: unknown[] = [];

function nextOrder(buffer: Buffer): Order | undefined {
  let length = 0;
  do {
    const count = readSync(CHANNEL, buffer, length, buffer.length - length, null);
    if (count === 0) return undefined;
    length += count;
  } while (buffer[length - 1] !== 0x0a);
  return JSON.parse(buffer.toString('utf8', 0, length));
}

function youngBytes(): number {
  return getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')?.space_used_size ?? 0;
}

/**
 * Allocates until the engine collects of its own accord, which moves every young object. A forced `gc()` would
 * also hand the old pages back to the system, and so erase what the move left.
 */
function churn(): void {
  for (let before = 0, used = youngBytes(); used >= before; before = used, used = youngBytes()) {
    litter = Array.from({ length: 8 }, () => new Array(1024).fill(litter.length));
  }
}

/**
 * Optimizes a function, and returns a call that makes V8 abandon that code. V8 then copies every register to a
 * block that it frees without zeroing. The comment in the source keeps V8 from reusing an earlier function.
 */
function armSpill(label: string): () => void {
  const add: (value: unknown) => unknown = new Function(`// ${label}
    const add = (value) => value + 1;
    %PrepareFunctionForOptimization(add); add(1); add(2); %OptimizeFunctionOnNextCall(add); add(3);
    return add;`)();
  return () => void add('');
}

function save(path: string, source: Source): void {
  if (source instanceof Uint8Array) writeFileSync(path, source);
  else source.use((view) => writeFileSync(path, view));
}

function contextFor({ folder, condition }: Order): Context {
  return {
    path: (name) => join(folder, name),
    output: (name, source) => save(join(folder, name), source),
    needle: (name, source) => save(join(folder, 'needles', encodeURIComponent(name)), source),
    churn: condition === 'churn' ? churn : () => {},
    spill: () => {},
    keep: (value) => void kept.push(value),
  };
}

async function obey(job: Job, order: Order): Promise<void> {
  setBackend(order.backend);
  const context = contextFor(order);
  if (order.condition === 'warm') {
    // The rehearsals use the real key, so that what a change of tier leaves behind is found too.
    const rehearsal: Context = { ...context, output: () => {}, needle: () => {} };
    for (let round = 1; round < (job.rounds ?? WARM_ROUNDS); round++) await job.run(rehearsal);
  }
  await job.run(job.spills ? { ...context, spill: armSpill(order.folder) } : context);
}

/** Runs orders until the parent closes the channel, and answers each with the process id. */
export async function serve(jobs: readonly Job[]): Promise<void> {
  // Made ahead, so that as little as possible happens between a job and its search.
  const buffer = Buffer.alloc(4096);
  const answer = Buffer.from(`${process.pid}\n`);
  for (let order = nextOrder(buffer); order !== undefined; order = nextOrder(buffer)) {
    await obey(jobs[order.index], order);
    writeSync(CHANNEL, answer);
  }
}
