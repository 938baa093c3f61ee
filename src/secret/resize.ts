import { checkInteger } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import type { Cell } from './cell.ts';
import { findCell, readSource } from './registry.ts';

function checkResizable(cell: Cell): void {
  const { name, length } = cell.checkLive().rules;
  if (length !== undefined) {
    throw new HardbytesError('invalid-length', `${name} always holds ${length} bytes: make another secret`);
  }
}

/** Shortens `cell`, and zeroes what is cut off. */
export function truncate(cell: Cell, length: number): void {
  if (length === cell.checkLive().length) return;
  checkInteger(length, 'length', 0, cell.length);
  checkResizable(cell);
  cell.trust('write', (view) => view.fill(0, length));
  cell.length = length;
}

/** Lets `fill` write up to `room` bytes after the end, and keeps as many as it returns. A throw keeps none. */
export function extend(cell: Cell, room: number, fill: (view: Uint8Array) => number): number {
  checkResizable(cell);
  cell.reserve(cell.length + room);
  const tail = cell.enter('write').subarray(cell.length, cell.length + room);
  let count = 0;
  try {
    count = checkInteger(fill(tail), 'the count written', 0, room);
    cell.checkLive().length += count;
    return count;
  } finally {
    tail.fill(0, count);
    cell.leave();
  }
}

/** Copies a `Secret` or plain bytes to the end of `cell`. */
export function append(cell: Cell, source: unknown): void {
  if (findCell(source) === cell) {
    const { length } = cell.report('write', 'append');
    extend(cell, length, (tail) => copyInto(tail, cell.block.open('write').subarray(0, length)));
    return;
  }
  cell.checkLive();
  readSource(source, 'bytes', 'append', (bytes) =>
    extend(cell, bytes.length, (tail) => copyInto(tail, bytes)),
  );
}

function copyInto(out: Uint8Array, bytes: Uint8Array): number {
  out.set(bytes);
  return bytes.length;
}
