import type { Random } from './random.ts';

/** Blanks, separators, the neighbours of alphabets, and characters whose low byte or case is ASCII. */
const ODD_TEXT = [
  ...'\t\r\f\v\0+/-_:@[`{01xXOIlbq?\x7f\x80\xa0\xff\u0130\u0141\u0161\u017f\u212a\ufeff😀',
  '\ud800',
];
/** The edges of DER lengths, UTF-8 and UTF-16, and of the legacy lead and trail bytes. */
const ODD_BYTES = Buffer.from(
  '0001020a0e0f1b20303940507e7f808182848e8f909fa0a1bfc0c1c2d8dcdfe0edeff0f4f5feff',
  'hex',
);

type Piece = string | Uint8Array;

/** One edit: replace, insert, delete, swap, repeat or cut. */
function edit<T extends Piece>(random: Random, whole: T, unit: T, join: (pieces: T[]) => T): T {
  const at = random.place(whole.length);
  const part = (start: number, end?: number): T => whole.slice(start, end) as T;
  const span = random.pick([1, 1, 1, 2, 3, 4, 8, 16]);
  switch (random.int(0, 9)) {
    case 0:
    case 1:
      return join([part(0, at), unit, part(at)]);
    case 2:
      return join([part(0, at), part(at + span)]);
    case 3:
      return join([part(0, at), part(at + 1, at + 2), part(at, at + 1), part(at + 2)]);
    case 4:
      return join([part(0, at + span), part(at)]);
    case 5:
      return random.oneIn(3) ? part(at) : part(0, at);
    default:
      return join([part(0, at), unit, part(at + 1)]);
  }
}

function editCount(random: Random): number {
  return random.pick([1, 1, 1, 1, 2, 2, 3, 5]);
}

export function concat(pieces: readonly Uint8Array[]): Uint8Array {
  return new Uint8Array(Buffer.concat(pieces));
}

/** `text` after a few edits. New characters come mostly from the text itself, so that many are in its alphabet. */
export function mutateText(random: Random, text: string): string {
  if (random.oneIn(16)) return random.oneIn(2) ? text.toUpperCase() : text.toLowerCase();
  let result = text;
  for (let left = editCount(random); left > 0; left--) {
    const own = random.pick(text || 'a');
    const any = String.fromCharCode(random.int(0, 0xff));
    const wide = String.fromCharCode(own.charCodeAt(0) + random.pick([0x80, 0x100, 0xff00]));
    const unit = random.pick([
      own,
      own,
      own,
      own.toUpperCase(),
      random.pick(' \n='),
      random.pick(ODD_TEXT),
      any,
      wide,
    ]);
    result = edit(random, result, unit, (pieces) => pieces.join(''));
  }
  return result;
}

/** A copy of `bytes` after a few edits. */
export function mutateBytes(random: Random, bytes: Uint8Array): Uint8Array {
  let result: Uint8Array = new Uint8Array(bytes);
  for (let left = editCount(random); left > 0; left--) {
    if (result.length > 0 && random.oneIn(3)) {
      result[random.place(result.length - 1)] ^= 1 << random.int(0, 7);
    } else {
      const unit = Uint8Array.of(random.oneIn(2) ? random.pick(ODD_BYTES) : random.int(0, 0xff));
      result = edit(random, result, unit, concat);
    }
  }
  return result;
}

/** `text` as it is, or as bytes where they say the same. */
export function eitherForm(random: Random, text: string): Piece {
  return random.oneIn(2) || /[\u0100-\uffff]/.test(text) ? text : Buffer.from(text, 'latin1');
}

/** `whole` in pieces, some of them empty. */
export function cut<T extends Piece>(random: Random, whole: T): T[] {
  const everywhere = whole.length < 40 && random.oneIn(4);
  const places = everywhere
    ? Array.from({ length: whole.length }, (_, at) => at)
    : Array.from({ length: random.int(0, 5) }, () => random.place(whole.length)).sort((a, b) => a - b);
  return [0, ...places].map((start, i) => whole.slice(start, places[i]) as T);
}

export function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

/** Folds ASCII letters alone: `toLowerCase` would turn U+212A into `k`. */
export function foldCase(text: string): string {
  return /[^\0-\x7f]/.test(text)
    ? text.replace(/[A-Z]/g, (letter) => letter.toLowerCase())
    : text.toLowerCase();
}
