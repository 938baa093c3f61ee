// The engine's own hex. Chromium 156 has it in SIMD, and wins wherever the result is off the heap anyway.
// Node 20 and 26 have plain loops, which win only in writing a key, where the kernel's copies cost more.

import type { Bytes } from '../../core/bytes.ts';
import type { Codec } from '../../core/codec.ts';
import type { ErrorDetail, HardbytesError } from '../../core/errors.ts';
import { lessThan, within } from '../../core/masks.ts';
import { hexKernel } from '../../engine/generated/hex.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { bufferMethod, builtIn, guessEngine, passes } from '../../engine/natives.ts';
import type { Native } from '../../engine/route.ts';
import { heap, portableMemory } from '../../engine/window.ts';
import type { Format } from '../define.ts';
import {
  type CharAt,
  COLON,
  characterError,
  diagnoseCharacter,
  diagnoseLabel,
  lengthError,
  needsOption,
  wrongCase,
} from '../errors.ts';
import { codecFamily } from '../family.ts';
import {
  type CaseOptions,
  caseOption,
  type LayoutOptions,
  type PrefixOptions,
  prefixOption,
  type Settings,
} from '../options.ts';
import { type BlockMachine, BYTES, blockFormat, drive, wipeMemory } from '../power-of-two/driver.ts';

type Write = (bytes: Uint8Array) => string;

function hexWriter(): Native<Write> | undefined {
  const slice = bufferMethod('hexSlice');
  const toHex = builtIn<(this: Uint8Array) => string>(Uint8Array.prototype, 'toHex');
  const form: Write | undefined = slice
    ? (bytes) => slice.call(bytes, 0, bytes.length)
    : toHex && ((bytes) => toHex.call(bytes));
  return form && passes(() => form(Uint8Array.of(0x0b)) === '0b') ? { form, below: slice && 48 } : undefined;
}

/** Reads both cases. */
function hexReader(): Native<(text: string) => Bytes | undefined> | undefined {
  const fromHex = builtIn<(text: string) => Bytes>(Uint8Array, 'fromHex');
  if (!fromHex || guessEngine().nodeLike || !passes(() => fromHex('0b')[0] === 0x0b)) return undefined;
  return { form: (text) => passes(() => fromHex(text)) || undefined, from: 130 };
}

// Hex has no padding or spare bits and needs no table, so it stands apart from `grouped/` and bundles small.

export interface HexOptions extends LayoutOptions, CaseOptions, PrefixOptions<'0x'> {}

// An alphabet is a number: the character for ten, and above it the bit of lower case if both cases are read.
const UPPER = 0x41;
const LOWER = 0x61;
const ANY_CASE = 0x2000;
const ZERO = 0x30;
const DASH = 0x2d;
const PREFIX_LETTER = 0x78;

function charFor(alphabet: number, value: number): number {
  return value + ZERO + (lessThan(9, value) & ((alphabet & 0xff) - ZERO - 10));
}

/** The value of `char`, or -1. */
function valueFor(alphabet: number, char: number): number {
  const fold = alphabet >> 8;
  const digit = char - ZERO;
  const letter = (char | fold) - ((alphabet & 0xff) | fold);
  return ((within(digit, 0, 9) & (digit + 1)) | (within(letter, 0, 5) & (letter + 11))) - 1;
}

/** The twin of kernels/hex.ts. */
function portableMachine(memory: Uint8Array): BlockMachine {
  return {
    encode(alphabet: number, charCount: number): void {
      for (let at = 0; at < charCount; at += 2) {
        const byte = memory[BYTES + (at >> 1)];
        memory[at] = charFor(alphabet, byte >> 4);
        memory[at + 1] = charFor(alphabet, byte & 15);
      }
    },
    decode(alphabet: number, charCount: number): number {
      let seen = 0;
      for (let at = 0; at < charCount; at += 2) {
        const byte = (valueFor(alphabet, memory[at]) << 4) | valueFor(alphabet, memory[at + 1]);
        seen |= byte;
        memory[BYTES + (at >> 1)] = byte;
      }
      return seen >> 8;
    },
    wipe: (charCount) => wipeMemory(memory, charCount),
  };
}

function hexFormat({ writtenCase, anyCase }: Settings): Format {
  const upper = writtenCase === 'upper';
  const alphabet = (upper ? UPPER : LOWER) | (anyCase ? ANY_CASE : 0);
  const ready = (): number => alphabet;
  return blockFormat({
    bits: 4,
    maxEncodedLength: (byteCount) => 2 * byteCount,
    countData: ({ length }) => (length & 1 ? -1 : length),
    findError(text: Uint8Array): HardbytesError {
      const at = text.findIndex((char) => valueFor(alphabet, char) < 0);
      return at < 0 ? lengthError('hex', text.length) : characterError('hex', at);
    },
    portable: () => drive(portableMachine(portableMemory()), portableMemory(), ready, 4, 0),
    simd: () => drive(loadKernel(hexKernel), heap, ready, 4, 0),
    writer: upper ? undefined : hexWriter,
    reader: anyCase ? hexReader : undefined,
  });
}

/** Stands in for `diagnoseCodec`, which would weigh on the bundle. */
function diagnoseHex(charAt: CharAt, position: number): ErrorDetail | undefined {
  const char = charAt(position) ?? 0;
  if (position === 1 && charAt(0) === ZERO && char === PREFIX_LETTER)
    return needsOption('holds 0x', 'prefix', '0x');
  if (char === COLON || char === DASH) return { problem: 'holds separators: remove them' };
  const cause = diagnoseCharacter(char) ?? diagnoseLabel(charAt, position);
  return cause ?? (valueFor(LOWER | ANY_CASE, char) < 0 ? undefined : wrongCase());
}

function hexFamily(settings: Settings): Codec<HexOptions> {
  const options = { ...caseOption, ...prefixOption('0x') };
  return codecFamily({ name: 'hex', options, build: hexFormat, diagnose: diagnoseHex }, settings);
}

/** Hexadecimal. Writes lower case and reads either. */
export const hex: Codec<HexOptions> = /* @__PURE__ */ hexFamily({ anyCase: true });

/** Base 16 of RFC 4648: upper case only. */
export const base16: Codec<HexOptions> = /* @__PURE__ */ hexFamily({ writtenCase: 'upper' });
