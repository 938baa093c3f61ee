import { HardbytesError } from '../core/errors.ts';

/** Space, tab, line feed, form feed and carriage return. Every character of an alphabet takes the first exit. */
export function isWhitespace(char: number): boolean {
  return char <= 0x20 && (char === 0x20 || (char >= 0x09 && char <= 0x0d && char !== 0x0b));
}

/** The error for a character that is outside the alphabet. A codec's `explain` names the cause where it can. */
export function characterFault(name: string, position: number): HardbytesError {
  const message = `the ${name} text holds a character outside its alphabet: check it and its case`;
  return new HardbytesError('invalid-character', message, position);
}

/** The error for text of a length that no encoding has. */
export function lengthFault(name: string, length: number): HardbytesError {
  return new HardbytesError(
    'invalid-length',
    `the ${name} text ends inside a byte: check its length`,
    length,
  );
}
