// Every encoding in both directions, on prose in a script that it was made for and on short ASCII.

import { type AnyCase, KiB } from '../case.ts';
import type { Language } from '../prose.ts';
import { type Field, textCases } from '../text-cases.ts';

const ENCODINGS: readonly [Language, string][] = [
  ['chat', 'utf-8 utf-16le'],
  [
    'french',
    'utf-8 iso-8859-1 iso-8859-3 iso-8859-9 iso-8859-14 iso-8859-15 macintosh windows-1252 windows-1254 windows-1258',
  ],
  ['czech', 'iso-8859-2 iso-8859-4 iso-8859-10 iso-8859-13 iso-8859-16 windows-1250 windows-1257'],
  ['russian', 'utf-8 ibm866 iso-8859-5 koi8-r koi8-u windows-1251 x-mac-cyrillic'],
  ['greek', 'iso-8859-7 windows-1253'],
  ['hebrew', 'iso-8859-8 iso-8859-8-i windows-1255'],
  ['arabic', 'utf-8 iso-8859-6 windows-1256'],
  ['thai', 'utf-8 iso-8859-11 windows-874'],
  ['japanese', 'utf-8 utf-16be shift_jis euc-jp iso-2022-jp'],
  ['simplified', 'utf-8 gbk gb18030'],
  ['traditional', 'big5'],
  ['korean', 'utf-8 euc-kr'],
  ['english', 'x-user-defined'],
];

const ASCII_IN: readonly string[] = [
  'utf-8',
  'utf-16le',
  'iso-8859-1',
  'windows-1252',
  'shift_jis',
  'gb18030',
  'iso-2022-jp',
];

const PROSE: Field = { sizes: [32, KiB, 64 * KiB], iconvIsPeer: true };
const SHORT: Field = { sizes: [8, 32, 128, KiB], iconvIsPeer: true };

export const cases: AnyCase[] = [
  ...ENCODINGS.flatMap(([language, names]) =>
    names
      .split(' ')
      .flatMap((name) => textCases(name, language, name === 'utf-8' || name === 'shift_jis' ? 2 : 1, PROSE)),
  ),
  ...ASCII_IN.flatMap((name) => textCases(name, 'english', 1, SHORT)),
];
