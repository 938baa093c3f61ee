// Whole texts to and from their data, in plain TypeScript and for any checksum.

import { checkRoom } from '../core/arguments.ts';
import { readAscii } from '../engine/ascii.ts';
import { arenaBytes, withArena } from './arena.ts';
import type { Checksum } from './checksum.ts';
import { type Bech32Bytes, NOT_BYTES, toBytes } from './payload.ts';
import { type Framing, findChecksum, type Parts, readParts, type Text, withoutChecksum } from './read.ts';
import { explained } from './rewording.ts';
import { byteCount, checkPadding, regroup } from './symbols.ts';
import { arenaSymbols, type Layout, writeText } from './write.ts';

/** Is shown the data of a valid text, which lasts only for the call. It must not run a kernel. */
export type Take<T> = (data: Parts, checksum: Checksum) => T;

/** The work that a kernel can take over. A writer is told the `length` of the text, which has been checked. */
export interface Lane {
  /** The text whose data is `symbols` and then `bytes`. */
  write(
    layout: Layout,
    symbols: Uint8Array | undefined,
    bytes: Uint8Array | undefined,
    length: number,
  ): string;
  writeInto(layout: Layout, bytes: Uint8Array, out: Uint8Array, length: number): void;
  /** Validates `text` against each of `checksums` in turn. */
  read<T>(checksums: readonly Checksum[], text: Text, framing: Framing, take: Take<T>): T;
  readBytes(checksum: Checksum, text: Text, framing: Framing): Bech32Bytes;
  readInto(layout: Layout, text: Uint8Array, out: Uint8Array): number;
}

function read<T>(checksums: readonly Checksum[], text: Text, framing: Framing, take: Take<T>): T {
  return withArena(() => {
    let parts: Parts;
    let checksum: Checksum;
    try {
      parts = readParts(text, framing);
      checksum = findChecksum(parts, checksums);
    } catch (error) {
      throw explained(error, text);
    }
    return take(withoutChecksum(parts, checksum), checksum);
  });
}

export const portableLane: Lane = {
  write: (layout, symbols, bytes, length) =>
    withArena(() => {
      const out = arenaBytes(length);
      writeText(layout, bytes === undefined ? (symbols as Uint8Array) : arenaSymbols(bytes, symbols), out);
      return readAscii(out, 0, length);
    }),
  writeInto: (layout, bytes, out) => withArena(() => writeText(layout, arenaSymbols(bytes), out)),
  read,
  readBytes: (checksum, text, framing) => read([checksum], text, framing, toBytes),
  readInto: (layout, text, out) =>
    read([layout.checksum], text, layout, ({ start, symbols }) => {
      checkPadding(symbols, 5, 8, start, NOT_BYTES);
      const count = byteCount(symbols.length);
      checkRoom(out, count);
      regroup(symbols, 5, 8, out, count);
      return count;
    }),
};
