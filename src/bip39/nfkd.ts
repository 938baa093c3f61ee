// NFKD (Unicode Standard Annex 15) for a passphrase, without making a string of it.
//
// Only strings can be normalized. So the engine is asked about every character of a block of 4,096, and the one that
// is wanted is looked up in the answers. The strings that stay behind tell the block, and not the character.

import { withScratch } from '../core/scratch.ts';
import { withIntegers } from './mnemonic.ts';

const BLOCK_BITS = 12;
/** U+FDFA becomes 33 bytes from 3, and no character grows by more. */
const MAX_GROWTH = 11;
/** The one mark of the highest combining class: canonical ordering moves every other mark before it. */
const LAST_MARK = '\u0345';

interface Character {
  readonly parts: readonly number[];
  /** Whether its combining class is above zero. Meaningful for a character that does not decompose. */
  readonly isMark: boolean;
}

type Lookup = (point: number) => Character;

function describeBlock(block: number): Character[] {
  return Array.from({ length: 1 << BLOCK_BITS }, (_, low) => {
    const char = String.fromCodePoint((block << BLOCK_BITS) | low);
    return {
      parts: Array.from(char.normalize('NFKD'), (part) => part.codePointAt(0) as number),
      isMark: char === LAST_MARK || !(LAST_MARK + char).normalize('NFD').startsWith(LAST_MARK),
    };
  });
}

function newLookup(): Lookup {
  const blocks: Character[][] = [];
  return (point) => {
    blocks[point >> BLOCK_BITS] ??= describeBlock(point >> BLOCK_BITS);
    return blocks[point >> BLOCK_BITS][point & ((1 << BLOCK_BITS) - 1)];
  };
}

/** The one step that makes a string from the passphrase: two combining marks that stand side by side. */
function areOutOfOrder(first: number, second: number): boolean {
  return String.fromCodePoint(first, second).normalize('NFD').codePointAt(0) !== first;
}

/** Writes the decomposed code points of valid UTF-8 in canonical order, and returns their count. */
function decompose(text: Uint8Array, points: Int32Array): number {
  const lookUp = newLookup();
  let count = 0;
  for (let at = 0; at < text.length; ) {
    const size = Math.max(1, Math.clz32(~text[at] << 24));
    let point = text[at++] & (size === 1 ? 0x7f : 0x7f >> size);
    for (let k = 1; k < size; k++) point = (point << 6) | (text[at++] & 0x3f);
    const { parts } = lookUp(point);
    for (let k = 0; k < parts.length; k++) {
      let place = count++;
      const { isMark } = lookUp(parts[k]);
      while (
        isMark &&
        place > 0 &&
        lookUp(points[place - 1]).isMark &&
        areOutOfOrder(points[place - 1], parts[k])
      ) {
        points[place] = points[place - 1];
        place--;
      }
      points[place] = parts[k];
    }
  }
  return count;
}

function writeUtf8(points: Int32Array, out: Uint8Array): number {
  let at = 0;
  for (let i = 0; i < points.length; i++) {
    const point = points[i];
    const rest = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x1_0000 ? 2 : 3;
    out[at++] = rest === 0 ? point : (0xff80 >> rest) | (point >> (6 * rest));
    for (let k = rest - 1; k >= 0; k--) out[at++] = 0x80 | ((point >> (6 * k)) & 0x3f);
  }
  return at;
}

/** Lends the NFKD of `text`, which is valid UTF-8. For ASCII that is `text` itself, in time that its length decides. */
export function withNfkd<T>(text: Uint8Array, fn: (normalized: Uint8Array) => T): T {
  let bits = 0;
  for (let i = 0; i < text.length; i++) bits |= text[i];
  if (bits < 0x80) return fn(text);
  const room = MAX_GROWTH * text.length;
  return withScratch(room, (out) => {
    const length = withIntegers(room, (points) =>
      writeUtf8(points.subarray(0, decompose(text, points)), out),
    );
    return fn(out.subarray(0, length));
  });
}
