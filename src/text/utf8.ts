import { MAX_STRING_LENGTH } from '../core/allocate.ts';
import { type BytesLike, isUint8Array } from '../core/bytes.ts';
import type { Route } from '../engine/route.ts';
import { makeCharset } from './convert/charset.ts';
import { nativeRoute, nativesAreFast, tryDecode } from './convert/natives.ts';
import type { Charset, TextOptions } from './types.ts';
import { UTF8 } from './unicode/utf8.ts';
import { strictDecoder, suitsNative } from './unicode/utf8-native.ts';
import { isValidUtf8 } from './unicode/utf8-valid.ts';

export type { TextOptions };

/** Gives the empty string for input that it leaves to the general path. */
const direct: Route<((bytes: Uint8Array) => string) | false> = /* @__PURE__ */ nativeRoute(() => {
  const decoder = strictDecoder();
  const fast = nativesAreFast();
  return (
    decoder && {
      form: (bytes) => (suitsNative(bytes, fast) ? tryDecode(decoder, bytes) : ''),
      from: 1,
      below: MAX_STRING_LENGTH,
    }
  );
});

function makeUtf8(): Charset {
  const general = makeCharset(UTF8, isValidUtf8);
  return Object.freeze({
    ...general,
    // Where the engine decodes, the path that all charsets share would add a third to a short call.
    fromBytes(bytes: BytesLike, options?: TextOptions): string {
      const read = options === undefined && isUint8Array(bytes) && direct.pick(bytes.length);
      const text = read ? read(bytes) : '';
      return text || general.fromBytes(bytes, options);
    },
  });
}

/** UTF-8. The time of its `isValid` depends on the length alone. */
export const utf8: Charset = /* @__PURE__ */ makeUtf8();
