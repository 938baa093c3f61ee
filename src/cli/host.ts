import { readFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { Memory } from '../secret/memory.ts';
import type { Secret } from '../secret/secret.ts';

/**
 * What the command needs of its process. The streams are descriptors, since Node's own streams pass data
 * through buffers that cannot be wiped.
 */
export interface Host {
  readonly stdin: number;
  readonly stdout: number;
  readonly stderr: number;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The width of the terminal behind `fd`, or `undefined` if there is none. */
  columns(fd: number): number | undefined;
  /** Asks for one line, without echo. With `lines`, a paste may have several. */
  prompt(question: string, lines: boolean, memory?: Memory): Promise<Secret>;
}

export const USUAL_COLUMNS = 80;

/** The keys that end typed input. */
export const END_OF_INPUT: string = process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D';

export function processHost(): Host {
  return {
    stdin: 0,
    stdout: 1,
    stderr: 2,
    env: process.env,
    columns(fd: number): number | undefined {
      if (!isatty(fd)) return undefined;
      return (fd === 1 && process.stdout.columns) || (fd === 2 && process.stderr.columns) || USUAL_COLUMNS;
    },
    async prompt(question: string, lines: boolean, memory?: Memory): Promise<Secret> {
      const { promptLines, promptSecret } = await import('../io/prompt.ts');
      return lines ? promptLines(question, { memory }) : promptSecret(question, { memory });
    },
  };
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version;
}
