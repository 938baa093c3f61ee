// The headline rows for text. `text-sweep` has every encoding.

import type { AnyCase } from '../case.ts';
import { textCases } from '../text-cases.ts';

export const cases: AnyCase[] = [
  ...textCases('utf-8', 'japanese', 2),
  ...textCases('utf-8', 'russian', 2),
  ...textCases('utf-8', 'english', 1),
  ...textCases('shift_jis', 'japanese', 2),
  ...textCases('windows-1252', 'french', 1),
  ...textCases('utf-16le', 'japanese', 1),
];
