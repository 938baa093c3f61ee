// How copies of the library in one process know each other's objects.
//
// An object answers on a topic through a method under `Symbol.for('hardbytes.' + topic)`, which every realm shares. A
// topic ends in its version, and what it answers never changes: a change is a new topic, offered beside the old. An
// answer holds functions and public facts, so that printing it shows no byte of a secret.

/** What copies can ask each other. Each answer is defined where its objects are. */
export type Topic = 'hooks/1' | 'memory/1' | 'private-key/1' | 'public-key/1' | 'secret/1';

export function topicKey(topic: Topic): symbol {
  return Symbol.for(`hardbytes.${topic}`);
}

/** The answer of `value` on the topic that `key` stands for, if it has one. */
export function ask<Answer>(value: unknown, key: symbol, argument?: unknown): Answer | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const method = (value as Record<symbol, unknown>)[key];
  return typeof method === 'function' ? method.call(value, argument) : undefined;
}

/** How the state of an object crosses to another copy. */
export interface Crossing<State, Answer> {
  readonly topic: Topic;
  /** Runs in the copy that made the object. */
  answer(state: State): Answer;
  /** Runs in the copy that was handed it, once. */
  adopt(answer: Answer): State;
}

/** A `WeakMap` from objects to their hidden state, which also finds the state of an object that another copy made. */
export class SharedStates<State> {
  readonly #crossing: Crossing<State, unknown>;
  readonly #states = new WeakMap<object, State>();
  /** For each object of this copy, how to make each other copy drop what it adopted. */
  readonly #adopters = new WeakMap<object, (() => void)[]>();

  constructor(crossing: Crossing<State, unknown>) {
    this.#crossing = crossing;
  }

  /** Call it before `owner` is frozen. */
  set(owner: object, state: State): void {
    this.#states.set(owner, state);
    Object.defineProperty(owner, topicKey(this.#crossing.topic), {
      value: (forget: () => void): unknown => {
        this.#adopters.set(owner, [...(this.#adopters.get(owner) ?? []), forget]);
        return this.#crossing.answer(state);
      },
    });
  }

  get(value: unknown): State | undefined {
    return this.#states.get(value as object) ?? this.#adopt(value as object);
  }

  /** Makes other copies drop what they adopted from `owner`, and with it whatever they cached there. */
  recall(owner: object): void {
    for (const forget of this.#adopters.get(owner) ?? []) forget();
    this.#adopters.delete(owner);
  }

  #adopt(value: object): State | undefined {
    const answer = ask(value, topicKey(this.#crossing.topic), () => this.#states.delete(value));
    if (answer === undefined) return undefined;
    const state = this.#crossing.adopt(answer);
    this.#states.set(value, state);
    return state;
  }
}
