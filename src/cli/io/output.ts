// Where a result goes. It is gathered in memory that is wiped, so a short result that fails writes nothing at all.

import { allocatePinned } from '../../core/allocate.ts';
import type { AtomicFile } from '../../io/atomic-file.ts';
import { writeFully } from '../../io/descriptor.ts';
import type { Host } from '../host.ts';
import { toJson } from '../style.ts';

/** The size of a pipe on Linux. */
const BUFFER_SIZE = 0x1_0000;
/** On Windows, SIGHUP is the closing of the console, and SIGBREAK is Ctrl-Break. */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

export class Output {
  /** The width of the terminal, if the result goes to one. */
  readonly columns: number | undefined;
  readonly #fd: number;
  readonly #path: string | undefined;
  readonly #overwrite: boolean;
  readonly #allocate: (length: number) => Uint8Array;
  #buffer: Uint8Array | undefined;
  #held = 0;
  #create: (() => AtomicFile) | undefined;
  #file: AtomicFile | undefined;

  /** `allocate` is called at the first write, and its memory is used until `discard`. */
  constructor(
    host: Host,
    path: string | undefined,
    overwrite: boolean,
    allocate: (length: number) => Uint8Array = allocatePinned,
  ) {
    this.#allocate = allocate;
    this.#fd = host.stdout;
    this.#path = path === '-' ? undefined : path;
    this.#overwrite = overwrite;
    this.columns = this.#path === undefined ? host.columns(host.stdout) : undefined;
  }

  /** Whether a temporary file exists. While one does, the event loop must turn, so that a signal can remove it. */
  get unfinished(): boolean {
    return this.#file !== undefined;
  }

  /** Refuses a file that cannot be written, before anyone has typed a key for it. */
  async prepare(): Promise<void> {
    const path = this.#path;
    if (path === undefined) return;
    const { AtomicFile } = await import('../../io/atomic-file.ts');
    this.#create = () => new AtomicFile(path, { overwrite: this.#overwrite, ownerOnly: true });
    this.#create().discard();
  }

  /** Copies `data`. A string is for what is public. */
  write(data: Uint8Array | string): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    if (this.#held + bytes.length > BUFFER_SIZE) this.flush();
    if (bytes.length >= BUFFER_SIZE) {
      this.#send(bytes);
    } else {
      this.#buffer ??= this.#allocate(BUFFER_SIZE);
      this.#buffer.set(bytes, this.#held);
      this.#held += bytes.length;
    }
  }

  writeJson(value: unknown): void {
    this.write(`${toJson(value)}\n`);
  }

  flush(): void {
    this.#send(this.#buffer?.subarray(0, this.#held) ?? new Uint8Array(0));
    this.#held = 0;
  }

  commit(): void {
    this.flush();
    this.#file?.commit();
  }

  /** Wipes the buffer, and removes a file that was not committed. */
  discard(): void {
    this.#buffer?.fill(0);
    this.#buffer = undefined;
    this.#held = 0;
    this.#file?.discard();
    this.#file = undefined;
    for (const signal of SIGNALS) process.off(signal, this.#interrupt);
  }

  #send(bytes: Uint8Array): void {
    if (this.#create === undefined) {
      writeFully(this.#fd, bytes);
      return;
    }
    if (this.#file === undefined) {
      for (const signal of SIGNALS) process.on(signal, this.#interrupt);
      this.#file = this.#create();
    }
    this.#file.write(bytes);
  }

  /** With the listeners gone, the signal ends the process as it would have. Windows can only terminate one. */
  readonly #interrupt = (signal: NodeJS.Signals): void => {
    this.discard();
    process.kill(process.pid, process.platform === 'win32' ? 'SIGKILL' : signal);
  };
}
