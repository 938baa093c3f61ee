import { MAX_ON_HEAP } from '../core/allocate.ts';
import { type BytesLike, isUint8Array } from '../core/bytes.ts';
import type { Route } from '../engine/route.ts';
import { makeCharset } from './convert/charset.ts';
import { nativeRoute, tryDecode } from './convert/natives.ts';
import type { Charset, TextOptions } from './types.ts';
import { UTF8 } from './unicode/utf8.ts';
import { looksAscii, strictDecoder } from './unicode/utf8-native.ts';
import { isValidUtf8 } from './unicode/utf8-valid.ts';

export type { TextOptions };

const shortDecoder: Route<TextDecoder | false> = /* @__PURE__ */ nativeRoute(() => {
  const form = strictDecoder();
  return form && { form, from: 1, below: MAX_ON_HEAP + 1 };
});

function makeUtf8(): Charset {
  const general = makeCharset(UTF8, isValidUtf8);
  return Object.freeze({
    ...general,
    // Short ASCII is the commonest call, and the path that all charsets share would add a third to its time.
    fromBytes(bytes: BytesLike, options?: TextOptions): string {
      const decoder = options === undefined && isUint8Array(bytes) && shortDecoder.pick(bytes.length);
      return (decoder && looksAscii(bytes) && tryDecode(decoder, bytes)) || general.fromBytes(bytes, options);
    },
  });
}

/** UTF-8. The time of its `isValid` depends on the length alone. */
export const utf8: Charset = /* @__PURE__ */ makeUtf8();
