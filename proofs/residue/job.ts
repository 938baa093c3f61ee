// What a file under jobs/ exports: `export const jobs: Job[]`. Each file is found and run by itself.

export type Backend = 'portable' | 'simd' | 'auto';
export const EVERY_BACKEND: readonly Backend[] = ['portable', 'simd', 'auto'];

/**
 * `cold` is the first run in a new process. `churn` collects garbage wherever the job calls `churn()`, which
 * moves what lives on the heap. `warm` repeats the job until the JIT has compiled it.
 */
export type Condition = 'cold' | 'churn' | 'warm';
export const EVERY_CONDITION: readonly Condition[] = ['cold', 'churn', 'warm'];

/** Bytes by name. A string stands for its UTF-8. */
export type Named = Readonly<Record<string, Uint8Array | string>>;

/** What the parent works out from the key. The parent's memory is not searched, so it may use any means. */
export interface Fixture {
  /** Files for the child to read. The file `key`, with the raw key, is always there. */
  readonly files?: Named;
  /** What to search for beside the key: encodings, derived keys, plaintexts. Each has 16 bytes or more. */
  readonly needles?: Named;
  /** Files that the child must have written, so that a job that does nothing cannot pass. */
  readonly outputs?: Named;
  /** What is typed once the child writes to its terminal. */
  readonly typed?: string;
}

/** Bytes, or a `Secret` that lends them. */
export type Source = Uint8Array | { use(read: (view: Uint8Array) => void): void };

/** What a job is given in the child. None of it copies bytes in the child's memory. */
export interface Context {
  /** The path of a file in this run's own folder. */
  path(name: string): string;
  /** Hands over one of the fixture's `outputs`. */
  output(name: string, source: Source): void;
  /** Adds a needle that only the child knows, such as a random share. */
  needle(name: string, source: Source): void;
  /** Collects garbage under `churn`. Call it once, where most is live: later calls overwrite the evidence. */
  churn(): void;
  /** Has the engine save its registers in memory, as it may at any time. The job needs `spills`. */
  spill(): void;
  /** Keeps `value` reachable until the search is over. */
  keep(value: unknown): void;
}

/** A copy that is outside the library's reach. It is printed and tolerated, and docs/security.md names it. */
export interface KnownCopy {
  /** The name of the needle, such as `key`, for all its forms; or of one form: `key, as it is`, `key, reversed`. */
  readonly needle: string;
  readonly reason: string;
  /** The one condition under which it holds. By default it holds under all. */
  readonly condition?: Condition;
  /** Whether it holds for this major version of Node. By default it holds for all. */
  readonly onNode?: (major: number) => boolean;
}

/** One path that a secret takes. Every run of it has a fresh key and a search of its own. */
export interface Job {
  readonly name: string;
  /** Runs in the parent. */
  prepare?(key: Buffer): Fixture;
  /** Runs in the child, many times over when warm. It wipes what it made. */
  run(context: Context): void | Promise<void>;
  /** 32 by default. */
  readonly keyLength?: number;
  /** The longest piece to search for, 32 by default. A job whose code holds less at a time cannot fail without it. */
  readonly pieceLength?: 8 | 16;
  /** Only `auto` by default. */
  readonly backends?: readonly Backend[];
  /** All by default. */
  readonly conditions?: readonly Condition[];
  /** How often it runs when warm: 1,000 by default. Lower it for a slow job. */
  readonly rounds?: number;
  /** Jobs of one file with the same batch share their cold process, which saves starting one for each. */
  readonly batch?: string;
  /** The child gets a terminal of its own. */
  readonly terminal?: boolean;
  /** The job calls `spill()`, once. */
  readonly spills?: boolean;
  /** A core dump of the child is searched, in place of its memory. */
  readonly coreDump?: boolean;
  /** Makes the job a control: the search must find each of these needles as it is, or a form such as `key, reversed`. */
  readonly mustFind?: readonly string[];
  readonly known?: readonly KnownCopy[];
  /** Runs in the parent, and gives the reason if the job cannot run here. */
  skip?(): string | undefined;
}
