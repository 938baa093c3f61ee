// Reads a JSON object without making a string of anything in it. Each quoted text is swapped for its index, and
// `JSON.parse` judges the skeleton that is left:  {"d":"c2Vj","ops":["sign"]}  becomes  {"0":"1","2":["3"]}.
// Within quotes only a quote or a backslash changes the path taken, and base64url holds neither.

import { HardbytesError } from '../../core/errors.ts';
import { standsAt } from './pieces.ts';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const BOM = '\xef\xbb\xbf';

/** All that JSON allows outside quotes. Anything else may be a key in another format, and must not reach a string. */
const BARE = ' \t\r\n{}[]:,+-.0123456789Eaeflnrstu';

/** Views the text of a member between its quotes, with escapes left as they are. `undefined` if there is none. */
export type Members = (name: string) => Uint8Array | undefined;

function notJson(): HardbytesError {
  return new HardbytesError('invalid-format', 'a JWK must be one JSON object: check the format option');
}

function parseSkeleton(text: Uint8Array, quoted: Uint8Array[]): Record<string, unknown> {
  let skeleton = '';
  let opened = false;
  for (let at = standsAt(text, 0, BOM) ? BOM.length : 0; at < text.length; at++) {
    opened ||= text[at] === 0x7b;
    if (!opened && text[at] > 0x20) throw notJson();
    if (text[at] === QUOTE) {
      const start = ++at;
      while (at < text.length && text[at] !== QUOTE) at += text[at] === BACKSLASH ? 2 : 1;
      if (at >= text.length) throw notJson();
      skeleton += `"${quoted.push(text.subarray(start, at)) - 1}"`;
    } else {
      const character = String.fromCharCode(text[at]);
      if (!BARE.includes(character)) throw notJson();
      skeleton += character;
    }
  }
  try {
    return JSON.parse(skeleton);
  } catch {
    throw notJson();
  }
}

/** Whether a name spells a small letter as an escape. Another reader would see in it a member that this one misses. */
function hidesLetter(name: Uint8Array): boolean {
  for (let at = name.indexOf(BACKSLASH); at >= 0; at = name.indexOf(BACKSLASH, at + 2)) {
    if (standsAt(name, at + 1, 'u006') || standsAt(name, at + 1, 'u007')) return true;
  }
  return false;
}

/** Throws `invalid-format` for what is no JSON object, and later for a wanted member that is repeated or is no string. */
export function readMembers(text: Uint8Array): Members {
  const quoted: Uint8Array[] = [];
  const entries = Object.entries(parseSkeleton(text, quoted));
  if (entries.some(([index]) => hidesLetter(quoted[Number(index)]))) {
    throw new HardbytesError('invalid-format', 'a name in the JWK has an escaped letter: write it plainly');
  }
  return (name) => {
    const found = entries.filter(([index]) => {
      const key = quoted[Number(index)];
      return key.length === name.length && standsAt(key, 0, name);
    });
    if (found.length === 0) return undefined;
    if (found.length === 1 && typeof found[0][1] === 'string') return quoted[Number(found[0][1])];
    throw new HardbytesError('invalid-format', `the JWK must have ${name} once, as a string`);
  };
}
