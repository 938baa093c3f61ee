// What a worker is asked to do. Every worker gets the whole task and claims one run of pieces after another, in order,
// so that a core that is busy elsewhere delays the call by one run and not by a fixed share.

import { xor } from '../bytes/bitwise.ts';
import { equals } from '../bytes/compare.ts';
import { CHUNK } from '../bytes/operands.ts';
import type { Format } from '../codecs/define.ts';
import { type Family, type Parts, partsOf } from '../codecs/family.ts';
import { base32, base32crockford, base32hex } from '../codecs/formats/base32.ts';
import { base58xmr } from '../codecs/formats/base58xmr.ts';
import { base64, base64url } from '../codecs/formats/base64.ts';
import { binary } from '../codecs/formats/binary.ts';
import { createCodec } from '../codecs/formats/custom.ts';
import { hex } from '../codecs/formats/hex.ts';
import type { Settings } from '../codecs/options.ts';
import { attempt } from '../core/attempt.ts';
import type { Codec } from '../core/codec.ts';
import { type Backend, setBackend } from '../engine/backend.ts';

/** One codec of each family that works in blocks, by the name of the family. */
const MEMBERS: Readonly<Record<string, Codec>> = {
  hex,
  binary,
  base32,
  base32hex,
  base32crockford,
  base64,
  base64url,
  base58xmr,
};

/**
 * A codec is made of closures, which cannot be sent to a thread. A recipe can: it makes a format that treats whole
 * blocks alike. Prefix, padding and the wording of errors stay with the calling thread and the caller's own codec.
 */
export interface Recipe {
  readonly name: string;
  /** Set for a family that `createCodec` made. */
  readonly alphabet: string | undefined;
  readonly settings: Settings;
}

/** The recipe for a block codec. It reads no padding, which belongs in the last block alone. */
export function recipeFor({ name, alphabet }: Family, settings: Settings): Recipe {
  return { name, alphabet, settings: { ...settings, padding: 'none', writesPadding: false } };
}

/** The format that `recipe` describes. */
function formatFrom({ name, alphabet, settings }: Recipe): Format {
  const member = alphabet === undefined ? MEMBERS[name] : createCodec(alphabet);
  const { family } = partsOf.get(member) as Required<Parts>;
  return family.build(settings);
}

/** Whole blocks of bytes and of text, and the length of a piece in each. */
export interface Conversion {
  readonly kind: 'encode' | 'decode';
  readonly recipe: Recipe;
  readonly bytes: Uint8Array;
  readonly text: Uint8Array;
  readonly pieceBytes: number;
  readonly pieceChars: number;
}

export type Task =
  | { readonly kind: 'xor'; readonly a: Uint8Array; readonly b: Uint8Array; readonly out: Uint8Array }
  | { readonly kind: 'equals'; readonly a: Uint8Array; readonly b: Uint8Array }
  | Conversion;

/** What every worker is told for one call. */
export interface Order {
  readonly task: Task;
  readonly backend: Backend | 'auto';
  /** One shared number: the next piece that nobody has claimed. */
  readonly cursor: Int32Array;
}

/** The message to a worker. */
export interface NumberedOrder {
  readonly id: number;
  readonly order: Order;
}

/** The message from a worker, with the number of the order that it answers. */
export interface Reply {
  readonly id: number;
  readonly answer: number;
}

/** The number of the reply that says that a worker has started. Orders count on from it. */
export const STARTED = 0;

const piece = (array: Uint8Array, index: number, length: number): Uint8Array =>
  array.subarray(index * length, (index + 1) * length);

/** Neighbouring pieces are claimed together, since threads that take turns every 32 KiB are slower (Node 20). */
const RUN_LENGTH = 0x8_0000;

function* claim(cursor: Int32Array, length: number, pieceLength: number): Generator<number> {
  const count = Math.ceil(length / pieceLength);
  const run = Math.ceil(RUN_LENGTH / pieceLength);
  for (let first = Atomics.add(cursor, 0, run); first < count; first = Atomics.add(cursor, 0, run)) {
    for (let index = first; index < Math.min(first + run, count); index++) yield index;
  }
}

let kept: { readonly key: string; readonly format: Format } | undefined;

/** The last format is kept, since the engine's compiled code is tied to its closures. */
function keptFormat(recipe: Recipe): Format {
  const key = JSON.stringify(recipe);
  if (kept?.key !== key) kept = { key, format: formatFrom(recipe) };
  return kept.format;
}

/** Gives the piece that it found bad, or `Infinity`. Each earlier piece has been claimed, and will be judged. */
function convert(task: Conversion, cursor: Int32Array): number {
  const { kind, bytes, text, pieceBytes, pieceChars } = task;
  const { encodeInto, decodeInto } = keptFormat(task.recipe);
  for (const index of claim(cursor, text.length, pieceChars)) {
    const [raw, encoded] = [piece(bytes, index, pieceBytes), piece(text, index, pieceChars)];
    if (kind === 'encode') {
      encodeInto(raw, encoded);
    } else if (!attempt(() => decodeInto(encoded, raw)).ok) {
      Atomics.store(cursor, 0, Math.ceil(text.length / pieceChars));
      return index;
    }
  }
  return Number.POSITIVE_INFINITY;
}

/** Does one worker's part. The answer is 1 or 0 for `equals`, and the first bad piece for `decode`. */
export function perform({ task, backend, cursor }: Order): number {
  setBackend(backend);
  if (task.kind !== 'xor' && task.kind !== 'equals') return convert(task, cursor);
  let same = 1;
  // Past one chunk, `xor` would copy a shared operand that it cannot tell apart from `out`.
  for (const index of claim(cursor, task.a.length, CHUNK)) {
    const [a, b] = [piece(task.a, index, CHUNK), piece(task.b, index, CHUNK)];
    if (task.kind === 'xor') xor(a, b, { out: piece(task.out, index, CHUNK) });
    else same &= Number(equals(a, b));
  }
  return same;
}
