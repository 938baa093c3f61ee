export { ascii, latin1 } from './latin1.ts';
export type { Charset, ChunkConverter, TextOptions, Utf16Charset } from './types.ts';
export { utf8 } from './utf8.ts';
export { utf16be, utf16le } from './utf16.ts';
