import { allocatePinned } from '../core/allocate.ts';
import { writeFully } from '../io/descriptor.ts';
import { quietly } from '../io/system-error.ts';
import type { Secret } from '../secret/secret.ts';
import type { Arguments, Options } from './arguments.ts';
import type { Host } from './host.ts';
import { Output } from './io/output.ts';
import { NO_PAINT, type Paint, paintFor, toJson } from './style.ts';

/** One run of a command. It owns all that may hold a key, and wipes it at the end, after a failure too. */
export class Session {
  readonly host: Host;
  readonly args: Arguments;
  readonly output: Output;
  readonly json: boolean;
  /** For what goes to `output`. */
  readonly paint: Paint;
  readonly #owned: (Uint8Array | { wipe(): void })[] = [];
  readonly #warnings: { code: string; message: string }[] = [];

  constructor(host: Host, args: Arguments) {
    this.host = host;
    this.args = args;
    this.json = args.has('json');
    this.output = new Output(host, args.text('output'), args.has('force'));
    this.paint = this.output.columns === undefined ? NO_PAINT : paintFor(host, host.stdout);
  }

  own<T extends Uint8Array | { wipe(): void }>(value: T): T {
    this.#owned.push(value);
    return value;
  }

  /** Pinned zeros. */
  allocate(length: number): Uint8Array {
    return this.own(allocatePinned(length));
  }

  /** Moves `secret` into pinned bytes. */
  take(secret: Secret): Uint8Array {
    try {
      return this.own(secret.expose());
    } finally {
      secret.wipe();
    }
  }

  /** Whether a person is there to read notes and progress. */
  get watched(): boolean {
    return !this.args.has('quiet') && this.host.columns(this.host.stderr) !== undefined;
  }

  /** Writes to standard error. A failure to do so must not spoil the result. */
  say(text: string): void {
    quietly(() => writeFully(this.host.stderr, Buffer.from(text)));
  }

  /** A remark for a person at a terminal. Scripts never see it. */
  note(text: string): void {
    if (this.watched) this.say(`${paintFor(this.host, this.host.stderr)('dim', text)}\n`);
  }

  /** Marks a result that is right but dangerous. Unlike a note, it reaches scripts too, and `--quiet` keeps it. */
  warn(code: string, message: string): void {
    if (!this.#warnings.some((given) => given.message === message)) this.#warnings.push({ code, message });
  }

  /** Writes the result, and the warnings after it, where they cannot scroll away. A failed run has neither. */
  commit(): void {
    try {
      this.output.commit();
    } finally {
      const label = paintFor(this.host, this.host.stderr)('yellow', 'hardbytes: warning:');
      for (const warning of this.#warnings) {
        this.say(`${this.json ? toJson({ warning }) : `${label} ${warning.message}`}\n`);
      }
    }
  }

  end(): void {
    for (const value of this.#owned) {
      if (value instanceof Uint8Array) value.fill(0);
      else value.wipe();
    }
    this.output.discard();
  }
}

export interface Command {
  /** As the help shows them: `<required>`, `[optional]`, `[many...]`. */
  readonly operands: readonly string[];
  readonly about: string;
  readonly options: Options;
  readonly examples: readonly string[];
  /** Gives the exit status, if that is not 0. */
  run(session: Session): Promise<number | undefined> | Promise<void>;
}
