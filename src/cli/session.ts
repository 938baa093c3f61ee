// What a subcommand is, and what it is given for one run: its arguments, output, warnings and memory.

import { HeldScratch } from '../core/scratch.ts';
import { writeFully } from '../io/descriptor.ts';
import { quietly } from '../io/system-error.ts';
import type { Memory } from '../secret/memory.ts';
import type { Secret } from '../secret/secret.ts';
import type { Arguments, Options } from './arguments.ts';
import type { Host } from './host.ts';
import { Output } from './io/output.ts';
import { NO_PAINT, type Paint, paintFor, toJson } from './style.ts';

/** A larger piece is data and no key, and would use up what the system lets a process lock. */
const MAX_LOCKED = 0x2_0000;
/** Several times what 32 shares take. Only a long file that is no key needs more pieces, and each takes time. */
const MOST_LOCKED = 1024;

/** One run of a command. It owns all that may hold a key, and wipes it at the end, after a failure too. */
export class Session {
  readonly host: Host;
  readonly args: Arguments;
  readonly output: Output;
  readonly json: boolean;
  /** For what goes to `output`. */
  readonly paint: Paint;
  /** The `memory` option for secrets. It is set once `lockMemory` has run. */
  memory: Memory | undefined;
  #makeLocked: ((length: number) => Secret) | undefined;
  #lockedCount = 0;
  #lastNote: string | undefined;
  readonly #scratch = new HeldScratch();
  readonly #owned: { wipe(): void }[] = [];
  readonly #warnings: { code: string; message: string }[] = [];

  constructor(host: Host, args: Arguments) {
    this.host = host;
    this.args = args;
    this.json = args.has('json');
    this.output = new Output(host, args.text('output'), args.has('force'), (length) => this.allocate(length));
    this.paint = this.output.columns === undefined ? NO_PAINT : paintFor(host, host.stdout);
  }

  /** From here on, keys lie in locked memory where that can be had. Loading it takes time, so only work on keys asks. */
  async lockMemory(): Promise<void> {
    if (this.memory !== undefined) return;
    const [{ lockedMemory }, { fillSecret }] = await Promise.all([
      import('../guarded/memories.ts'),
      import('../secret/trusted.ts'),
    ]);
    const memory = lockedMemory({ bestEffort: true });
    this.memory = memory;
    this.#makeLocked = (length) => fillSecret(length, () => length, { memory });
  }

  /** Has `value` wiped at the end. */
  own<T extends Uint8Array | { wipe(): void }>(value: T): T {
    if (value instanceof Uint8Array) this.#scratch.adopt(value);
    else this.#owned.push(value);
    return value;
  }

  /** Zeros that last until the end, in locked memory after `lockMemory`, and otherwise in pinned memory. */
  allocate(length: number): Uint8Array {
    const isKeySized = length > 0 && length <= MAX_LOCKED;
    if (this.#makeLocked === undefined || !isKeySized || this.#lockedCount++ >= MOST_LOCKED)
      return this.#scratch.bytes(length);
    const secret = this.own(this.#makeLocked(length));
    // A loan of pinned memory is a second copy, which scratch does without.
    if (!secret.protections.locked) return this.#scratch.bytes(length);
    const loan = secret.borrow({ write: true });
    this.#owned.push({ wipe: () => loan.release() });
    return loan.view;
  }

  /** Moves `source` into bytes from `allocate`. */
  take(source: Secret | Uint8Array): Uint8Array {
    this.own(source);
    const bytes = this.allocate(source.length);
    if (source instanceof Uint8Array) {
      bytes.set(source);
      source.fill(0);
    } else {
      source.use((view) => bytes.set(view));
      source.wipe();
    }
    return bytes;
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

  /** A note that follows the result, and is dropped if that cannot be written. */
  noteAfter(text: string): void {
    this.#lastNote = text;
  }

  /** Marks a result that is right but dangerous. Unlike a note, it reaches scripts too, and `--quiet` keeps it. */
  warn(code: string, message: string): void {
    if (!this.#warnings.some((given) => given.message === message)) this.#warnings.push({ code, message });
  }

  /** The first warning so far that has `code`. */
  warningOf(code: string): string | undefined {
    return this.#warnings.find((given) => given.code === code)?.message;
  }

  /** Writes the result, and the warnings after it, where they cannot scroll away. A failed run has neither. */
  commit(): void {
    try {
      this.output.commit();
      if (this.#lastNote !== undefined) this.note(this.#lastNote);
    } finally {
      const label = paintFor(this.host, this.host.stderr)('yellow', 'hardbytes: warning:');
      for (const warning of this.#warnings) {
        this.say(`${this.json ? toJson({ warning }) : `${label} ${warning.message}`}\n`);
      }
    }
  }

  end(): void {
    try {
      this.output.discard();
    } finally {
      this.#scratch.wipe();
      // What came later may hold views of what came before, and those are revoked by its wipe.
      for (const value of this.#owned.splice(0).reverse()) value.wipe();
    }
  }
}

export interface Command {
  /** As the help shows them: `<required>`, `[optional]`, `[many...]`. */
  readonly operands: readonly string[];
  readonly about: string;
  readonly options: Options;
  readonly examples: readonly string[];
  /** Whether this run handles a key, and so starts with `lockMemory`. */
  holdsKeys?(args: Arguments): boolean;
  /** The files that this run reads keys or passphrases from, which `--output` must never replace. `-` is standard input. */
  keyFiles?(args: Arguments): readonly string[];
  /** Whether this run gives a verdict. Status 1 then means a `Mismatch` alone, and any other failure has status 2. */
  givesVerdict?(args: Arguments): boolean;
  /** Gives the exit status, if that is not 0. */
  run(session: Session): Promise<number | undefined> | Promise<void>;
}
