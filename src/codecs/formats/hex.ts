// Hex has no padding or spare bits, and its alphabet follows a formula. So it has a spec of its own, which runs faster and
// bundles smaller than the one for any alphabet.

import type { Codec } from '../../core/codec.ts';
import type { ErrorDetail, HardbytesError } from '../../core/errors.ts';
import { lessThan, within } from '../../core/masks.ts';
import { bufferReader, bufferWriter } from '../../engine/buffer-codecs.ts';
import { hexKernel } from '../../engine/generated/hex.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { bufferMethod, builtIn, guessEngine, passes } from '../../engine/natives.ts';
import type { Native } from '../../engine/route.ts';
import { portableMemory } from '../../engine/window.ts';
import type { Format } from '../define.ts';
import {
  CASE_BIT,
  type CharAt,
  characterError,
  isAmong,
  lengthError,
  needsOption,
  startsWith,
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
import {
  BYTES,
  type Converter,
  drivenFormat,
  type ReadString,
  type WriteString,
  wipePortable,
} from '../power-of-two/driver.ts';
import { fourBitTables } from '../power-of-two/tables.ts';

/** The options of `with` for `hex` and `base16`. */
export interface HexOptions extends LayoutOptions, CaseOptions, PrefixOptions<'0x'> {}

const LOWER = '0123456789abcdef';
const UPPER = '0123456789ABCDEF';
const ZERO = 0x30;

interface Letters {
  /** The character that is written for ten. */
  readonly ten: number;
  /** `CASE_BIT` if both cases are read, else 0. */
  readonly fold: number;
}

function charFor({ ten }: Letters, value: number): number {
  return value + ZERO + (lessThan(9, value) & (ten - ZERO - 10));
}

/** The value of `char`, or -1. */
function valueFor({ ten, fold }: Letters, char: number): number {
  const digit = char - ZERO;
  const letter = (char | fold) - (ten | fold);
  return ((within(digit, 0, 9) & (digit + 1)) | (within(letter, 0, 5) & (letter + 11))) - 1;
}

function hexKernelFor({ ten, fold }: Letters): Converter {
  const { encode, decode, wipe } = loadKernel(hexKernel);
  return {
    encode: (charCount) => encode(ten, charCount),
    decode: (charCount) => decode(ten, fold, charCount),
    wipe,
  };
}

/** The portable form of kernels/hex.ts. */
function portableHex(letters: Letters): Converter {
  const memory = portableMemory();
  return {
    encode(charCount: number): void {
      for (let at = 0; at < charCount; at += 2) {
        const byte = memory[BYTES + (at >> 1)];
        memory[at] = charFor(letters, byte >> 4);
        memory[at + 1] = charFor(letters, byte & 15);
      }
    },
    decode(charCount: number): number {
      let seen = 0;
      for (let at = 0; at < charCount; at += 2) {
        const byte = (valueFor(letters, memory[at]) << 4) | valueFor(letters, memory[at + 1]);
        seen |= byte;
        memory[BYTES + (at >> 1)] = byte;
      }
      return seen >> 8;
    },
    wipe: wipePortable,
  };
}

/** Chromium 156 writes hex in SIMD. Node 20 and 26 have plain loops, which win only where the kernel's copies cost more. */
const NODE_WRITES_BELOW = 48;

/** The engine's own writer, for lower case. */
function nativeWriter(): Native<WriteString> | undefined {
  const toHex = builtIn<(this: Uint8Array) => string>(Uint8Array.prototype, 'toHex');
  const slice = bufferMethod('hexSlice');
  const form = toHex
    ? (bytes: Uint8Array): string => toHex.call(bytes)
    : slice && bufferWriter((bytes, length) => slice.call(bytes, 0, length));
  if (!form || !passes(() => form(Uint8Array.of(0x0b)) === '0b')) return undefined;
  return { form, below: guessEngine().nodeLike ? NODE_WRITES_BELOW : undefined, withoutKernelFrom: 0 };
}

/** Chromium 156 takes 500 ns to pass a string, and wins from this many characters, where the result is off the heap. */
const BROWSER_READS_FROM = 130;

/** The engine's own reader, for both cases. */
function nativeReader(): Native<ReadString> | undefined {
  const byBuffer = bufferReader('hexWrite');
  const fromHex = builtIn<(text: string) => ReturnType<ReadString>>(Uint8Array, 'fromHex');
  const form: ReadString | undefined = byBuffer
    ? (text, count) => byBuffer(text, count >> 1)
    : fromHex && ((text) => passes(() => fromHex(text)) || undefined);
  if (!form || !passes(() => form('0b', 2)?.[0] === 0x0b && !form('0g', 2))) return undefined;
  return byBuffer
    ? { form, below: 0, withoutKernelFrom: 0 }
    : { form, from: BROWSER_READS_FROM, withoutKernelFrom: BROWSER_READS_FROM };
}

function hexFormat({ writtenCase, anyCase }: Settings): Format {
  const written = writtenCase === 'upper' ? UPPER : LOWER;
  const letters: Letters = { ten: written.charCodeAt(10), fold: anyCase ? CASE_BIT : 0 };
  const reads = (char: number): boolean => valueFor(letters, char) >= 0;
  return drivenFormat({
    bits: 4,
    maxEncodedLength: (byteCount) => 2 * byteCount,
    reads,
    countData: ({ length }) => (length & 1 ? -1 : length),
    findError(text: Uint8Array): HardbytesError {
      const at = text.findIndex((char) => !reads(char));
      return at < 0 ? lengthError('hex', text.length) : characterError('hex', at);
    },
    kernel: () => hexKernelFor(letters),
    portable: portableHex(letters),
    tables: () => fourBitTables(anyCase ? [written, LOWER, UPPER] : [written]),
    writer: written === LOWER ? nativeWriter : undefined,
    reader: anyCase ? nativeReader : undefined,
  });
}

function diagnoseHex(
  charAt: CharAt,
  position: number,
  shared: ErrorDetail | undefined,
): ErrorDetail | undefined {
  const char = charAt(position) ?? 0;
  // The shared advice for 0x is to decode the text as hex.
  if (isAmong(char, 'x'))
    return position === 1 && startsWith(charAt, '0x') ? needsOption('holds 0x', 'prefix', '0x') : undefined;
  return position > 0 && isAmong(char, ':-') ? { problem: 'holds separators: remove them' } : shared;
}

function hexFamily(settings: Settings): Codec<HexOptions> {
  const options = { ...caseOption, ...prefixOption('0x') };
  return codecFamily({ name: 'hex', options, build: hexFormat, diagnose: diagnoseHex }, settings);
}

/**
 * Hexadecimal. It writes lower case, and reads upper, lower and mixed case.
 *
 * @example
 * ```ts
 * import { hex } from 'hardbytes/codecs';
 *
 * const bytes = hex.decode('C0ffee');
 * hex.encode(bytes); // 'c0ffee'
 * hex.with({ prefix: '0x', case: 'upper' }).encode(bytes); // '0xC0FFEE'
 * ```
 */
export const hex: Codec<HexOptions> = /* @__PURE__ */ hexFamily({ anyCase: true });

/**
 * Base 16 of RFC 4648: hexadecimal that writes and reads upper case only.
 *
 * @example
 * ```ts
 * import { base16 } from 'hardbytes/codecs';
 *
 * base16.encode(Uint8Array.of(0xfb, 0xff)); // 'FBFF'
 * ```
 */
export const base16: Codec<HexOptions> = /* @__PURE__ */ hexFamily({ writtenCase: 'upper' });
