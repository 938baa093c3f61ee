import { invalidArgument } from './arguments.ts';
import type { Bytes, BytesLike } from './bytes.ts';

/** Encoded text: a string, or its ASCII bytes. */
export type EncodedText = string | BytesLike;

/** A two-way mapping between bytes and ASCII text. Its methods need no `this`, as in `list.map(hex.encode)`. */
export interface Codec<Options extends object = never> {
  /** Writes `bytes` as a string. Throws `too-long` past a limit. */
  encode(bytes: BytesLike): string;
  /** Reads `text` into a new array. Throws with the code and position of the first error. */
  decode(text: EncodedText): Bytes;
  /** As `decode`, but bad text gives `undefined`. An argument of the wrong type still throws. */
  tryDecode(text: EncodedText): Bytes | undefined;
  /**
   * Writes ASCII to the start of `out` and returns the count. Makes no string and wipes its scratch.
   * Throws `output-too-small`. `out` may overlap `bytes`.
   */
  encodeInto(bytes: BytesLike, out: BytesLike): number;
  /**
   * Writes bytes to the start of `out` and returns the count. Makes no string and wipes its scratch; a failure
   * leaves no decoded byte in `out`. Throws as `decode` does, or `output-too-small`. `out` may overlap `text`.
   */
  decodeInto(text: EncodedText, out: BytesLike): number;
  /** A length of `out` that is always enough to encode `byteCount` bytes. */
  maxEncodedLength(byteCount: number): number;
  /** A length of `out` that is always enough to decode `charCount` characters. */
  maxDecodedLength(charCount: number): number;
  /** A new codec with these options changed and the others kept. */
  with(options: Options): Codec<Options>;
}

const METHODS: readonly (keyof Codec)[] = [
  'encodeInto',
  'decodeInto',
  'maxEncodedLength',
  'maxDecodedLength',
];

/** Returns `value` if it has the bytes-to-bytes methods of a codec. Throws `invalid-argument`. */
export function checkCodec(value: unknown, name = 'codec'): Codec {
  const codec = value as Partial<Codec> | null | undefined;
  if (METHODS.every((method) => typeof codec?.[method] === 'function')) return codec as Codec;
  throw invalidArgument(`${name} must be a codec, such as hex, base64 or bech32.codec(prefix)`);
}

const own: WeakSet<object> = /* @__PURE__ */ new WeakSet();

/** Freezes a codec or a step of the library's, and marks it as trusted. It must show its arguments to no caller's function. */
export function markOwn<Own extends object>(codec: Own): Own {
  own.add(Object.freeze(codec));
  return codec;
}

/** Whether `codec` may be given scratch and the bytes of a secret. Any other gets views that are revoked afterwards. */
export function isOwn(codec: object): boolean {
  return own.has(codec);
}
