// Workers convert the whole blocks. The calling thread does the prefix and the last block, which alone may be padded.

import type { Format } from '../codecs/define.ts';
import { charsOf } from '../codecs/errors.ts';
import { type Family, type Parts, partsOf } from '../codecs/family.ts';
import { prefixLength } from '../codecs/layout.ts';
import { checkRoom, invalidArgument } from '../core/arguments.ts';
import { attempt } from '../core/attempt.ts';
import { type Codec, checkCodec } from '../core/codec.ts';
import { relocated } from '../core/errors.ts';
import { withScratch } from '../core/scratch.ts';
import { writeLatin1 } from '../engine/strings.ts';
import { runOnThreads, THREADS_FROM, wipeInTurns } from './pool.ts';
import { asShared, checkApart } from './shared.ts';
import { type Conversion, recipeFor } from './task.ts';

/** Few enough that the calling thread soon finds the error in a bad piece. */
const PIECE_BLOCKS = 0x4000;

interface Blocks {
  readonly parts: Parts;
  readonly format: Format;
  readonly family: Family;
  readonly blockChars: number;
  readonly blockBytes: number;
}

function blocksOf(codec: Codec): Blocks {
  const parts = partsOf.get(checkCodec(codec));
  const format = parts?.format();
  if (parts?.family === undefined || format?.blockChars === undefined) {
    throw invalidArgument(
      'only a block codec of this copy of hardbytes, such as hex, base32 or base64, can be split among threads: use the synchronous call',
    );
  }
  if (parts.settings.wrap || parts.settings.ignoresWhitespace || format.startDecoding) {
    throw invalidArgument(
      "a codec with wrap, whitespace: 'ignore' or alphabet: 'either' cannot be split among threads: use the synchronous call or a stream",
    );
  }
  const { blockChars, maxDecodedLength } = format;
  return { parts, format, family: parts.family, blockChars, blockBytes: maxDecodedLength(blockChars) };
}

/** The task of converting the first `count` blocks. */
function conversion(
  kind: Conversion['kind'],
  { parts, family, blockChars, blockBytes }: Blocks,
  count: number,
  bytes: Uint8Array,
  text: Uint8Array,
): Conversion {
  return {
    kind,
    recipe: recipeFor(family, parts.settings),
    bytes: bytes.subarray(0, count * blockBytes),
    text: text.subarray(0, count * blockChars),
    pieceBytes: PIECE_BLOCKS * blockBytes,
    pieceChars: PIECE_BLOCKS * blockChars,
  };
}

/**
 * Runs `codec.encodeInto` on worker threads, and resolves to the number of characters written. `bytes` and `out` must
 * view shared memory and must not overlap.
 *
 * The codec must work in independent blocks: `hex`, `binary`, any base32 or base64, `base58xmr`, or a `createCodec`
 * whose radix is a power of two. Threads refuse `wrap` and `whitespace: 'ignore'`, which move the edges of the blocks,
 * and `alphabet: 'either'`, under which a block depends on those before it. A stream takes those. Every other option
 * works, `alphabet: 'any'` included.
 *
 * Rejects as `encodeInto` throws, or with `invalid-argument`, `unsupported` if a worker cannot start, or `cancelled`
 * if one dies.
 *
 * @example
 * ```ts
 * import { base64 } from 'hardbytes/codecs';
 * import { encodeIntoAsync } from 'hardbytes/parallel';
 *
 * const shared = (length: number) => new Uint8Array(new SharedArrayBuffer(length));
 * const bytes = shared(3_000_000);
 * const text = shared(base64.maxEncodedLength(bytes.length));
 * await encodeIntoAsync(base64, bytes, text); // 4_000_000
 * ```
 */
export async function encodeIntoAsync(codec: Codec, bytes: Uint8Array, out: Uint8Array): Promise<number> {
  const blocks = blocksOf(codec);
  const [source, target] = [asShared(bytes, 'bytes'), asShared(out, 'out')];
  const length = codec.maxEncodedLength(source.length);
  checkRoom(target, length);
  checkApart(source, 'bytes', target.subarray(0, length));
  if (length < THREADS_FROM) return codec.encodeInto(source, target);

  const { prefix = '' } = blocks.parts.settings;
  const text = target.subarray(prefix.length);
  const task = conversion('encode', blocks, Math.floor(source.length / blocks.blockBytes), source, text);
  await runOnThreads(task, target.subarray(0, length));
  writeLatin1(prefix, target);
  blocks.format.encodeInto(source.subarray(task.bytes.length), text.subarray(task.text.length));
  return length;
}

/** Whether the synchronous call would refuse `out` as too small, which the last block decides. */
function lacksRoom({ format, blockBytes }: Blocks, lastBlock: Uint8Array, room: number): boolean {
  if (room < 0) return true;
  const trial = attempt(() =>
    withScratch(Math.min(room, blockBytes), (scratch) => format.decodeInto(lastBlock, scratch)),
  );
  return !trial.ok && trial.error.code === 'output-too-small';
}

/**
 * Runs `codec.decodeInto` on worker threads, and resolves to the number of bytes written. It takes the same codecs and
 * arrays as {@link encodeIntoAsync}, so it refuses `wrap`, `whitespace: 'ignore'` and `alphabet: 'either'`.
 *
 * Bad text rejects with the code and position that `decodeInto` gives, and `out` is zeroed up to the
 * `maxDecodedLength` of the text. The calling thread looks for the error in one piece of the text. It searches all of
 * it only if `out` is too small and the length or padding is wrong as well. The call also rejects with
 * `invalid-argument`, `unsupported` if a worker cannot start, or `cancelled` if one dies.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { hex } from 'hardbytes/codecs';
 * import { decodeIntoAsync } from 'hardbytes/parallel';
 *
 * const shared = (length: number) => new Uint8Array(new SharedArrayBuffer(length));
 * const text = shared(4_000_000).fill(0x61); // 'aaaa…'
 * const out = shared(hex.maxDecodedLength(text.length));
 * assert.equal(await decodeIntoAsync(hex, text, out), 2_000_000);
 *
 * text[2_500_000] = 0x21;
 * await assert.rejects(decodeIntoAsync(hex, text, out), { code: 'invalid-character', position: 2_500_000 });
 * ```
 */
export async function decodeIntoAsync(codec: Codec, text: Uint8Array, out: Uint8Array): Promise<number> {
  const blocks = blocksOf(codec);
  const { parts, format, blockChars, blockBytes } = blocks;
  const source = asShared(text, 'text');
  const target = asShared(out, 'out').subarray(0, codec.maxDecodedLength(source.length));
  checkApart(source, 'text', target);
  if (source.length < THREADS_FROM) return codec.decodeInto(source, target);

  const start = prefixLength(parts.settings.prefix ?? '', source);
  const bare = source.subarray(start);
  const count = Math.ceil(bare.length / blockChars) - 1;
  if (lacksRoom(blocks, bare.subarray(count * blockChars), target.length - count * blockBytes))
    return codec.decodeInto(source, target);

  const task = conversion('decode', blocks, count, target, bare);
  const badPiece = await runOnThreads(task, target);

  // What is left is the last block, or a bad piece and the block after it, which tells what padding in it meant.
  const first = Math.min(count, badPiece * PIECE_BLOCKS);
  const left = bare.subarray(first * blockChars, (first + PIECE_BLOCKS + 1) * blockChars);
  try {
    const length = first * blockBytes + format.decodeInto(left, target.subarray(first * blockBytes));
    if (first === count) return length;
    throw invalidArgument('text changed while it was read: leave it alone until the call settles');
  } catch (error) {
    await wipeInTurns(target);
    throw parts.explain(
      relocated(error, (index) => start + first * blockChars + index),
      charsOf(source),
    );
  }
}
