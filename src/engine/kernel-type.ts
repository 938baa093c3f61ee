/** Moves the commonest bytes of a module onto printable characters, which compress a little better than hex. */
export const BYTE_SHIFT = 40;

/** A WebAssembly module as the build embeds it in `generated/`. */
export interface Kernel<Exports> {
  /** The module, with a character for each byte plus `BYTE_SHIFT`, modulo 256. */
  readonly binary: string;
  /** Its functions, once it is loaded. */
  exports?: Exports;
}
