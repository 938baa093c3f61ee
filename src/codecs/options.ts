// The options of `with`, and the settings that they come to.

import { checkChoice, checkInteger, checkLimit } from '../core/arguments.ts';

/** Options that every codec takes. */
export interface LayoutOptions {
  /** `'ignore'` skips spaces, tabs and line ends wherever they stand. */
  whitespace?: 'reject' | 'ignore';
  /** Breaks the output into lines of this many characters, with no final line feed, and reads as `'ignore'`. 0 is off. */
  wrap?: number;
}

export interface CaseOptions {
  /** `'upper'` and `'lower'` set the case that is written, and read. `'any'` reads both from then on. */
  case?: 'upper' | 'lower' | 'any';
}

export interface PaddingOptions {
  /** `'required'` and `'none'` hold for writing and reading. `'optional'` reads both and writes as before. */
  padding?: 'required' | 'optional' | 'none';
}

export interface SpareBitsOptions {
  /**
   * `'ignore'` drops the bits after the last whole byte, whatever they are. An alphabet of 32 characters then reads
   * text of every length, as authenticator secrets need. Writing stays the same.
   */
  spareBits?: 'reject' | 'ignore';
}

export interface PrefixOptions<Prefix extends string> {
  /** Written before the digits. Text is read with it or without. `''` is none. */
  prefix?: Prefix | '';
}

export interface LimitOptions {
  /** The most bytes to encode or decode, since the time grows with their square. The default is 4,096. */
  limit?: number;
}

/** What the options of a codec come to. */
export interface Settings {
  readonly ignoresWhitespace?: boolean;
  readonly wrap?: number;
  readonly writtenCase?: 'upper' | 'lower';
  readonly anyCase?: boolean;
  readonly padding?: 'required' | 'optional' | 'none';
  readonly writesPadding?: boolean;
  readonly ignoresSpareBits?: boolean;
  readonly prefix?: string;
  readonly limit?: number;
  readonly alphabet?: 'own' | 'either' | 'any';
}

/** For each option, a function that checks its value and gives the settings that it changes. */
export type Readers = Readonly<Record<string, (value: unknown, name: string) => Settings>>;

export const layoutOptions: Readers = {
  whitespace: (value, name) => ({
    ignoresWhitespace: checkChoice(value, name, ['reject', 'ignore']) === 'ignore',
  }),
  wrap: (value, name) => ({ wrap: checkInteger(value, name) }),
};

export const caseOption: Readers = {
  case(value: unknown, name: string): Settings {
    const choice = checkChoice(value, name, ['upper', 'lower', 'any']);
    return choice === 'any' ? { anyCase: true } : { writtenCase: choice };
  },
};

export function prefixOption(prefix: string): Readers {
  return { prefix: (value, name) => ({ prefix: checkChoice(value, name, [prefix, '']) }) };
}

export const paddingOption: Readers = {
  padding(value: unknown, name: string): Settings {
    const padding = checkChoice(value, name, ['required', 'optional', 'none']);
    return padding === 'optional' ? { padding } : { padding, writesPadding: padding === 'required' };
  },
};

export const spareBitsOption: Readers = {
  spareBits: (value, name) => ({
    ignoresSpareBits: checkChoice(value, name, ['reject', 'ignore']) === 'ignore',
  }),
};

export const limitOption: Readers = { limit: (value) => ({ limit: checkLimit(value, 0) }) };

/** The settings of a codec that writes padding and requires it. */
export const PADDED: Settings = { padding: 'required', writesPadding: true };
