// The library's error class, and functions that restate an error with another position or other advice.

/** Why a call failed. Codes are stable across releases, and messages are not. docs/rules.md explains each code. */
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

function positionSuffix(position: number | undefined): string {
  return position === undefined ? '' : ` (at position ${position})`;
}

/**
 * The error that the library throws. Branch on its `code`. Its message names the cause and the fix and holds no part
 * of the input, so it is safe to log.
 *
 * @example
 * ```ts
 * import { base64, HardbytesError } from 'hardbytes';
 *
 * try {
 *   base64.decode('aGk*');
 * } catch (error) {
 *   if (!(error instanceof HardbytesError)) throw error;
 *   console.log(error.code, error.position); // invalid-character 3
 * }
 * ```
 */
export class HardbytesError extends Error {
  /** The same in every release. */
  override readonly name = 'HardbytesError';
  /** The stable reason, for programs to branch on. */
  declare readonly code: ErrorCode;
  /** The zero-based place of the error in the input, where there is one. */
  declare readonly position: number | undefined;

  /** Makes an error, as a codec of your own may need to. The position is added to the message. */
  constructor(code: ErrorCode, message: string, position?: number) {
    super(message + positionSuffix(position));
    this.code = code;
    this.position = position;
  }

  /** `instanceof` holds for the errors of every copy and release of the library, in every realm. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this method, and must match only its own
    const [prototype, isBase] = [this.prototype, this === HardbytesError];
    if (Object.prototype.isPrototypeOf.call(prototype, value as object)) return true;
    if (!isBase || Object.prototype.toString.call(value) !== '[object Error]') return false;
    const { name, code } = value as HardbytesError;
    return name === 'HardbytesError' && typeof code === 'string';
  }
}

/** Advice that names a part of the library's API. The command finds its own words for it by `about`. */
export interface Advice {
  /** The option or call that the advice names, such as `padding` or `codex32.repair`. */
  readonly about: string;
  readonly text: string;
}

/** The parts that a message is made of, for code inside the library that has to say it differently. */
export interface ErrorDetail {
  /** What is wrong, without the position. */
  readonly problem: string;
  readonly advice?: Advice | undefined;
}

const details = /* @__PURE__ */ new WeakMap<HardbytesError, ErrorDetail>();

/** An error whose message is `problem: advice`, and which keeps the two apart for {@link detailOf}. */
export function detailedError(code: ErrorCode, detail: ErrorDetail, position?: number): HardbytesError {
  const { problem, advice } = detail;
  const error = new HardbytesError(code, advice ? `${problem}: ${advice.text}` : problem, position);
  details.set(error, detail);
  return error;
}

/** The parts of `error`. For one that was made from a plain message, all of that is the problem. */
export function detailOf(error: HardbytesError): ErrorDetail {
  const { message, position } = error;
  return (
    details.get(error) ?? { problem: message.slice(0, message.length - positionSuffix(position).length) }
  );
}

/** The same error at `position`, with `label` (such as `line 3`) before its message. It keeps its `cause`. */
export function restated(
  error: HardbytesError,
  position: number | undefined,
  label?: string,
): HardbytesError {
  const { problem, advice } = detailOf(error);
  const result = detailedError(
    error.code,
    { problem: label ? `${label}: ${problem}` : problem, advice },
    position,
  );
  if ('cause' in error) result.cause = error.cause;
  return result;
}

/** The same error at the place that `move` gives, for a caller that handed on only part of its input. */
export function relocated(error: unknown, move: (position: number) => number | undefined): unknown {
  if (!(error instanceof HardbytesError) || error.position === undefined) return error;
  return restated(error, move(error.position));
}
