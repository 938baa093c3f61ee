import { checkRoom } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { HardbytesError } from '../../core/errors.ts';
import { type Native, Route } from '../../engine/route.ts';
import type { Format } from '../define.ts';
import type { Driver } from './driver.ts';

type EncodeString = (bytes: Uint8Array) => string;

/** A codec in the manner of RFC 4648, where each character holds `bits` bits. */
export interface BlockSpec {
  readonly bits: number;
  readonly maxEncodedLength: (byteCount: number) => number;
  /** How many characters of `text` come before any padding, or -1 if its length or padding cannot be right. */
  readonly countData: (text: string | Uint8Array) => number;
  /** The first fault in text that was refused. Machines only say yes or no, so all back ends give the same error. */
  readonly fault: (text: Uint8Array) => HardbytesError;
  readonly portable: () => Driver;
  readonly simd: () => Driver;
  /** Probes for the engine's own way to write the format. */
  readonly native?: (() => Native<EncodeString> | undefined) | undefined;
}

/** The fewest characters of `bits` bits that make whole bytes: a power of two. */
export function blockChars(bits: number): number {
  return 8 / (bits & -bits);
}

export function blockFormat({
  bits,
  maxEncodedLength,
  countData,
  fault,
  portable,
  simd,
  native,
}: BlockSpec): Format {
  const kernels = new Route<Driver | undefined>({ portable: undefined, simd });
  const natives = new Route<EncodeString | undefined>({ portable: undefined, native });
  const maxDecodedLength = (charCount: number): number => Math.floor((charCount * bits) / 8);
  let twin: Driver | undefined;

  function driver(size: number): Driver {
    const kernel = kernels.pick(size);
    if (kernel) return kernel;
    twin ??= portable();
    return twin;
  }

  return {
    blockChars: blockChars(bits),
    maxEncodedLength,
    maxDecodedLength,
    encodeInto(bytes: Uint8Array, out: Uint8Array): number {
      const length = maxEncodedLength(bytes.length);
      checkRoom(out, length);
      driver(length).encodeInto(bytes, length, out);
      return length;
    },
    decodeInto(text: Uint8Array, out: Uint8Array): number {
      const count = countData(text);
      if (count >= 0) {
        checkRoom(out, maxDecodedLength(count));
        if (driver(count).decodeInto(text, count, out)) return maxDecodedLength(count);
      }
      throw fault(text);
    },
    encodeString: (bytes, length) =>
      natives.pick(bytes.length)?.(bytes) ?? driver(length).encodeString(bytes, length),
    decodeString(text: string): Bytes | undefined {
      const count = countData(text);
      return count < 0 ? undefined : driver(count).decodeString(text, count);
    },
  };
}
