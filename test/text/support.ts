import { attempt } from '../../src/core/attempt.ts';
import { SINGLE_BYTE as INDEXES } from '../../src/text/generated/single-byte.ts';

export const LOSSY = { lossy: true };
export const UNICODE = ['utf-8', 'utf-16le', 'utf-16be'];
export const MULTI_BYTE = ['gbk', 'gb18030', 'big5', 'euc-jp', 'iso-2022-jp', 'shift_jis', 'euc-kr'];
export const SINGLE_BYTE = [...Object.keys(INDEXES), 'iso-8859-8-i', 'x-user-defined'];

export const join = (parts) => new Uint8Array(Buffer.concat(parts));

/** What `fn` returns, or `undefined` if it throws. For oracles, whose errors are their own. */
export function orUndefined(fn) {
  try {
    return fn();
  } catch {
    return undefined;
  }
}

/** What `fn` returns, or the position of the `HardbytesError` that it throws. */
export function orPosition(fn) {
  const result = attempt(fn);
  return result.ok ? result.value : result.error.position;
}

/** A repeatable source of whole numbers below a bound. */
export function dice(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}
