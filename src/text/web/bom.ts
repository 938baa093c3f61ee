// "BOM sniff" and the first steps of "decode", from section 6.1 of the Encoding standard.

import { invalidArgument } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';
import { viewBytes } from './idl.ts';
import { normalizeEncoding } from './labels.ts';
import type { BufferInput, Decoder, DecoderClass } from './types.ts';

/** Views the input of a hook. Throws `invalid-argument`. */
export function hookBytes(input: BufferInput): Uint8Array {
  const bytes = viewBytes(input);
  if (!bytes) throw invalidArgument('input must be an ArrayBuffer or a view of one');
  return bytes;
}

/** The lower-case name for the label given to a hook. Throws `unsupported`. */
export function hookEncoding(label: string): string {
  const name = normalizeEncoding(label);
  if (name === null)
    throw new HardbytesError('unsupported', 'unknown encoding label: check it with labelToName');
  return name;
}

/** The encoding that a BOM at the start of `input` names, or `null`. Throws `invalid-argument`. */
export function getBOMEncoding(input: BufferInput): 'utf-8' | 'utf-16le' | 'utf-16be' | null {
  const bytes = hookBytes(input);
  const start = (bytes[0] << 8) | bytes[1];
  if (start === 0xefbb && bytes[2] === 0xbf) return 'utf-8';
  return start === 0xfffe ? 'utf-16le' : start === 0xfeff ? 'utf-16be' : null;
}

/** Decodes by the BOM, or else by `fallback`, with the class that `classFor` gives for that name. */
export function decodeByBOM(
  input: BufferInput,
  fallback: string,
  classFor: (name: string) => DecoderClass<Decoder>,
): string {
  const bytes = hookBytes(input);
  const name = getBOMEncoding(bytes) ?? hookEncoding(fallback);
  if (name === 'replacement') return bytes.length > 0 ? '\ufffd' : '';
  return new (classFor(name))(name).decode(bytes);
}
