import { checkInteger } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import type { Cell } from './cell.ts';
import { findCell, plainBytes } from './registry.ts';

function checkResizable(cell: Cell): void {
  const { name, length } = cell.checkLive().rules;
  if (length !== undefined) {
    throw new HardbytesError('invalid-length', `${name} always holds ${length} bytes: make another secret`);
  }
}

/** Shortens `cell`, and zeroes what is cut off. With an `operation`, the audit hook is asked first. */
export function truncate(cell: Cell, length: number, operation?: string): void {
  if (operation !== undefined && length !== cell.length) cell.report('write', operation);
  if (length === cell.checkLive().length) return;
  checkInteger(length, 'length', 0, cell.length);
  checkResizable(cell);
  cell.trust('write', (view) => {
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
        count = checkInteger(fill(tail), 'the count written', 0, room);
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

/** Copies a `Secret` or plain bytes to the end of `cell`. */
export function append(cell: Cell, source: unknown): void {
  const from = findCell(source);
  cell.checkLive().report('write', 'append');
  if (from === undefined) {
    const bytes = plainBytes(source, 'bytes');
    extend(cell, bytes.length, (tail) => copyInto(tail, bytes));
  } else if (from === cell) {
    const { length } = cell;
    extend(cell, length, (tail) => copyInto(tail, cell.block.open('write').subarray(0, length)));
  } else {
    from.report('read', 'append').checkFree('read');
    extend(cell, from.length, (tail) => from.trust('read', (bytes) => copyInto(tail, bytes)));
  }
}

function copyInto(out: Uint8Array, bytes: Uint8Array): number {
  out.set(bytes);
  return bytes.length;
}
