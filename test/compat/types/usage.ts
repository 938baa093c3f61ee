import type * as theirs from '@scure/base';
import * as ours from 'hardbytes/compat/scure';
import type * as older from '../../../node_modules/nostr-tools/node_modules/@scure/base/index.js';

export const as24: Omit<typeof theirs, '__TESTS'> = ours;
export const as20: Omit<typeof older, 'utils'> = ours;
export const utils: Omit<typeof older.utils, 'chain'> = ours.utils;

// What was written for their types fits ours.
declare const given: [theirs.BytesCoder, theirs.Bech32, theirs.Bech32DecodedWithArray<'a'>, older.SomeCoders];
export const taken: [ours.BytesCoder, ours.Bech32, ours.Bech32DecodedWithArray<'a'>, ours.SomeCoders] = given;

const { alphabet, chain, checksum, join, radix2 } = ours.utils;
export const words: ours.Coder<Uint8Array, string[]> = chain(
  checksum(1, (data) => data),
  radix2(11, true),
  alphabet(['a']),
);
export const text: string = chain(radix2(1), alphabet('01'), join()).encode(new Uint8Array(1));
// @ts-expect-error: digits are not letters
chain(radix2(1), join());

export const npub: `npub1${string}` = ours.bech32.encode('npub', [0]);
export const prefix: 'npub' = ours.bech32.decode(npub).prefix;

type Same<A, B> = [A, B] extends [B, A] ? true : false;
type Sample = {
  key: Uint8Array;
  list: Uint32Array[];
  pair: [string, Uint8Array];
  later: Promise<Uint8Array>;
};
declare const hash: ours.TRet<(data: Uint8Array) => Uint8Array>;
export const theirHash: theirs.TRet<(data: Uint8Array) => Uint8Array> = hash;
export const same: [
  Same<ours.TypedArg<Uint8Array<ArrayBuffer>>, theirs.TypedArg<Uint8Array<ArrayBuffer>>>,
  Same<ours.TypedRet<Int16Array>, theirs.TypedRet<Int16Array>>,
  Same<ours.TypedRet<string>, never>,
  Same<ours.TArg<Uint8Array<ArrayBuffer> | string>, theirs.TArg<Uint8Array<ArrayBuffer> | string>>,
  Same<ours.TRet<Uint8Array | undefined>, theirs.TRet<Uint8Array | undefined>>,
  Same<ours.TRet<Sample>['key'], theirs.TRet<Sample>['key']>,
  Same<ours.TArg<Sample>, theirs.TArg<Sample>>,
] = [true, true, true, true, true, true, true];
