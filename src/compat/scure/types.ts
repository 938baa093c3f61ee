// The types that `@scure/base` 2 exports, which its dependents name in their own declarations.

/** A two-way mapping between `From` and `To`. */
export interface Coder<From, To> {
  /** Maps forward. */
  encode(from: From): To;
  /** Undoes `encode`. */
  decode(to: To): From;
}

/** A two-way mapping between bytes and a string. */
export interface BytesCoder extends Coder<Uint8Array, string> {
  /** Writes bytes as a string. */
  encode: (data: Uint8Array) => string;
  /** Reads a string into new bytes, or throws. */
  decode: (text: string) => Uint8Array;
}

/** A prefix in lower case, and the 5-bit words between it and the checksum. */
export interface Bech32Decoded<Prefix extends string = string> {
  /** The human-readable part, in lower case. */
  prefix: Prefix;
  /** The data, as numbers from 0 to 31. */
  words: number[];
}

/** A prefix, its words, and the bytes that they spell. */
export interface Bech32DecodedWithArray<Prefix extends string = string> extends Bech32Decoded<Prefix> {
  /** The words, regrouped into bytes. */
  bytes: Uint8Array;
}

// biome-ignore lint/suspicious/noConfusingVoidType: code that was written for the original's types returns `void`.
type OrNothing<T> = T | void;

/** Bech32 on arrays of words. A `limit` counts the characters of the whole string, and `false` lifts it. */
export interface Bech32 {
  /** Writes lower case, whatever the case of `prefix`. `limit` is 90 by default. */
  encode<Prefix extends string>(
    prefix: Prefix,
    words: number[] | Uint8Array,
    limit?: number | false,
  ): `${Lowercase<Prefix>}1${string}`;
  /** Verifies the checksum and returns the prefix and words. `limit` is 90 by default. */
  decode<Prefix extends string>(text: `${Prefix}1${string}`, limit?: number | false): Bech32Decoded<Prefix>;
  /** The same, for a string whose prefix the compiler does not know. */
  decode(text: string, limit?: number | false): Bech32Decoded;
  /** As `decode`, but gives `undefined` where that throws. */
  decodeUnsafe(text: string, limit?: number | false): OrNothing<Bech32Decoded>;
  /** As `encode`, from bytes. It writes at most 90 characters. */
  encodeFromBytes(prefix: string, bytes: Uint8Array): string;
  /** As `decode`, and also gives the bytes. It has no `limit` by default, as in version 2.0. */
  decodeToBytes(text: string, limit?: number | false): Bech32DecodedWithArray;
  /** Regroups bytes into 5-bit words, and fills the last with zeros. */
  toWords(bytes: Uint8Array): number[];
  /** Undoes `toWords`. Throws if what is left over is not such padding. */
  fromWords(words: number[]): Uint8Array;
  /** As `fromWords`, but gives `undefined` where that throws. */
  fromWordsUnsafe(words: number[]): OrNothing<Uint8Array>;
}

/** The coders that `bytesToString` and `stringToBytes` know by name. */
export type SomeCoders = Record<
  'utf8' | 'hex' | 'base16' | 'base32' | 'base64' | 'base64url' | 'base58' | 'base58xmr',
  BytesCoder
>;

type TypedArrayClass =
  | typeof BigInt64Array
  | typeof BigUint64Array
  | typeof Float32Array
  | typeof Float64Array
  | typeof Int8Array
  | typeof Int16Array
  | typeof Int32Array
  | typeof Uint8Array
  | typeof Uint8ClampedArray
  | typeof Uint16Array
  | typeof Uint32Array;

/** The class of the typed array `T`, or `never`. */
type ClassOf<T, Class = TypedArrayClass> = Class extends { prototype: infer Instance }
  ? T extends Instance
    ? Class
    : never
  : never;

/** The typed array `T` over any kind of buffer, or `never` if it is no typed array. */
export type TypedArg<T> = ClassOf<T>['prototype'];

/** The typed array `T` over an `ArrayBuffer`, or `never` if it is no typed array. */
export type TypedRet<T> = ReturnType<ClassOf<T>['of']>;

/** `T` with each typed array in it as `TypedArg`. What a function takes goes the other way. */
type Widened<T> = T extends ArrayBufferView
  ? TypedArg<T>
  : T extends (...args: infer Args) => infer Result
    ? ((...args: { [K in keyof Args]: TRet<Args[K]> }) => TArg<Result>) & Pick<T, keyof T>
    : T extends Promise<infer Value>
      ? Promise<TArg<Value>>
      : { [K in keyof T]: TArg<T[K]> };

/** `T` with each typed array in it as `TypedRet`. What a function takes goes the other way. */
type Narrowed<T> = T extends DataView
  ? T
  : T extends ArrayBufferView
    ? TypedRet<T>
    : T extends (...args: infer Args) => infer Result
      ? (...args: { [K in keyof Args]: TArg<Args[K]> }) => TRet<Result>
      : T extends Promise<infer Value>
        ? Promise<TRet<Value>>
        : { [K in keyof T]: TRet<T[K]> };

/** `T` as an argument: its typed arrays may lie over any kind of buffer. */
export type TArg<T> = T | Widened<T>;

/** `T` as a result: its typed arrays lie over an `ArrayBuffer`. */
export type TRet<T> = T extends unknown ? T & Narrowed<T> : never;
