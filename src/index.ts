// The root import. Its reference page is generated from core/index.ts, whose comment lists these paths.

export * from './backup/index.ts';
export * from './bech32/index.ts';
export * from './bytes/index.ts';
export * from './codecs/index.ts';
export * from './core/index.ts';
export * from './engine/index.ts';
export * from './secret/index.ts';
export * from './text/index.ts';
