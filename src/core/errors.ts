/** Why a call failed. Codes are stable across releases; messages are not. */
export type ErrorCode =
  | 'authentication-failed'
  | 'borrowed'
  | 'cancelled'
  | 'corrupted'
  | 'file-exists'
  | 'invalid-argument'
  | 'invalid-character'
  | 'invalid-checksum'
  | 'invalid-format'
  | 'invalid-key'
  | 'invalid-length'
  | 'invalid-padding'
  | 'invalid-shares'
  | 'io-failed'
  | 'mixed-case'
  | 'not-allowed'
  | 'out-of-range'
  | 'output-too-small'
  | 'protection-unavailable'
  | 'too-long'
  | 'unsupported'
  | 'wiped'
  | 'wrong-prefix'
  | 'wrong-version';

/** The one error that the library throws. Its message names the cause and the mend, and never holds input. */
export class HardbytesError extends Error {
  override readonly name = 'HardbytesError';
  /** The stable reason, for programs to branch on. */
  declare readonly code: ErrorCode;
  /** The zero-based place of the fault in the input, where there is one. */
  declare readonly position: number | undefined;

  constructor(code: ErrorCode, message: string, position?: number) {
    super(position === undefined ? message : `${message} (at position ${position})`);
    this.code = code;
    this.position = position;
  }
}

/** The same fault at the place that `move` gives, for a caller that handed on only part of its input. */
export function relocated(error: unknown, move: (position: number) => number | undefined): unknown {
  if (!(error instanceof HardbytesError) || error.position === undefined) return error;
  return new HardbytesError(error.code, error.message.split(' (at position ')[0], move(error.position));
}
