// A string above its repair, with marks below, character under character.

import type { Repair } from '../../bech32/repair/suggest.ts';
import { escapeLine, type Paint } from '../style.ts';

export interface Canvas {
  readonly paint: Paint;
  readonly columns: number;
}

interface Cell {
  readonly typed: string;
  readonly mended: string;
  readonly marked: boolean;
}

const LABELS = ['  input       ', '  suggestion  ', '              '];
const MIN_WIDTH = 20;

function widthOf({ typed }: Cell): number {
  return escapeLine(typed).length;
}

/** Cuts `cells` into rows of at most `width` columns, after a group where there is one. */
function rowsOf(cells: readonly Cell[], width: number): Cell[][] {
  const rows: Cell[][] = [];
  for (let start = 0; start < cells.length; ) {
    let end = start;
    for (let used = 0; end < cells.length && used + widthOf(cells[end]) <= width; )
      used += widthOf(cells[end++]);
    const gap = cells.slice(start, end).findLastIndex(({ typed, mended }) => typed === ' ' && mended === ' ');
    if (end < cells.length && gap > 0) end = start + gap + 1;
    rows.push(cells.slice(start, end));
    start = end;
  }
  return rows;
}

function draw({ paint, columns }: Canvas, cells: readonly Cell[], withRepair: boolean): string {
  const width = Math.max(MIN_WIDTH, columns - LABELS[0].length - 1);
  const rows = rowsOf(cells, width).map((row) => {
    const line = (label: string, colour: 'red' | 'green' | 'bold', pick: (cell: Cell) => string): string => {
      const texts = row.map((cell) => {
        const text = pick(cell).padEnd(widthOf(cell));
        return cell.marked ? paint(colour, text) : text;
      });
      return `${(label + texts.join('')).trimEnd()}\n`;
    };
    const typed = line(LABELS[0], 'red', (cell) => escapeLine(cell.typed));
    const mended = withRepair ? line(LABELS[1], 'green', (cell) => cell.mended) : '';
    return typed + mended + line(LABELS[2], 'bold', (cell) => (cell.marked ? '^' : ''));
  });
  return rows.join('');
}

export function drawMarks(canvas: Canvas, input: string, positions: readonly number[]): string {
  const cells = Array.from(input, (typed, at) => ({ typed, mended: typed, marked: positions.includes(at) }));
  return draw(canvas, cells, false);
}

/** The repair is laid out in the groups of `input`, with a gap where either lacks a character. */
export function drawRepair(canvas: Canvas, input: string, { text, edits }: Repair): string {
  const cells: Cell[] = [];
  let next = 0;
  for (let at = 0; at <= input.length; at++) {
    const kinds = edits.filter(({ position }) => position === at).map(({ kind }) => kind);
    const typed = input[at];
    if (kinds.includes('insert')) cells.push({ typed: ' ', mended: text[next++], marked: true });
    if (typed === undefined) break;
    // A prefix may hold dashes, which are put back without an edit.
    if (text[next] === '-' && typed !== '-') cells.push({ typed: ' ', mended: text[next++], marked: false });
    if (kinds.includes('delete')) cells.push({ typed, mended: ' ', marked: true });
    else if (typed === ' ' || (typed === '-' && text[next] !== '-'))
      cells.push({ typed, mended: typed, marked: false });
    else cells.push({ typed, mended: text[next++], marked: kinds.includes('replace') });
  }
  return draw(canvas, cells, true);
}
