import type { Codec } from '../core/codec.ts';
import type { SecretOptions } from '../secret/options.ts';

/** Options of `readSecret` and `promptSecret`. */
export interface ReadOptions extends SecretOptions {
  /** Decodes the input as text. Without it, the secret is the input itself. */
  readonly codec?: Codec | undefined;
  /** Reads a password or token: UTF-8, without the blanks around it, and not empty. It excludes `codec`. */
  readonly text?: boolean | undefined;
  /** For `readSecret` only: the input is a `.env` file, and this names the value to take. */
  readonly variable?: string | undefined;
  /** The most bytes to take in, before decoding. The default is 16 MiB. */
  readonly limit?: number | undefined;
}

/** Options of `writeSecret`. */
export interface WriteOptions {
  /** Writes the secret as text with a final line feed. Without it, the file is the secret itself. */
  readonly codec?: Codec | undefined;
  /** Replace a regular file that is already there. */
  readonly overwrite?: boolean | undefined;
}
