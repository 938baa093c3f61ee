import { allocate, checkStringLength } from '../core/allocate.ts';
import { checkFlag, checkOptions, checkRoom, checkString } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';

/** Options of a conversion between text and bytes. */
export interface TextOptions {
  /** Replace what cannot be converted instead of throwing. */
  readonly lossy?: boolean | undefined;
}

const LEADS: readonly number[] = [0, 0, 0xc0, 0xe0, 0xf0];

function isLossy(options: TextOptions | undefined): boolean {
  return checkFlag(checkOptions(options, ['lossy']).lossy, 'lossy');
}

function widthOf(point: number): number {
  return point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
}

function byteLength(text: string, options?: TextOptions): number {
  checkString(text, 'text');
  const lossy = isLossy(options);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const point = text.codePointAt(i) as number;
    if (point >> 11 === 0x1b && !lossy) {
      throw new HardbytesError(
        'invalid-character',
        'a lone surrogate: mend the text or pass { lossy: true }',
        i,
      );
    }
    length += widthOf(point);
    if (point > 0xffff) i++;
  }
  return length;
}

function toBytesInto(text: string, out: BytesLike, options?: TextOptions): number {
  const bytes = asBytes(out, 'out');
  checkRoom(bytes, byteLength(text, options));
  let at = 0;
  for (let i = 0; i < text.length; i++) {
    let point = text.codePointAt(i) as number;
    if (point >> 11 === 0x1b) point = 0xfffd;
    const width = widthOf(point);
    bytes[at++] = LEADS[width] | (point >> (6 * width - 6));
    for (let shift = 6 * width - 12; shift >= 0; shift -= 6) bytes[at++] = 0x80 | ((point >> shift) & 63);
    if (point > 0xffff) i++;
  }
  return at;
}

function toBytes(text: string, options?: TextOptions): Bytes {
  const bytes = allocate(byteLength(text, options));
  toBytesInto(text, bytes, options);
  return bytes;
}

/** The length of the sequence at `at`, or minus the length of its longest valid start. */
function sequenceAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return -1;
  const width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (!(bytes[at + 1] >= low && bytes[at + 1] <= high)) return -1;
  for (let i = 2; i < width; i++) if (bytes[at + i] >> 6 !== 2) return -i;
  return width;
}

function isValid(input: BytesLike): boolean {
  const bytes = asBytes(input, 'bytes');
  for (let at = 0; at < bytes.length; ) {
    const width = sequenceAt(bytes, at);
    if (width < 0) return false;
    at += width;
  }
  return true;
}

function fromBytes(input: BytesLike, options?: TextOptions): string {
  const bytes = asBytes(input, 'bytes');
  const lossy = isLossy(options);
  let text = '';
  for (let at = 0; at < bytes.length; ) {
    const width = sequenceAt(bytes, at);
    if (width < 0 && !lossy) {
      throw new HardbytesError(
        'invalid-character',
        'not valid utf-8: check the encoding or pass { lossy: true }',
        at,
      );
    }
    let point = width < 0 ? 0xfffd : bytes[at] ^ LEADS[width];
    for (let i = 1; i < width; i++) point = (point << 6) | (bytes[at + i] & 63);
    checkStringLength(text.length + 2);
    text += String.fromCodePoint(point);
    at += Math.abs(width);
  }
  return text;
}

/** Strict UTF-8. A BOM is kept as data. `toBytesInto` and `isValid` make no copy of their input. */
export const utf8 = /* @__PURE__ */ Object.freeze({ toBytes, toBytesInto, byteLength, fromBytes, isValid });
