// Errors said again, for a caller who knows more than the code that threw them.

import { charsOf, diagnose } from '../../codecs/errors.ts';
import { detailedError, HardbytesError, restated } from '../../core/errors.ts';
import { within } from '../../core/masks.ts';
import { findInUri } from '../formats/uri.ts';
import { codeAt, type Text } from './read.ts';

/** A text that is too long is refused at once, so only this much of it is looked at. */
const MAX_EXAMINED = 0x1000;

/**
 * Runs `work` on part of an input, and restates its error for the whole: after `label`, at the position
 * from `place`.
 */
export function rewording<T>(label: string, work: () => T, place?: (position: number) => number): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof HardbytesError)) throw error;
    const { position } = error;
    throw restated(error, position === undefined || place === undefined ? position : place(position), label);
  }
}

/** The first character that no format allows, or else the one that was refused, or else the very first. */
function suspectIn(text: Text, { code, position }: HardbytesError): number | undefined {
  for (let at = 0; at < Math.min(text.length, MAX_EXAMINED); at++) {
    if (within(codeAt(text, at), 0x21, 0x7e) === 0) return at;
  }
  if (code === 'invalid-character') return position;
  // A prefix may start with any sign, so a wrong checksum is no reason to blame one.
  return code === 'invalid-checksum' ? undefined : 0;
}

function causeOf(text: Text, error: HardbytesError): string | undefined {
  const uri = text.length <= MAX_EXAMINED ? findInUri(text) : undefined;
  if (uri !== undefined) return `is a URI of the ${uri.scheme}: scheme: pass only its address`;
  const cause = diagnose(charsOf(text), suspectIn(text, error));
  // The advice that codecs give names options which these formats do not have.
  return cause?.advice === undefined ? cause?.problem : `${cause.problem}: remove it`;
}

/**
 * `error`, with its code and position, naming the cause if `text` is a URI or holds quotes, white space or
 * characters outside ASCII. Call it only once `text` has been refused.
 */
export function explained(error: unknown, text: Text): unknown {
  if (!(error instanceof HardbytesError)) return error;
  const cause = causeOf(text, error);
  return cause === undefined
    ? error
    : detailedError(error.code, { problem: `the text ${cause}` }, error.position);
}

/** Runs `read`, and has its error {@link explained}. */
export function explaining<T>(text: Text, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw explained(error, text);
  }
}
