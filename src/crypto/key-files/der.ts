// As much of DER (ITU-T X.690) as keys and signatures need. Nothing is copied. Timing shows the length of each
// field and, as the format does, whether an integer starts with a zero or a set bit.

import { HardbytesError } from '../../core/errors.ts';
import { lengthOf, type Pieces, trimmed } from './pieces.ts';

export const INTEGER = 0x02;
export const BIT_STRING = 0x03;
export const OCTET_STRING = 0x04;
export const OBJECT_IDENTIFIER = 0x06;
export const SEQUENCE = 0x30;

export function malformed(): HardbytesError {
  return new HardbytesError('invalid-format', 'the key is not well-formed DER: check that the file is whole');
}

/** Reads fields in order. Each method throws `invalid-format` for all but the one shortest spelling. */
export class DerReader {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** The tag of the next field, or `undefined` at the end. */
  get next(): number | undefined {
    return this.#bytes[this.#at];
  }

  /** The contents of the next field, which must have `tag`. */
  read(tag: number): Uint8Array {
    const bytes = this.#bytes;
    if (this.next !== tag) throw malformed();
    let start = this.#at + 2;
    let length = bytes[start - 1];
    // Section 10.1. Three bytes of length hold any key file.
    if (length === 0x81 && bytes[start] >= 0x80) {
      length = bytes[start++];
    } else if (length === 0x82 && bytes[start] > 0) {
      length = bytes[start++] * 256 + bytes[start++];
    } else if (length === 0x83 && bytes[start] > 0) {
      length = (bytes[start++] * 256 + bytes[start++]) * 256 + bytes[start++];
    } else if (length >= 0x80) {
      throw malformed();
    }
    // A read past the end gave NaN, which fails this too.
    if (!(start + length <= bytes.length)) throw malformed();
    this.#at = start + length;
    return bytes.subarray(start, this.#at);
  }

  /** What is not yet read. */
  get rest(): Uint8Array {
    return this.#bytes.subarray(this.#at);
  }

  /** The next field with its tag and length. */
  whole(tag: number): Uint8Array {
    const start = this.#at;
    this.read(tag);
    return this.#bytes.subarray(start, this.#at);
  }

  optional(tag: number): Uint8Array | undefined {
    return this.next === tag ? this.read(tag) : undefined;
  }

  /** An integer that is not negative, without its leading zero. */
  unsigned(): Uint8Array {
    const bytes = this.read(INTEGER);
    if (bytes.length === 0 || bytes[0] >= 0x80 || (bytes[0] === 0 && bytes[1] < 0x80)) throw malformed();
    return bytes[0] === 0 ? bytes.subarray(1) : bytes;
  }

  /** Throws unless all was read. */
  end(): void {
    if (this.next !== undefined) throw malformed();
  }
}

/** The contents of the one field that `bytes` hold. */
export function only(bytes: Uint8Array, tag: number): Uint8Array {
  const reader = new DerReader(bytes);
  const contents = reader.read(tag);
  reader.end();
  return contents;
}

/** A reader of the one sequence that `bytes` hold. */
export function openSequence(bytes: Uint8Array): DerReader {
  return new DerReader(only(bytes, SEQUENCE));
}

/** The bytes of a bit string, whose first byte counts unused bits. */
export function wholeBytes(bitString: Uint8Array): Uint8Array {
  if (bitString[0] !== 0) throw malformed();
  return bitString.subarray(1);
}

export function field(tag: number, ...contents: Pieces): Pieces {
  const length = lengthOf(contents);
  if (length > 0xffff) throw malformed();
  if (length < 0x80) return [Uint8Array.of(tag, length), ...contents];
  const header = length < 0x100 ? [tag, 0x81, length] : [tag, 0x82, length >> 8, length & 0xff];
  return [Uint8Array.from(header), ...contents];
}

export function bitString(bytes: Uint8Array): Pieces {
  return field(BIT_STRING, Uint8Array.of(0), bytes);
}

/** An unsigned big-endian number of any width, as an integer. */
export function integer(number: Uint8Array): Pieces {
  const digits = trimmed(number);
  return digits[0] < 0x80 ? field(INTEGER, digits) : field(INTEGER, Uint8Array.of(0), digits);
}
