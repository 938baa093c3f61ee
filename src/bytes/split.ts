import { allocate } from '../core/allocate.ts';
import { checkInteger, checkLimit, checkOptions, invalidArgument } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { eachMatch } from './search.ts';
import { copy } from './stage.ts';

/** The option of operations that cut an array up. */
export interface PieceOptions {
  /** The most pieces to make, 1,048,576 by default. More is an error, and nothing is dropped. */
  readonly limit?: number | undefined;
}

/** Makes one piece from the bytes from `start` to `end`. */
type Cut<Piece> = (bytes: Uint8Array, start: number, end: number) => Piece;

/** A piece costs about 200 bytes of heap however short it is, and a full heap ends the process. */
const DEFAULT_LIMIT = 0x10_0000;

function limitOf(options: PieceOptions | undefined): number {
  return checkLimit(checkOptions(options, ['limit']).limit, DEFAULT_LIMIT);
}

function checkPieces(count: number, limit: number): void {
  if (count > limit) {
    throw new HardbytesError(
      'too-long',
      `there would be more than ${limit} pieces: raise limit, or work in parts`,
    );
  }
}

function copyOf(bytes: Uint8Array, start: number, end: number): Bytes {
  const piece = allocate(end - start);
  copy(piece, 0, bytes, start, end - start);
  return piece;
}

/** {@link split}, with pieces from `cut`. */
export function splitWith<Piece>(
  cut: Cut<Piece>,
  bytes: BytesLike,
  separator: BytesLike,
  options?: PieceOptions,
): Piece[] {
  const limit = limitOf(options);
  const view = asBytes(bytes, 'bytes');
  if (typeof separator === 'number') {
    throw invalidArgument(
      'separator must be bytes, as a number could mean a byte or a place: use Uint8Array.of(byte)',
    );
  }
  const mark = asBytes(separator, 'separator');
  if (mark.length === 0) throw invalidArgument('separator must not be empty: use chunks to cut by size');
  const ends: number[] = [];
  eachMatch(view, mark, [0, view.length], 1, (index) => ends.push(index) < limit);
  checkPieces(ends.push(view.length), limit);
  return ends.map((end, i) => cut(view, i === 0 ? 0 : ends[i - 1] + mark.length, end));
}

/** {@link chunks}, with pieces from `cut`. */
export function chunksWith<Piece>(
  cut: Cut<Piece>,
  bytes: BytesLike,
  size: number,
  options?: PieceOptions,
): Piece[] {
  const limit = limitOf(options);
  const view = asBytes(bytes, 'bytes');
  const length = Math.ceil(view.length / checkInteger(size, 'size', 1));
  checkPieces(length, limit);
  return Array.from({ length }, (_, i) => cut(view, i * size, Math.min(view.length, (i + 1) * size)));
}

/** Copies of the pieces between each `separator`, empty ones too. Time depends on the contents. Throws `too-long`. */
export function split(bytes: BytesLike, separator: BytesLike, options?: PieceOptions): Bytes[] {
  return splitWith(copyOf, bytes, separator, options);
}

/** Copies of each `size` bytes in turn. The last may be shorter. Throws `too-long`. */
export function chunks(bytes: BytesLike, size: number, options?: PieceOptions): Bytes[] {
  return chunksWith(copyOf, bytes, size, options);
}
