import type { Bytes } from '../core/bytes.ts';
import type { Memory } from './memory.ts';

/** Options of every call that makes a secret. */
export interface SecretOptions {
  /** Where it lives. By default that is pinned memory, or the memory of the secret that it is made from. */
  readonly memory?: Memory | undefined;
}

/** Options of `Secret.random`. */
export interface SecretRandomOptions extends SecretOptions {
  /** Fills the view that it is lent, in place of the system's generator. */
  readonly generator?: ((view: Bytes) => unknown) | undefined;
}

/** Options of `Secret.decode`. */
export interface SecretDecodeOptions extends SecretOptions {
  /** The most bytes that the secret may hold. The default is 16 MiB. */
  readonly limit?: number | undefined;
}

/** Options of `secret.borrow`. */
export interface BorrowOptions {
  /** Borrow for writing, which shuts out every other loan. */
  readonly write?: boolean | undefined;
}
