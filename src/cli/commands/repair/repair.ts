// `hardbytes repair`: draws each string above its repair, with marks under the changes, or writes the repairs alone.

import { checkExpectedPrefix } from '../../../bech32/common/prefix.ts';
import type { Repair } from '../../../bech32/repair/suggest.ts';
import { invalidArgument } from '../../../core/arguments.ts';
import { attempt } from '../../../core/attempt.ts';
import { HardbytesError } from '../../../core/errors.ts';
import { readAscii } from '../../../engine/strings.ts';
import { BAD_DATA } from '../../failure.ts';
import { USUAL_COLUMNS } from '../../host.ts';
import { CARD, type Copy, findCopies, findStrays, looksCopied, overlaps, SHARE } from '../../io/copies.ts';
import { VARIABLE_OPTION } from '../../io/input.ts';
import { type Line, linesOf, readPage, tooManyStrings } from '../../io/page.ts';
import type { Command, Session } from '../../session.ts';
import { counted, escapeLine, type Paint } from '../../style.ts';
import { type Diagnosis, diagnose } from './diagnose.ts';

export interface Canvas {
  readonly paint: Paint;
  readonly columns: number;
}

interface Cell {
  readonly typed: string;
  readonly corrected: string;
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
    const gap = cells
      .slice(start, end)
      .findLastIndex(({ typed, corrected }) => typed === ' ' && corrected === ' ');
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
    const corrected = withRepair ? line(LABELS[1], 'green', (cell) => cell.corrected) : '';
    return typed + corrected + line(LABELS[2], 'bold', (cell) => (cell.marked ? '^' : ''));
  });
  return rows.join('');
}

function drawMarks(canvas: Canvas, input: string, positions: readonly number[]): string {
  const cells = Array.from(input, (typed, at) => ({
    typed,
    corrected: typed,
    marked: positions.includes(at),
  }));
  return draw(canvas, cells, false);
}

/** The repair is laid out in the groups of `input`, with a gap where either lacks a character. */
function drawRepair(canvas: Canvas, input: string, { text, edits }: Repair): string {
  const cells: Cell[] = [];
  let next = 0;
  for (let at = 0; at <= input.length; at++) {
    const kinds = edits.filter(({ position }) => position === at).map(({ kind }) => kind);
    const typed = input[at];
    if (kinds.includes('insert')) cells.push({ typed: ' ', corrected: text[next++], marked: true });
    if (typed === undefined) break;
    // A prefix may hold dashes, which are put back without an edit.
    if (text[next] === '-' && typed !== '-')
      cells.push({ typed: ' ', corrected: text[next++], marked: false });
    if (kinds.includes('delete')) cells.push({ typed, corrected: ' ', marked: true });
    else if (typed === ' ' || (typed === '-' && text[next] !== '-'))
      cells.push({ typed, corrected: typed, marked: false });
    else cells.push({ typed, corrected: text[next++], marked: kinds.includes('replace') });
  }
  return draw(canvas, cells, true);
}

const MOST_SHOWN = 3;
/** A whole backup or card. The search of a hopeless string is slow, so a wrong file is refused at once. */
const MOST_STRINGS = 32;
/** Just under the length of an address. */
const SHORTEST_STRAY = 40;
const NONE_UNSPENT = 'the repair used up the whole checksum, so nothing has tested it';
const CONFIRM = 'Confirm it by other means, such as a known address or fingerprint.';

function describe({ paint, output }: Session, diagnosis: Diagnosis): string {
  const { input, format, valid, address, positions, suggestions } = diagnosis;
  const canvas = { paint, columns: output.columns ?? 2 * USUAL_COLUMNS };
  if (valid) return `${paint('green', 'Valid')} ${format}: there is nothing to repair.\n`;
  if (address) {
    const where =
      positions.length > 0 ? 'The marks show the likely errors.' : 'The errors cannot be located.';
    const advice = 'Ask for the address again: a guess could lose money, so none is made.';
    return `${paint('red', 'Damaged')} ${format}. ${where}\n${drawMarks(canvas, input, positions)}${advice}\n`;
  }
  if (suggestions.length === 0) {
    return `${paint('red', 'No repair was found.')} Check that no group was skipped, and type ? for each character that is missing or unreadable.\n`;
  }
  const [best] = suggestions;
  const shown = suggestions.slice(0, best.certain ? 1 : MOST_SHOWN);
  const rivals =
    suggestions.length > 1
      ? `${suggestions.length} strings fit, the likeliest first`
      : 'it passes the checksum, but is a guess';
  const changes =
    best.edits.length > 0
      ? `${counted(best.edits.length, 'change')}, within what the checksum can correct`
      : 'only the dashes or the case were wrong';
  const verdict = best.certain
    ? `${paint('green', 'Certain:')} ${changes}.`
    : `${paint('yellow', 'Not certain:')} ${rivals}. Compare with the original.`;
  const unspent =
    best.unspent > 0
      ? `${counted(best.unspent, 'checksum character')} left to confirm the repair.`
      : `${paint('yellow', 'Unchecked:')} ${NONE_UNSPENT}.\n${CONFIRM}`;
  return `${paint('bold', `Damaged ${format}`)}\n${shown.map((repair) => drawRepair(canvas, input, repair)).join('\n')}${verdict}\n${unspent}\n`;
}

function isSettled({ valid, suggestions }: Diagnosis): boolean {
  return valid || suggestions.length > 0;
}

/** Lines beside `copies` that are strings and not labels, such as a share that has lost its prefix. */
function strays(session: Session, page: Uint8Array, copies: readonly Copy[]): Line[] {
  const isApart = ({ typed }: Line, others: readonly Line[]): boolean =>
    others.every((other) => !overlaps(other.typed, typed));
  const lines = linesOf(page).filter(
    (line) => line.typed.length >= SHORTEST_STRAY && looksCopied(line.typed) && isApart(line, copies),
  );
  return [...lines, ...findStrays(session, page, copies).filter((stray) => isApart(stray, lines))];
}

function diagnosePage(session: Session, page: Uint8Array): (Diagnosis & { line: number })[] {
  const copies = [SHARE, CARD].flatMap((kind) => findCopies(session, page, kind));
  const lines =
    copies.length > 0
      ? [...copies, ...strays(session, page, copies)].sort((a, b) => a.line - b.line)
      : linesOf(page);
  if (lines.length === 0) throw new HardbytesError('invalid-length', 'the input is empty: it needs a string');
  if (lines.length > MOST_STRINGS) throw tooManyStrings(MOST_STRINGS);
  const prefix = checkExpectedPrefix(session.args.text('prefix'));
  const texts = lines.map(({ typed }) => readAscii(typed, 0, typed.length).replace(/\s+/g, ' ').trim());
  const results = texts.map((text, at) => ({ line: lines[at].line, ...diagnose(text, prefix) }));
  if (copies.length > 0 || lines.length === 1 || results.some(isSettled)) return results;
  // No line makes sense alone, so they may be one string that was wrapped.
  const joined = attempt(() => diagnose(texts.join(' '), prefix));
  return joined.ok && isSettled(joined.value) ? [{ line: lines[0].line, ...joined.value }] : results;
}

/** The string to pass on. Throws unless it is valid, certain, or a guess that `--guess` asked for. */
function settledString(
  session: Session,
  { line, text, address, suggestions }: Diagnosis & { line: number },
): string {
  if (text !== null) return text;
  const [best] = suggestions;
  const refusal = (cause: string): HardbytesError =>
    new HardbytesError('invalid-checksum', `line ${line}: ${cause}`);
  if (address) throw refusal('an address is never repaired: ask for it again');
  if (best === undefined)
    throw refusal('no repair was found: type ? for each character that you cannot read');
  if (!best.certain) {
    if (!session.args.has('guess')) {
      throw refusal(
        'the repair is not certain: look at it without --strings, or pass --guess to take the likeliest',
      );
    }
    const rivals = suggestions.length > 1 ? `the likeliest of ${suggestions.length} strings` : 'a guess';
    session.warn('uncertain-repair', `line ${line}: the repair is ${rivals}. ${CONFIRM}`);
  }
  session.note(`Line ${line}: repaired, with ${counted(best.edits.length, 'change')}.`);
  return best.text;
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Finds the typos in a codex32 share, an mk1 string or a bech32 key. It prints a suggestion under the input, ' +
    'marks what changed, and says whether the repair is certain. In an address it marks the errors and suggests ' +
    'nothing. Type ? for a character that you cannot read. The output shows the string, even if it is secret.',
  options: {
    prefix: { short: 'p', value: 'TEXT', help: 'the prefix that a bech32 string should have' },
    ...VARIABLE_OPTION,
    strings: { short: 's', help: 'write only the repaired strings, if all are certain' },
    guess: { help: 'let --strings write the likeliest repair, with a warning' },
  },
  examples: [
    'hardbytes repair',
    'hardbytes repair --strings shares.txt | hardbytes combine',
    'hardbytes repair --prefix nsec key.txt',
  ],
  holdsKeys: () => true,
  async run(session: Session): Promise<number> {
    const { args, output } = session;
    if (args.has('guess') && !args.has('strings')) throw invalidArgument('--guess needs --strings');
    const page = await readPage(session, args.operands[0], 'String to repair');
    const results = diagnosePage(session, page);
    // The usual report says this itself.
    for (const { line, suggestions } of args.has('strings') || session.json ? results : []) {
      if (suggestions[0]?.unspent === 0)
        session.warn('unchecked-repair', `line ${line}: ${NONE_UNSPENT}. ${CONFIRM}`);
    }
    if (args.has('strings')) {
      const strings = results.map((result) => settledString(session, result));
      if (session.json) output.writeJson({ strings });
      else output.write(`${strings.join('\n')}\n`);
    } else if (session.json) {
      output.writeJson({ results });
    } else {
      const label = (line: number): string => (results.length > 1 ? `Line ${line}: ` : '');
      output.write(results.map((result) => label(result.line) + describe(session, result)).join('\n'));
    }
    return results.every(isSettled) ? 0 : BAD_DATA;
  },
};
