/** A WebAssembly module as the build embeds it in `generated/`. */
export interface Kernel<Exports> {
  /** The module in lower-case hex, which compresses better than base64. */
  readonly binary: string;
  /** Its functions, once it is loaded. */
  exports?: Exports;
}
