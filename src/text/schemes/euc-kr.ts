// EUC-KR, as section 13.1 of the Encoding standard defines it.

import { once } from '../../core/once.ts';
import type { Scheme } from '../convert/scheme.ts';
import { EUC_KR as PACKED } from '../generated/multi-byte.ts';
import { badPair, decodeTable, doubleByteDecoding, doubleByteEncoding, encodeTable } from './double-byte.ts';
import { unpackCoreFirst } from './unpack.ts';

function pairOf(pointer: number): number {
  return ((0x81 + pointer / 190) << 8) | (0x41 + (pointer % 190));
}

export const EUC_KR: Scheme = {
  name: 'euc-kr',
  decoding: /* @__PURE__ */ once(() =>
    doubleByteDecoding(decodeTable(unpackCoreFirst(PACKED), pairOf), badPair),
  ),
  encoding: /* @__PURE__ */ once(() => doubleByteEncoding(encodeTable(unpackCoreFirst(PACKED), pairOf))),
};
