// Changes the length of a cell, within the rules of its kind.

import { checkInteger, invalidArgument } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { utf8 } from '../text/utf8.ts';
import type { Cell } from './cell.ts';
import { findCell, incomingBytes } from './registry.ts';

function checkResizable(cell: Cell): void {
  const { name, length } = cell.checkLive().rules;
  if (length !== undefined) {
    throw new HardbytesError('invalid-length', `${name} always holds ${length} bytes: make another secret`);
  }
}

function notText({ rules }: Cell, advice: string): HardbytesError {
  return new HardbytesError('invalid-character', `${rules.name} must hold text in UTF-8: ${advice}`);
}

/** Shortens `cell`, and zeroes what is cut off. With an `operation`, the audit hook is asked first. */
export function truncate(cell: Cell, length: number, operation?: string): void {
  if (operation !== undefined && length !== cell.length) cell.report('write', operation);
  if (length === cell.checkLive().length) return;
  checkInteger(length, 'length', 0, cell.length);
  checkResizable(cell);
  cell.trust('write', (view) => {
    // In UTF-8, a byte of the form 10xxxxxx continues a character.
    if (cell.rules.text && (view[length] & 0xc0) === 0x80)
      throw notText(cell, 'cut it between two characters');
    view.fill(0, length);
    cell.length = length;
  });
}

/** Lets `fill` write up to `room` bytes after the end, and keeps as many as it returns. A throw keeps none. */
export function extend(cell: Cell, room: number, fill: (view: Uint8Array) => number): number {
  checkResizable(cell);
  const start = cell.length;
  cell.reserve(start + room);
  let tail: Uint8Array | undefined;
  try {
    return cell.trust('write', () => {
      tail = cell.block.open('write').subarray(start, start + room);
      let count = 0;
      try {
        const written = checkInteger(fill(tail), 'the count written', 0, room);
        if (cell.rules.text && !utf8.isValid(tail.subarray(0, written))) {
          throw notText(cell, 'append whole characters');
        }
        count = written;
        cell.length = start + count;
        return count;
      } finally {
        tail.fill(0, count);
      }
    });
  } catch (error) {
    // Only closing can fail after the bytes were kept, and then the block is still open.
    if (cell.length > start && !cell.wiped) tail?.fill(0);
    cell.length = start;
    throw error;
  }
}

/** Copies a `Secret` or plain bytes to the end of `cell`. With `take`, it then wipes them. */
export function append(cell: Cell, source: unknown, take: boolean): void {
  const from = findCell(source);
  const { length } = cell.checkLive();
  if (take) {
    if (from === cell) throw invalidArgument('a secret cannot take itself: append it without take');
    from?.checkFree('write');
    // The source must be wiped once it is copied.
    checkStack(COLD_STACK);
  }
  cell.report('write', 'append');
  if (from === undefined) {
    const bytes = incomingBytes(source);
    extend(cell, bytes.length, (tail) => copyInto(tail, bytes));
    if (take) Uint8Array.prototype.fill.call(bytes, 0);
  } else if (from === cell) {
    extend(cell, length, (tail) => copyInto(tail, cell.block.open('write').subarray(0, length)));
  } else {
    from.report('read', 'append').checkFree('read');
    extend(cell, from.length, (tail) => from.trust('read', (bytes) => copyInto(tail, bytes)));
    try {
      if (take) from.wipe();
    } catch (error) {
      // A source that is gone all the same leaves the copy as the only one.
      if (from.wiped) return;
      truncate(cell, length);
      throw error;
    }
  }
}

function copyInto(out: Uint8Array, bytes: Uint8Array): number {
  out.set(bytes);
  return bytes.length;
}
