// OpenSSH's public keys as lines of text: a .pub file, authorized_keys and known_hosts (sshd(8)).

import { attempt } from '../../core/attempt.ts';
import { HASH, isBlank, isQuote } from '../../reader/characters.ts';
import { linesOf } from '../../reader/layout.ts';
import { type Entry, foreignEntry, type StoredKey } from './entry.ts';
import { FOREIGN } from './foreign.ts';
import { damagedSsh, isSshName, openSsh } from './openssh.ts';
import { decodeBase64, type Scratch, standsAt } from './pieces.ts';

const EQUALS = 0x3d;

/** The words of a line. Quotes end a word too, and so does the sign of `NAME=` before the name of a type. */
function wordsOf(line: Uint8Array): Uint8Array[] {
  const words: Uint8Array[] = [];
  for (let start = 0, at = 0; at <= line.length; at++) {
    const ends = at === line.length || isBlank(line[at]) || isQuote(line[at]);
    if (!ends && !(line[at] === EQUALS && isSshName(line, at + 1))) continue;
    if (at > start) words.push(line.subarray(start, at));
    start = at + 1;
  }
  return words;
}

/**
 * Every name of a type with a key after it, outside comment lines. One that stands in an option or in a key's comment
 * counts too, so such a line has two keys and is refused, where another reader might see the other.
 */
export function findSshLines(text: Uint8Array, scratch: Scratch): Entry[] {
  const entries: Entry[] = [];
  for (const line of linesOf(text)) {
    if (line[0] === HASH) continue;
    const words = wordsOf(line);
    for (const [index, name] of words.entries()) {
      const digits = words[index + 1];
      if (digits === undefined || !isSshName(name, 0) || !standsAt(digits, 0, 'AAAA')) continue;
      const open = (): StoredKey => {
        const blob = attempt(() => decodeBase64(digits, scratch));
        if (!blob.ok) throw damagedSsh();
        return openSsh(blob.value, scratch, name);
      };
      const revoked = standsAt(words[0], 0, '@revoked');
      entries.push(
        revoked ? foreignEntry(FOREIGN.revoked, 'openssh') : { format: 'openssh', half: 'public', open },
      );
    }
  }
  return entries;
}
