import { inspect } from 'node:util';
import { judge } from './judge.ts';
import { Random } from './random.ts';
import type { Target, Trial } from './trial.ts';

/** Runs the numbered cases of one target under one seed, and counts what came of them. */
export class Campaign {
  readonly name: string;
  readonly #target: Target;
  readonly #seed: number;
  accepted = 0;
  refused = 0;
  found = 0;

  constructor(name: string, target: Target, seed: number) {
    this.name = name;
    this.#target = target;
    this.#seed = seed;
  }

  /** Runs one case, by default the next, and returns the report of a find. A case depends on no earlier one. */
  async step(index: number = this.accepted + this.refused + this.found): Promise<string | undefined> {
    let trial: Trial | undefined;
    try {
      trial = this.#target(new Random(`${this.#seed} ${this.name} ${index}`));
      if (await judge(trial)) this.accepted++;
      else this.refused++;
      return undefined;
    } catch (error) {
      this.found++;
      const details = { inputs: trial?.inputs, setting: trial?.setting };
      return [
        `FIND: npm run fuzz -- --seed ${this.#seed} --case ${index} ${this.name}`,
        inspect(error),
        inspect(details, {
          depth: 4,
          maxStringLength: 300,
          maxArrayLength: 48,
          breakLength: 160,
          compact: true,
        }),
      ].join('\n');
    }
  }
}
