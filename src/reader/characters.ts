// The one table of what a character stands for, once a key has been through a page, a PDF, a chat or a phone.
// Every row is visited for every character beyond ASCII, so the time does not tell one letter from another.

import { equalTo, select, within } from '../core/masks.ts';

export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
export const DOUBLE_QUOTE = 0x22;
export const HASH = 0x23;
export const SINGLE_QUOTE = 0x27;
export const DASH = 0x2d;
export const BACKSLASH = 0x5c;
export const BACKTICK = 0x60;
const STAR = 0x2a;
const COMMA = 0x2c;
/** The mark that DOS tools put at the end of a file. */
const CONTROL_Z = 0x1a;

/** What {@link fold} gives for a mark that takes no room, such as a soft hyphen or a byte-order mark. */
export const INVISIBLE = 0xfe;
/** What {@link fold} gives for a character that stands for nothing in ASCII. No codec takes it. */
export const FOREIGN = 0xff;

/** Rows of three: the first and last code point of a range, and what all of it stands for. */
// biome-ignore format: a table
const RANGES: readonly number[] = [
  0x0085, 0x0085, LINE_FEED,  0x2028, 0x2029, LINE_FEED,
  0x00a0, 0x00a0, SPACE,  0x1680, 0x1680, SPACE,  0x2000, 0x200a, SPACE,  0x202f, 0x202f, SPACE,
  0x205f, 0x205f, SPACE,  0x3000, 0x3000, SPACE,
  // The soft hyphen, zero-width spaces and joiners, marks and controls of direction, and the byte-order mark.
  0x00ad, 0x00ad, INVISIBLE,  0x034f, 0x034f, INVISIBLE,  0x061c, 0x061c, INVISIBLE,  0x180e, 0x180e, INVISIBLE,
  0x200b, 0x200f, INVISIBLE,  0x202a, 0x202e, INVISIBLE,  0x2060, 0x206f, INVISIBLE,  0xfe00, 0xfe0f, INVISIBLE,
  0xfeff, 0xfeff, INVISIBLE,
  0x2010, 0x2015, DASH,  0x2043, 0x2043, DASH,  0x2212, 0x2212, DASH,  0x2e3a, 0x2e3b, DASH,
  0x30fc, 0x30fc, DASH,  0xfe58, 0xfe58, DASH,  0xfe63, 0xfe63, DASH,
  0x2018, 0x201b, SINGLE_QUOTE,  0x2032, 0x2032, SINGLE_QUOTE,  0x2039, 0x203a, SINGLE_QUOTE,
  0x00ab, 0x00ab, DOUBLE_QUOTE,  0x00bb, 0x00bb, DOUBLE_QUOTE,  0x201c, 0x201f, DOUBLE_QUOTE,
  0x2033, 0x2033, DOUBLE_QUOTE,  0x300c, 0x300f, DOUBLE_QUOTE,
  // The bullets and commas of lists.
  0x00b7, 0x00b7, STAR,  0x2022, 0x2023, STAR,  0x25aa, 0x25aa, STAR,  0x25cf, 0x25cf, STAR,  0x25e6, 0x25e6, STAR,
  0x3001, 0x3001, COMMA,
  // The ligatures ff, fi, fl, ffi, ffl and st, with the first letter in the lowest byte.
  0xfb00, 0xfb00, 0x6666,  0xfb01, 0xfb01, 0x6966,  0xfb02, 0xfb02, 0x6c66,  0xfb03, 0xfb03, 0x696666,
  0xfb04, 0xfb04, 0x6c6666,  0xfb05, 0xfb06, 0x7473,
];

/** Cyrillic, Greek, the letters that the mathematical alphabets leave out, and the sign that editors put in `2x4`. */
const LOOK_ALIKES: string =
  '\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0423\u0425\u0405\u0406\u0408\u051a\u051c' +
  '\u0430\u0435\u043e\u0440\u0441\u0443\u0445\u0455\u0456\u0458\u04bb\u0501\u051b\u051d' +
  '\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a5\u03a7\u03bd\u03bf' +
  '\u2102\u210a\u210b\u210c\u210d\u210e\u2110\u2111\u2112\u2113\u2115\u2119\u211a\u211b\u211c\u211d' +
  '\u2124\u2128\u212a\u212c\u212d\u212f\u2130\u2131\u2133\u2134\u00d7';
const LOOKS_LIKE = 'ABEKMHOPCTYXSIJQWaeopcyxsijhdqwABEZHIKMNOPTYXvoCgHHHhIILlNPQRRRZZKBCeEFMox';

function foldWide(point: number): number {
  let ascii = select(within(point, 0xff01, 0xff5e), point - 0xfee0, FOREIGN);
  // The mathematical alphanumerics are 13 runs of A to Z and a to z, and 5 runs of the digits.
  const letter = (point + 52 - (0x1d400 % 52)) % 52;
  ascii = select(within(point, 0x1d400, 0x1d6a3), letter + select(within(letter, 0, 25), 0x41, 0x47), ascii);
  ascii = select(within(point, 0x1d7ce, 0x1d7ff), 0x30 + ((point + 10 - (0x1d7ce % 10)) % 10), ascii);
  for (let i = 0; i < RANGES.length; i += 3) {
    ascii = select(within(point, RANGES[i], RANGES[i + 1]), RANGES[i + 2], ascii);
  }
  for (let i = 0; i < LOOK_ALIKES.length; i++) {
    ascii = select(equalTo(point, LOOK_ALIKES.charCodeAt(i)), LOOKS_LIKE.charCodeAt(i), ascii);
  }
  return ascii;
}

/**
 * The ASCII that a code point stands for, or {@link INVISIBLE} or {@link FOREIGN}. ASCII stands for itself. A
 * ligature gives two or three letters, a byte each, with the first in the lowest byte.
 */
export function fold(point: number): number {
  return point < 0x80 ? point : foldWide(point);
}

/** Whether ASCII, or a result of {@link fold}, is white space or invisible. */
export function isBlank(code: number): boolean {
  const spacing = within(code, 0x09, RETURN) | equalTo(code, SPACE) | equalTo(code, CONTROL_Z);
  return (spacing | equalTo(code, INVISIBLE)) !== 0;
}

export function isLineEnd(code: number): boolean {
  return code === LINE_FEED || code === RETURN;
}

/** Whether ASCII, or a result of {@link fold}, is a quote or a backtick. */
export function isQuote(code: number): boolean {
  return code === DOUBLE_QUOTE || code === SINGLE_QUOTE || code === BACKTICK;
}

/** Whether a code point is a dash that word processors put for one hyphen or for several, so that their count is lost. */
export function isLongDash(point: number): boolean {
  return (within(point, 0x2013, 0x2015) | within(point, 0x2e3a, 0x2e3b) | equalTo(point, 0xfe58)) !== 0;
}
