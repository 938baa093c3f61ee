import { checkRoom } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import type { HardbytesError } from '../../core/errors.ts';
import { type Native, Route } from '../../engine/route.ts';
import type { Format } from '../define.ts';
import type { Driver } from './driver.ts';

type EncodeString = (bytes: Uint8Array) => string;
type DecodeString = Driver['decodeString'];
type Probe<Form> = (() => Native<Form> | undefined) | undefined;

/** A codec in the manner of RFC 4648, where each character holds `bits` bits. */
export interface BlockSpec {
  readonly bits: number;
  readonly maxEncodedLength: (byteCount: number) => number;
  readonly reads?: Format['reads'];
  /** How many characters of `text` come before any padding, or -1 if its length or padding cannot be right. */
  readonly countData: (text: string | Uint8Array) => number;
  /** The first fault in text that was refused. Machines only say yes or no, so all back ends give the same error. */
  readonly fault: (text: Uint8Array) => HardbytesError;
  readonly portable: () => Driver;
  readonly simd: () => Driver;
  /** The engine's own ways to write and read the format. */
  readonly writer?: Probe<EncodeString>;
  readonly reader?: Probe<DecodeString>;
}

/** The fewest characters of `bits` bits that make whole bytes: a power of two. */
export function blockChars(bits: number): number {
  return 8 / (bits & -bits);
}

export function blockFormat({
  bits,
  maxEncodedLength,
  reads,
  countData,
  fault,
  portable,
  simd,
  writer,
  reader,
}: BlockSpec): Format {
  const kernels = new Route<Driver | undefined>({ portable: undefined, simd });
  const writers = new Route<EncodeString | undefined>({ portable: undefined, native: writer });
  const readers = new Route<DecodeString | undefined>({ portable: undefined, native: reader });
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
    reads,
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
      writers.pick(bytes.length)?.(bytes) ?? driver(length).encodeString(bytes, length),
    decodeString(text: string): Bytes | undefined {
      const count = countData(text);
      return count < 0 ? undefined : (readers.pick(count) ?? driver(count).decodeString)(text, count);
    },
  };
}
