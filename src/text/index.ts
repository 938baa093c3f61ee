/**
 * Converts between strings and bytes in UTF-8, UTF-16, Latin-1 and ASCII. Every conversion is strict: what cannot be
 * converted is an error with a position, unless you pass `{ lossy: true }`. It runs everywhere, and the root import
 * has it too. `hardbytes/charsets` has the legacy encodings, and docs/text.md has the rules.
 *
 * @module
 */

export { ascii, latin1 } from './latin1.ts';
export type { Charset, ChunkConverter, TextOptions, Utf16Charset } from './types.ts';
export { utf8 } from './utf8.ts';
export { utf16be, utf16le } from './utf16.ts';
