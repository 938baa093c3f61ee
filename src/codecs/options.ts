import {
  checkChoice,
  checkFlag,
  checkInteger,
  checkLimit,
  checkString,
  invalidArgument,
} from '../core/arguments.ts';

/** Options that every codec takes. */
export interface LayoutOptions {
  /** `'ignore'` skips spaces, tabs and line ends wherever they stand. */
  whitespace?: 'reject' | 'ignore';
  /** Breaks the output into lines of this many characters, with no final line end, and reads as `'ignore'`. 0 is off. */
  wrap?: number;
  /** What `wrap` puts between lines. The default is `'\n'`. */
  lineEnding?: '\n' | '\r\n';
}

export interface CaseOptions {
  /** `'upper'` and `'lower'` set the case that is written, and read. `'any'` reads both from then on. */
  case?: 'upper' | 'lower' | 'any';
}

export interface PaddingOptions {
  /** `'required'` and `'none'` hold for writing and reading. `'optional'` reads both and writes as before. */
  padding?: 'required' | 'optional' | 'none';
}

export interface PrefixOptions {
  /** Written before the digits, such as `'0x'`. Text is read with it or without. */
  prefix?: string;
  /** Refuses text that lacks the prefix. */
  requirePrefix?: boolean;
}

export interface LimitOptions {
  /** The most bytes to encode or decode, since the time grows with their square. The default is 4,096. */
  limit?: number;
}

export interface AlphabetOptions {
  /** `'any'` reads both `+/` and `-_`, and writes as before. */
  alphabet?: 'own' | 'any';
}

export type AnyOptions = LayoutOptions &
  CaseOptions &
  PaddingOptions &
  PrefixOptions &
  LimitOptions &
  AlphabetOptions;

/** All the options of a codec so far, with what the lenient ones leave unchanged. */
export interface Settings extends Readonly<AnyOptions> {
  /** The last case and padding that were named outright: what is written. */
  readonly writtenCase?: 'upper' | 'lower';
  readonly writesPadding?: boolean;
  readonly anyCase?: boolean;
}

/** The settings of a codec that writes padding and requires it. */
export const PADDED: Settings = { padding: 'required', writesPadding: true };

function checkOption(name: string, value: unknown): Settings {
  switch (name) {
    case 'case': {
      const choice = checkChoice(value, name, ['upper', 'lower', 'any']);
      return choice === 'any' ? { anyCase: true } : { writtenCase: choice };
    }
    case 'padding': {
      const padding = checkChoice(value, name, ['required', 'optional', 'none']);
      return padding === 'optional' ? { padding } : { padding, writesPadding: padding === 'required' };
    }
    case 'prefix':
      if (/[^!-~]/.test(checkString(value, name))) throw invalidArgument('prefix must be printable ASCII');
      return { prefix: value as string };
    case 'requirePrefix':
      return { requirePrefix: checkFlag(value, name) };
    case 'whitespace':
      return { whitespace: checkChoice(value, name, ['reject', 'ignore']) };
    case 'wrap':
      return { wrap: checkInteger(value, name) };
    case 'lineEnding':
      if (value !== '\n' && value !== '\r\n') throw invalidArgument('lineEnding must be LF or CR LF');
      return { lineEnding: value };
    case 'limit':
      return { limit: checkLimit(value, 0) };
    default:
      return { alphabet: checkChoice(value, name, ['own', 'any']) };
  }
}

/** `settings` with `options`, whose names are known, checked and applied. */
export function applyOptions(settings: Settings, options: AnyOptions): Settings {
  const next = { ...settings };
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined) Object.assign(next, checkOption(name, value));
  }
  return next;
}

/** The spellings to read for `chars` and its `aliases`, with the one to write first. */
export function spellings({ writtenCase, anyCase }: Settings, chars: string, ...aliases: string[]): string[] {
  const all = [chars, ...aliases];
  const upper = all.map((text) => text.toUpperCase());
  const lower = all.map((text) => text.toLowerCase());
  const written = writtenCase === undefined ? all : { upper, lower }[writtenCase];
  return [...new Set(anyCase ? [...written, ...upper, ...lower] : written)];
}
