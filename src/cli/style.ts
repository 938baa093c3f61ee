// Text for a terminal: colour, escapes, tables and line breaks.

import type { Host } from './host.ts';

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;

export type Paint = (style: keyof typeof CODES, text: string) => string;

export const NO_PAINT: Paint = (_, text) => text;

/** Colour is for a terminal, and `NO_COLOR` (no-color.org) turns it off. */
export function paintFor(host: Host, fd: number): Paint {
  if (host.env.NO_COLOR || host.env.TERM === 'dumb' || host.columns(fd) === undefined) return NO_PAINT;
  return (style, text) => `\x1b[${CODES[style]}m${text}\x1b[0m`;
}

/** What can move a terminal's cursor or reorder a line: controls, line separators and direction marks. */
const CONTROL = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu;

function spell(character: string): string {
  const code = character.charCodeAt(0);
  return code < 0x100
    ? `\\x${code.toString(16).padStart(2, '0')}`
    : `\\u${code.toString(16).padStart(4, '0')}`;
}

/** `text` with every control character spelled out. */
export function escapeLine(text: string): string {
  return text.replace(CONTROL, spell);
}

/** As `escapeLine`, but tabs and line ends stay. */
export function escapeText(text: string): string {
  return text.replace(CONTROL, (found, at: number) =>
    found === '\n' || found === '\t' || (found === '\r' && text[at + 1] === '\n') ? found : spell(found),
  );
}

/** As `JSON.stringify`, which by itself leaves C1 controls and direction marks as they are. */
export function toJson(value: unknown): string {
  return JSON.stringify(value).replace(
    CONTROL,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Indented rows of a name and a value, with the values in line. */
export function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, value]) => `  ${name.padEnd(width)}  ${value}\n`).join('');
}

/** Breaks `text` between words, into lines that fit a usual terminal. */
export function paragraph(text: string): string {
  return text.replace(/(.{1,78})(?: +|$)/gm, '$1\n').replaceAll('\n\n', '\n');
}
