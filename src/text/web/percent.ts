// "Percent-encode after encoding", from section 1.3 of the URL standard.

import { checkStringLength } from '../../core/allocate.ts';
import { checkFlag, checkString, invalidArgument } from '../../core/arguments.ts';
import { SCRATCH_SIZE } from '../../engine/window.ts';
import { newCursor, type Scheme } from '../convert/scheme.ts';
import { boundary } from '../convert/surrogates.ts';
import { wipe, workspace } from '../convert/workspace.ts';

/** How many units are encoded at a time. */
const PIECE = 4096;

const HEX = '0123456789ABCDEF';

function spell(
  parts: string[],
  bytes: Uint8Array,
  start: number,
  end: number,
  set: string,
  spaceAsPlus: boolean,
): void {
  for (let i = start; i < end; i++) {
    const byte = bytes[i];
    const character = String.fromCharCode(byte);
    if (byte === 0x20 && spaceAsPlus) parts.push('+');
    else if (byte < 0x20 || byte > 0x7e || set.includes(character))
      parts.push('%', HEX[byte >> 4], HEX[byte & 15]);
    else parts.push(character);
  }
}

/** A character that has no bytes becomes `&#n;`. A lone surrogate and ISO-2022-JP's controls count as U+FFFD. */
export function percentEncode(
  scheme: Scheme,
  input: string,
  set: string,
  spaceAsPlus: boolean | undefined,
): string {
  const text = checkString(input, 'input').replace(/[\ud800-\udfff]/gu, '\ufffd');
  if (/[^ -~]/.test(checkString(set, 'percentEncodeSet')))
    throw invalidArgument('percentEncodeSet must be printable ASCII');
  const plus = checkFlag(spaceAsPlus, 'spaceAsPlus');
  const { encode, finish } = scheme.encoding();
  const space = workspace(false);
  const cursor = newCursor();
  // Each `+=` keeps 32 bytes of heap, so the parts are joined in thousands.
  const parts: string[] = [];
  let result = '';
  while (cursor.read < text.length) {
    const end = boundary(text, cursor.read + PIECE);
    cursor.written = 0;
    try {
      encode(text, end, space.bytes, cursor);
      let reference = '';
      if (cursor.read < end) {
        const point = text.codePointAt(cursor.read) as number;
        reference = `%26%23${point < 0x80 ? 0xfffd : point}%3B`;
        cursor.read += point > 0xffff ? 2 : 1;
      }
      const before = cursor.written;
      if (cursor.read === text.length) finish?.(space.bytes, cursor);
      spell(parts, space.bytes, 0, before, set, plus);
      parts.push(reference);
      spell(parts, space.bytes, before, cursor.written, set, plus);
      wipe(space, cursor.written);
    } catch (error) {
      space.bytes.fill(0, 0, SCRATCH_SIZE);
      throw error;
    }
    if (parts.length < PIECE && cursor.read < text.length) continue;
    const piece = parts.splice(0).join('');
    checkStringLength(result.length + piece.length);
    result += piece;
  }
  return result;
}
