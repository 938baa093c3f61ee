// Secrets of another copy of the library (see core/copies.ts). That copy keeps the bytes, counts the loans and asks the
// audit hooks. All that it offers is `use` under another name, so nothing is reached that `use` would not reach.

import { ask, topicKey } from '../core/copies.ts';
import { auditHooks, type Hooks, tell } from './audit.ts';
import type { Cell, Rules, Source } from './cell.ts';
import type { Access, Memory } from './memory.ts';

/** The answer on `secret/1`. */
interface Answer {
  readonly rules: Rules;
  readonly memory: Memory;
  /** The hooks that `read` asks. Another realm has others. */
  readonly hooks: Hooks | undefined;
  length(): number;
  wiped(): boolean;
  checkLive(): void;
  /** Throws unless a loan with this access can start now. */
  checkFree(access: Access): void;
  /** Reports `operation`, then lends a view for reading, which is revoked when `fn` ends. */
  read<T>(operation: string, fn: (view: Uint8Array) => T): T;
  wipe(): void;
}

export const SECRET_TOPIC: symbol = /* @__PURE__ */ topicKey('secret/1');

export function answerFor(cell: Cell): Answer {
  return {
    rules: { ...cell.rules },
    memory: cell.memory,
    hooks: auditHooks(),
    length: () => cell.length,
    wiped: () => cell.wiped,
    checkLive: () => void cell.checkLive(),
    checkFree: (access) => cell.checkFree(access),
    read: (operation, fn) => cell.report('read', operation).lend('read', fn),
    wipe: () => cell.wipe(),
  };
}

/** Stands for another copy's secret during one call. */
export class ForeignCell implements Source {
  readonly rules: Rules;
  readonly memory: Memory;
  readonly #answer: Answer;
  #operation = 'use';

  constructor(answer: Answer) {
    this.rules = answer.rules;
    this.memory = answer.memory;
    this.#answer = answer;
  }

  get length(): number {
    return this.#answer.length();
  }

  get wiped(): boolean {
    return this.#answer.wiped();
  }

  checkLive(): this {
    this.#answer.checkLive();
    return this;
  }

  checkFree(access: Access): void {
    this.#answer.checkFree(access);
  }

  /** The hooks hear of it when the loan starts, since the other copy lends nothing without asking them. */
  report(_: 'read', operation: string): this {
    this.#operation = operation;
    return this;
  }

  lend<T>(_: 'read', fn: (view: Uint8Array) => T): T {
    const hooks = auditHooks();
    if (hooks !== undefined && hooks !== this.#answer.hooks) {
      this.checkFree('read');
      tell(hooks, { kind: this.rules.name, length: this.length, operation: this.#operation });
    }
    return this.#answer.read(this.#operation, fn);
  }

  trust<T>(access: 'read', fn: (view: Uint8Array) => T): T {
    const result = this.lend(access, fn);
    // After a wipe from within, the result was made from nothing.
    this.checkLive();
    return result;
  }

  wipe(): void {
    this.#answer.wipe();
  }
}

export function foreignCell(value: unknown): ForeignCell | undefined {
  const answer = ask<Answer>(value, SECRET_TOPIC);
  return answer === undefined ? undefined : new ForeignCell(answer);
}

/** Whether `value` is a secret of a release that answers on no topic. Its kind's rights cannot be known. */
export function isOlderSecret(value: unknown): boolean {
  const secret = value as Record<string | symbol, unknown> | null | undefined;
  return typeof secret?.equalsHashed === 'function' && secret[SECRET_TOPIC] === undefined;
}
