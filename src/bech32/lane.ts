// Sends each whole text down the fastest lane that can take it.

import { checkStringLength } from '../core/allocate.ts';
import { Route } from '../engine/route.ts';
import type { Checksum } from './checksum.ts';
import { loadKernelLane, MAX_KERNEL_TEXT } from './kernel.ts';
import { BECH32, BECH32M } from './parameters.ts';
import { type Lane, portableLane, type Take } from './portable.ts';
import type { Framing, Text } from './read.ts';
import { asGroups, countOf, type Symbols, symbolCount } from './symbols.ts';
import { type Layout, textLength } from './write.ts';

const lanes: Route<Lane> = /* @__PURE__ */ new Route({ portable: portableLane, simd: loadKernelLane });

export function laneFor(checksum: Checksum, length: number): Lane {
  return (checksum === BECH32 || checksum === BECH32M) && length <= MAX_KERNEL_TEXT
    ? lanes.pick(length)
    : portableLane;
}

/** The text whose data is the symbols of `head` and then `bytes`. */
export function bytesToText(layout: Layout, bytes: Uint8Array, head?: Uint8Array): string {
  const length = textLength(layout, (head === undefined ? 0 : head.length) + symbolCount(bytes.length));
  checkStringLength(length);
  return laneFor(layout.checksum, length).write(layout, head, bytes, length);
}

export function symbolsToText(layout: Layout, symbols: Symbols): string {
  checkStringLength(textLength(layout, countOf(symbols)));
  const groups = asGroups(symbols, 'symbols');
  // The lane trusts `length`, so it comes from what was read and not from what the caller's array said.
  const length = textLength(layout, groups.length);
  return laneFor(layout.checksum, length).write(layout, groups, undefined, length);
}

/** Validates `text` and shows its data to `take`. */
export function readData<T>(checksum: Checksum, text: Text, framing: Framing, take: Take<T>): T {
  return laneFor(checksum, text.length).read([checksum], text, framing, take);
}

/** As {@link readData}, for bech32 or bech32m. */
export function readEither<T>(text: Text, framing: Framing, take: Take<T>): T {
  return laneFor(BECH32, text.length).read([BECH32, BECH32M], text, framing, take);
}
