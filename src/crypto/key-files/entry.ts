// What the readers of key files hand to one another.

import { detailedError, type ErrorCode, type HardbytesError } from '../../core/errors.ts';
import type { ParsedKey } from '../keys/algorithms.ts';
import type { KeyFormat } from '../keys/types.ts';
import type { Certificate } from './certificate.ts';

export type Half = 'private' | 'public';

/** Something that people take for a key file, and that is not read. */
export interface Foreign {
  /** With its article, such as `a PuTTY key`. */
  readonly name: string;
  readonly advice: string;
  /** Set if it holds a key pair's half, and so counts as one of the keys of its file. */
  readonly half?: Half;
  /** The library's option or call that the advice names, if it names one. */
  readonly about?: string;
  /** In place of `unsupported`, for a mistake of the caller that is not another format of key. */
  readonly code?: 'invalid-format';
}

/** A key whose structure is known, and whose numbers are not yet read. */
export interface StoredKey {
  /** The name of the structure, such as `PKCS #8`. */
  readonly container: string;
  /** Bare bytes do not say. */
  readonly half: Half | undefined;
  readonly encrypted?: boolean;
  /** A private key's DER, which a passphrase may open. */
  readonly der?: Uint8Array;
  readonly certificate?: Certificate;
  read(): ParsedKey;
  /** The public key that an encrypted file shows. */
  readonly readPublic?: () => ParsedKey;
}

/** One item of a key file. It is opened only if it is wanted, so damage to the others does no harm. */
export interface Entry {
  /** The `format` option that takes it. None takes OpenSSH's public keys. */
  readonly format: KeyFormat | 'openssh' | undefined;
  /** What a PEM label or the like says that it is. Unset if it has to be opened to tell. */
  readonly half?: Half | undefined;
  /** The name that JSON gives it, in UTF-8. */
  readonly kid?: Uint8Array | undefined;
  /** A PEM block that is a key by RFC 7468 or OpenSSL, with its dashes intact. */
  readonly standard?: boolean;
  readonly foreign?: Foreign | undefined;
  /** It looks like its `format` and cannot be parsed, so `open` throws. */
  readonly damaged?: boolean;
  open(): StoredKey;
}

export function notRead(foreign: Foreign, code: ErrorCode = foreign.code ?? 'unsupported'): HardbytesError {
  const { name, advice, about } = foreign;
  const problem = `this is ${name}`;
  return detailedError(
    code,
    about ? { problem, advice: { about, text: advice } } : { problem: `${problem}: ${advice}` },
  );
}

export function foreignEntry(foreign: Foreign, format?: Entry['format']): Entry {
  return {
    format,
    half: foreign.half,
    foreign,
    open(): never {
      throw notRead(foreign);
    },
  };
}
