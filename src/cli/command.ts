import type { Session } from './session.ts';

export interface Option {
  readonly short?: string;
  /** What the help calls its value. An option without one is a switch. */
  readonly value?: string;
  readonly help: string;
}

export type Options = Readonly<Record<string, Option>>;

export interface Command {
  /** As the help shows them: `<required>`, `[optional]`, `[many...]`. */
  readonly operands: readonly string[];
  readonly about: string;
  readonly options: Options;
  readonly examples: readonly string[];
  /** Gives the exit status, if that is not 0. */
  run(session: Session): Promise<number | undefined> | Promise<void>;
}

export const COMMON_OPTIONS: Options = {
  output: { short: 'o', value: 'FILE', help: 'write a new file of mode 0600, whole or not at all' },
  force: { short: 'f', help: 'let --output replace a file' },
  json: { help: 'write the result, or the error, as JSON' },
  quiet: { short: 'q', help: 'show no progress bar and no notes' },
  help: { short: 'h', help: 'show this help' },
};
