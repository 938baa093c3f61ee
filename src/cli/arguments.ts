import { parseArgs } from 'node:util';
import { checkChoice, checkInteger, invalidArgument } from '../core/arguments.ts';

export interface Option {
  readonly short?: string;
  /** What the help calls its value. An option without one is a switch. */
  readonly value?: string;
  /** It may be given several times, for `list`. */
  readonly repeatable?: boolean;
  readonly help: string;
}

export type Options = Readonly<Record<string, Option>>;

export const COMMON_OPTIONS: Options = {
  output: { short: 'o', value: 'FILE', help: 'write to a new file that only you can read' },
  force: { short: 'f', help: 'let --output replace an existing file' },
  json: { help: 'write the result, or the error, as JSON' },
  quiet: { short: 'q', help: 'hide the progress bar and notes' },
  help: { short: 'h', help: 'show this help' },
};

// The command line. No message repeats a word of it, since a key is easily typed in the wrong place.

export const NEVER_AN_ARGUMENT = 'data and keys come from a file, a pipe or a prompt, never from an argument';

export class Arguments {
  readonly operands: string[] = [];
  readonly #values = new Map<string, string[]>();
  /** The first error. It waits for `check`, so that `--help` works on any line. */
  #problem: string | undefined;

  constructor(argv: readonly string[], known: Options) {
    const options = Object.fromEntries(
      Object.entries(known).map(([name, { short, value }]) => [
        name,
        { type: value === undefined ? ('boolean' as const) : ('string' as const), ...(short && { short }) },
      ]),
    );
    // The errors of strict mode quote the argument.
    for (const token of parseArgs({ args: [...argv], options, strict: false, tokens: true }).tokens) {
      if (token.kind === 'positional') this.operands.push(token.value);
      if (token.kind !== 'option') continue;
      const { name, value, inlineValue, index } = token;
      if (!Object.hasOwn(known, name)) this.#problem ??= `argument ${index + 2} is not a known option`;
      else if (known[name].value === undefined) {
        if (value !== undefined) this.#problem ??= `--${name} takes no value`;
      } else if (!value || (!inlineValue && /^-./.test(value))) this.#problem ??= `--${name} needs a value`;
      else if (this.has(name) && !known[name].repeatable) this.#problem ??= `--${name} is given twice`;
      this.#values.set(name, this.list(name).concat(value ?? []));
    }
  }

  /** Throws `invalid-argument` for a bad option, or for operands that do not fit `shape`. */
  check(shape: readonly string[]): void {
    if (this.#problem !== undefined) throw invalidArgument(this.#problem);
    const missing = shape[this.operands.length];
    if (missing?.startsWith('<')) throw invalidArgument(`the ${missing.slice(1, -1)} is missing`);
    if (this.operands.length > shape.length && !shape.at(-1)?.endsWith('...]')) {
      throw invalidArgument(`too many arguments: ${NEVER_AN_ARGUMENT}`);
    }
  }

  has(name: string): boolean {
    return this.#values.has(name);
  }

  text(name: string): string | undefined {
    return this.list(name)[0];
  }

  list(name: string): readonly string[] {
    return this.#values.get(name) ?? [];
  }

  integer(name: string, min: number, max?: number): number | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : toInteger(text, `--${name}`, min, max);
  }

  choice<const T extends string>(name: string, choices: readonly T[]): T | undefined {
    return this.has(name) ? checkChoice(this.text(name), `--${name}`, choices) : undefined;
  }
}

export function toInteger(text: string, name: string, min: number, max?: number): number {
  return checkInteger(/^\d+$/.test(text) ? Number(text) : undefined, name, min, max);
}
