import type { Scheme } from '../convert/scheme.ts';
import { BIG5 } from './big5.ts';
import { EUC_JP } from './euc-jp.ts';
import { EUC_KR } from './euc-kr.ts';
import { GB18030, GBK } from './gb18030.ts';
import { ISO_2022_JP } from './iso-2022-jp.ts';
import { findLiteScheme } from './lite-schemes.ts';
import { SHIFT_JIS } from './shift-jis.ts';

const MULTI_BYTE: readonly Scheme[] = [SHIFT_JIS, GBK, GB18030, BIG5, EUC_JP, EUC_KR, ISO_2022_JP];

/** Any encoding of the web by its lower-case name, except `replacement`, which converts nothing. */
export function findScheme(name: string): Scheme | undefined {
  return MULTI_BYTE.find((scheme) => scheme.name === name) ?? findLiteScheme(name);
}
