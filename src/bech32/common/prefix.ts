import { checkString } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';

/** The longest prefix that BIP 173 allows. */
export const MAX_PREFIX_LENGTH = 83;

const PRINTABLE = /^[!-~]{1,83}$/;

function isOneCase(prefix: string): boolean {
  return prefix === prefix.toLowerCase() || prefix === prefix.toUpperCase();
}

/**
 * Whether `prefix` can be written: it has 1 to 83 characters from `!` to `~`, in one case. It never throws.
 *
 * @example
 * ```ts
 * import { isValidPrefix } from 'hardbytes/bech32';
 *
 * console.log(isValidPrefix('npub'), isValidPrefix('nPub')); // true false
 * ```
 */
export function isValidPrefix(prefix: string): boolean {
  return typeof prefix === 'string' && PRINTABLE.test(prefix) && isOneCase(prefix);
}

function checkPrintable(value: unknown): string {
  const prefix = checkString(value, 'prefix');
  if (PRINTABLE.test(prefix)) return prefix;
  if (prefix.length === 0 || prefix.length > MAX_PREFIX_LENGTH) {
    throw new HardbytesError('invalid-argument', `prefix must have 1 to ${MAX_PREFIX_LENGTH} characters`);
  }
  const position = prefix.search(/[^!-~]/);
  throw new HardbytesError('invalid-argument', 'prefix must be printable ASCII with no spaces', position);
}

/** Whether `value` is valid and has no capital, as nearly every prefix is. */
function isPlain(value: unknown): value is string {
  if (typeof value !== 'string' || value.length === 0 || value.length > MAX_PREFIX_LENGTH) return false;
  for (let i = 0; i < value.length; i++) {
    const code = value.charCodeAt(i);
    if (code < 0x21 || code > 0x7e || (code >= 0x41 && code <= 0x5a)) return false;
  }
  return true;
}

/** A prefix to write, in lower case. */
export function checkPrefix(value: unknown): string {
  if (isPlain(value)) return value;
  const prefix = checkPrintable(value);
  if (!isOneCase(prefix)) throw new HardbytesError('mixed-case', 'prefix mixes cases: give it in one');
  return prefix.toLowerCase();
}

/** The `prefix` option of a reader, in lower case. */
export function checkExpectedPrefix(value: unknown): string | undefined {
  return value === undefined || isPlain(value) ? value : checkPrintable(value).toLowerCase();
}
