// The options of `with`, and the settings that they come to.

import { checkChoice, checkInteger, checkLimit } from '../core/arguments.ts';

/** Options that every codec takes. */
export interface LayoutOptions {
  /**
   * `'ignore'` skips spaces, tabs, form feeds and line ends anywhere in the text. The position of an error still
   * counts them. The default is `'reject'`.
   */
  whitespace?: 'reject' | 'ignore';
  /**
   * Breaks the output into lines of this many characters, with a line feed between them and none at the end. A codec
   * that wraps also ignores whitespace when it reads. The default is 0, for one line.
   */
  wrap?: number;
}

export interface CaseOptions {
  /**
   * `'upper'` and `'lower'` set the case to write and to read; a codec that read both cases still does. `'any'` reads
   * both, and does not change what is written.
   */
  case?: 'upper' | 'lower' | 'any';
}

export interface PaddingOptions {
  /**
   * `'required'` and `'none'` apply to both writing and reading. `'optional'` reads whole padding or none, and does
   * not change what is written.
   */
  padding?: 'required' | 'optional' | 'none';
}

export interface SpareBitsOptions {
  /**
   * `'ignore'` drops the bits after the last whole byte, whatever they are. An alphabet of 32 characters then reads
   * text of every length, as authenticator secrets need. Other alphabets still refuse a last character that adds to no
   * byte, as `atob` does. This gives the same bytes several spellings and hides text that was cut short, so leave it
   * off for tokens that are compared as text. The default is `'reject'`.
   */
  spareBits?: 'reject' | 'ignore';
}

export interface PrefixOptions<Prefix extends string> {
  /** A prefix to write before the digits. Text is then read with it or without it. The default is `''`, for none. */
  prefix?: Prefix | '';
}

export interface LimitOptions {
  /**
   * The most bytes to encode or decode, a checksum included, or `Infinity`. The time grows with the square of the
   * length, so the default is 4,096.
   */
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
