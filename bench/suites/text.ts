// The headline rows for text, against the strict peer. `text-sweep` has every encoding, against iconv-lite too.

import { type AnyCase, SIZES } from '../case.ts';
import { type Field, textCases } from '../text-cases.ts';

const STRICT: Field = { sizes: SIZES, iconvIsPeer: false };

export const cases: AnyCase[] = [
  ...textCases('utf-8', 'japanese', 2, STRICT),
  ...textCases('utf-8', 'russian', 2, STRICT),
  ...textCases('utf-8', 'english', 1, STRICT),
  ...textCases('shift_jis', 'japanese', 2, STRICT),
  ...textCases('windows-1252', 'french', 1, STRICT),
  ...textCases('utf-16le', 'japanese', 1, STRICT),
];
