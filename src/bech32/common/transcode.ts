// Whole texts to and from their data, through the fastest transcoder that can take each.

import { checkStringLength } from '../../core/allocate.ts';
import { Route } from '../../engine/route.ts';
import { loadKernelTranscoder, MAX_KERNEL_TEXT } from '../transcoders/kernel.ts';
import { portableTranscoder, type Take, type Transcoder } from '../transcoders/portable.ts';
import { tableTranscoder } from '../transcoders/tables.ts';
import { BECH32, BECH32M, type Checksum } from './checksum.ts';
import type { Framing, Text } from './read.ts';
import { asGroups, countOf, type Symbols, symbolCount } from './symbols.ts';
import { type Layout, textLength } from './write.ts';

const transcoders: Route<Transcoder> = /* @__PURE__ */ new Route({
  portable: portableTranscoder,
  fallback: () => tableTranscoder,
  simd: loadKernelTranscoder,
});

export function transcoderFor(checksum: Checksum, length: number): Transcoder {
  return (checksum === BECH32 || checksum === BECH32M) && length <= MAX_KERNEL_TEXT
    ? transcoders.pick(length)
    : portableTranscoder;
}

/** The text whose data is the symbols of `head` and then `bytes`. */
export function bytesToText(layout: Layout, bytes: Uint8Array, head?: Uint8Array): string {
  const length = textLength(layout, (head === undefined ? 0 : head.length) + symbolCount(bytes.length));
  checkStringLength(length);
  return transcoderFor(layout.checksum, length).write(layout, head, bytes, length);
}

export function symbolsToText(layout: Layout, symbols: Symbols): string {
  checkStringLength(textLength(layout, countOf(symbols)));
  const groups = asGroups(symbols, 'symbols');
  // The transcoder trusts `length`, so it comes from what was read and not from what the caller's array said.
  const length = textLength(layout, groups.length);
  return transcoderFor(layout.checksum, length).write(layout, groups, undefined, length);
}

/** Validates `text` and shows its data to `take`. */
export function readData<T>(checksum: Checksum, text: Text, framing: Framing, take: Take<T>): T {
  return transcoderFor(checksum, text.length).read([checksum], text, framing, take);
}

/** As {@link readData}, for bech32 or bech32m. */
export function readEither<T>(text: Text, framing: Framing, take: Take<T>): T {
  return transcoderFor(BECH32, text.length).read([BECH32, BECH32M], text, framing, take);
}
