// Every encoding of the web, by name. Importing this file brings in the multi-byte tables.

import { once } from '../../core/once.ts';
import type { Scheme } from '../convert/scheme.ts';
import { BIG5 } from './big5.ts';
import { EUC_JP } from './euc-jp.ts';
import { EUC_KR } from './euc-kr.ts';
import { GB18030, GBK } from './gb18030.ts';
import { ISO_2022_JP } from './iso-2022-jp.ts';
import { findLiteScheme } from './lite.ts';
import { SHIFT_JIS } from './shift-jis.ts';
import { UTF8 } from './utf8.ts';
import { UTF16BE, UTF16LE } from './utf16.ts';

/** Those that the lite entry point lacks, or has without a kernel. As there, a UTF-16 page sends UTF-8. */
const schemes = /* @__PURE__ */ once(() => [
  ...[SHIFT_JIS, GBK, GB18030, BIG5, EUC_JP, EUC_KR, ISO_2022_JP],
  ...[UTF16LE, UTF16BE].map((scheme) => ({ ...scheme, encoding: UTF8.encoding })),
]);

/** Any encoding of the web by its lower-case name, except `replacement`, which converts nothing. */
export function findScheme(name: string): Scheme | undefined {
  return schemes().find((scheme) => scheme.name === name) ?? findLiteScheme(name);
}
