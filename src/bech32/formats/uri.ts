// Where the address stands in a payment URI (BIP 21 and BIP 321) or a `nostr:` link (NIP 21).

import { lowered } from '../common/alphabet.ts';
import { codeAt, type Text } from '../common/read.ts';

const SCHEMES: readonly string[] = [
  'bitcoin',
  'lightning',
  'nostr',
  'web+nostr',
  'litecoin',
  'liquidnetwork',
];
/** These are the address's own prefix. */
const PREFIX_SCHEMES: readonly string[] = ['bitcoincash', 'bchtest', 'ecash', 'kaspa', 'kaspatest'];
/** The parameters that hold the destination of a URI with no address. */
const DESTINATIONS: readonly string[] = ['lightning=', 'lno=', 'sp=', 'bc=', 'tb=', 'bcrt='];

const AMPERSAND = 0x26;
const EQUALS = 0x3d;
const QUESTION_MARK = 0x3f;

/** The part of a URI that a decoder can read. */
export interface UriAddress {
  /** In lower case. It comes from a fixed list, so a message may show it. */
  readonly scheme: string;
  readonly start: number;
  readonly end: number;
}

function holdsAt(text: Text, at: number, word: string): boolean {
  for (let i = 0; i < word.length; i++)
    if (lowered(codeAt(text, at + i)) !== word.charCodeAt(i)) return false;
  return true;
}

/** The first place of `code` from `from` on, or the length. */
function find(text: Text, code: number, from: number): number {
  let at = from;
  while (at < text.length && codeAt(text, at) !== code) at++;
  return at;
}

/** A `?` may also stand for an unreadable character, so the query starts at the last one before the first `=`. */
function queryStart(text: Text, from: number): number {
  let at = find(text, EQUALS, from);
  if (at === text.length) return at;
  while (at >= from && codeAt(text, at) !== QUESTION_MARK) at--;
  return at < from ? text.length : at;
}

/** Finds the address in `text`, which starts with its scheme in either case. It makes no string of the text. */
export function findInUri(text: Text): UriAddress | undefined {
  const begins = (name: string): boolean => codeAt(text, name.length) === 0x3a && holdsAt(text, 0, name);
  const prefix = PREFIX_SCHEMES.find(begins);
  if (prefix !== undefined) {
    const end = queryStart(text, 0);
    return end < text.length ? { scheme: prefix, start: 0, end } : undefined;
  }
  const scheme = SCHEMES.find(begins);
  if (scheme === undefined) return undefined;
  const start = scheme.length + (holdsAt(text, scheme.length, '://') ? 3 : 1);
  const end = queryStart(text, start);
  if (end > start) return { scheme, start, end };
  for (let at = end; at < text.length; at = find(text, AMPERSAND, at + 1)) {
    const name = DESTINATIONS.find((destination) => holdsAt(text, at + 1, destination));
    if (name !== undefined)
      return { scheme, start: at + 1 + name.length, end: find(text, AMPERSAND, at + 1) };
  }
  return undefined;
}
