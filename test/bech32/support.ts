import fc from 'fast-check';

export const ALPHABET = 'qpzry9x8gf2tvdw0s3jn54khce6mua7l';

export const GENERATOR = [0x3b6a57b2n, 0x26508e6dn, 0x1ea119fan, 0x3d4233ddn, 0x2a1462b3n];

/** BIP 173's checksum in BigInt, the slow and obvious way, for any generator. */
export function slowEncode({ length, generator, target, start = 1n }, prefix, symbols) {
  const codes = [...prefix].map((character) => character.charCodeAt(0));
  const expanded = [...codes.map((code) => code >> 5), 0, ...codes.map((code) => code & 31)];
  const shift = BigInt(5 * (length - 1));
  let state = start;
  for (const value of [...expanded, ...symbols, ...Array(length).fill(0)]) {
    const top = state >> shift;
    state = ((state & ((1n << shift) - 1n)) << 5n) ^ BigInt(value);
    for (let i = 0; i < 5; i++) if ((top >> BigInt(i)) & 1n) state ^= generator[i];
  }
  const check = Array.from({ length }, (_, i) => Number(((state ^ target) >> (shift - BigInt(5 * i))) & 31n));
  return `${prefix}1${[...symbols, ...check].map((symbol) => ALPHABET[symbol]).join('')}`;
}

export const put = (text, at, character) => text.slice(0, at) + character + text.slice(at + 1);

/** Another character of the alphabet at `at`. `by` is 1 to 31. */
export const miscopy = (text, at, by = 1) => put(text, at, ALPHABET[ALPHABET.indexOf(text[at]) ^ by]);

/** `text` with that many errors and erasures from `start` on, and their positions in order. */
export function damaged(text, start, errors, erasures) {
  const count = errors + erasures;
  const exactly = { minLength: count, maxLength: count };
  return fc
    .tuple(
      fc.uniqueArray(fc.integer({ min: start, max: text.length - 1 }), exactly),
      fc.array(fc.integer({ min: 1, max: 31 }), exactly),
    )
    .map(([places, values]) => ({
      original: text,
      text: places.reduce(
        (sum, at, i) => (i < errors ? miscopy(sum, at, values[i]) : put(sum, at, '??bio#é_'[values[i] % 8])),
        text,
      ),
      positions: places.toSorted((a, b) => a - b),
    }));
}

/** Every text that one dropped, extra or swapped character makes of `text`. */
export function* slipped(text) {
  for (let at = 0; at <= text.length; at++) {
    yield { kind: 'extra', text: text.slice(0, at) + `${ALPHABET}b?`[(7 * at) % 34] + text.slice(at) };
    if (at < text.length) yield { kind: 'dropped', text: put(text, at, '') };
    if (at + 1 < text.length && text[at] !== text[at + 1]) {
      yield { kind: 'swapped', text: text.slice(0, at) + text[at + 1] + text[at] + text.slice(at + 2) };
    }
  }
}

export function applyEdits(text, edits) {
  return edits.reduceRight(
    (sum, { kind, position, character = '' }) =>
      sum.slice(0, position) + character + sum.slice(kind === 'insert' ? position : position + 1),
    text,
  );
}

export const inGroups = (text, joint = ' ') => text.match(/.{1,4}/g).join(joint);
