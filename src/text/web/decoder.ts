// TextDecoder and TextDecoderStream. The classes are made for a set of encodings, so that the full entry
// point need not change the lite one when it is imported.

import { type Carry, decodeChunk, newCarry } from '../convert/chunks.ts';
import type { Scheme } from '../convert/scheme.ts';
import type { FindScheme } from '../schemes/lite.ts';
import { asInterface, dictionary, transform, viewBytes } from './idl.ts';
import { normalizeEncoding } from './labels.ts';
import type { BufferInput, Decoder, DecoderClass, DecoderStream } from './types.ts';

type Options = ConstructorParameters<DecoderClass<Decoder>>[1];

/** What the lite entry point says when it is asked for a table that it lacks. */
export const IMPORT_FULL = "multi-byte encodings are not in the lite build: import 'hardbytes/encoding'";

/** Makes `TextDecoder` for the encodings that `find` knows. */
export function decoderClass(find: FindScheme): DecoderClass<Decoder> {
  class TextDecoder implements Decoder {
    readonly #scheme: Scheme;
    readonly #fatal: boolean;
    readonly #ignoreBOM: boolean;
    readonly #dropsBOM: boolean;
    #carry: Carry<Uint8Array> | undefined;
    #atStart = true;

    constructor(label: string = 'utf-8', options: Options = undefined) {
      const name = normalizeEncoding(`${label}`);
      const { fatal, ignoreBOM } = dictionary(options);
      if (name === null || name === 'replacement') throw new RangeError('unknown or retired encoding label');
      const scheme = find(name);
      if (!scheme) throw new RangeError(IMPORT_FULL);
      this.#scheme = scheme;
      this.#fatal = Boolean(fatal);
      this.#ignoreBOM = Boolean(ignoreBOM);
      this.#dropsBOM = !ignoreBOM && name.startsWith('utf');
    }

    get encoding(): string {
      return this.#scheme.name;
    }

    get fatal(): boolean {
      return this.#fatal;
    }

    get ignoreBOM(): boolean {
      return this.#ignoreBOM;
    }

    decode(
      input: BufferInput = new Uint8Array(0),
      options: { stream?: boolean | undefined } | undefined = undefined,
    ): string {
      // Options come first, since a getter among them may detach the input.
      const last = !dictionary(options).stream;
      const bytes = viewBytes(input);
      if (!bytes) throw new TypeError('input must be an ArrayBuffer or a view of one');
      if (!this.#carry) this.#atStart = true;
      const carry = this.#carry ?? newCarry();
      this.#carry = last ? undefined : carry;
      const text = decodeChunk(this.#scheme.decoding(), carry, bytes, last, !this.#fatal);
      if (text === undefined) {
        throw new TypeError(`the input is not valid ${this.encoding} (at position ${carry.position})`);
      }
      if (!(this.#dropsBOM && this.#atStart && text)) return text;
      this.#atStart = false;
      return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
    }
  }
  return asInterface('TextDecoder', TextDecoder);
}

/** Makes `TextDecoderStream` over a `TextDecoder`. */
export function decoderStreamClass(TextDecoder: DecoderClass<Decoder>): DecoderClass<DecoderStream> {
  class TextDecoderStream implements DecoderStream {
    readonly #decoder: Decoder;
    readonly #stream: TransformStream<BufferInput, string>;

    constructor(label: string = 'utf-8', options: Options = undefined) {
      const decoder = new TextDecoder(label, options);
      this.#decoder = decoder;
      this.#stream = transform(
        // An undefined chunk is an error here, though `decode` would take it for an empty one.
        (chunk) => decoder.decode(chunk ?? (null as never), { stream: true }),
        () => decoder.decode(),
      );
    }

    get encoding(): string {
      return this.#decoder.encoding;
    }

    get fatal(): boolean {
      return this.#decoder.fatal;
    }

    get ignoreBOM(): boolean {
      return this.#decoder.ignoreBOM;
    }

    get readable(): ReadableStream<string> {
      return this.#stream.readable;
    }

    get writable(): WritableStream<BufferInput> {
      return this.#stream.writable;
    }
  }
  return asInterface('TextDecoderStream', TextDecoderStream);
}
