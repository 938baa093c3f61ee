// Decides how the CommonJS build is cut into files. A runtime pays for each file that it loads and scans every byte of
// it, so a chunk holds what is used together, and loads when one of its names is first read.

import { COMPILED_CURVES } from './build-output.ts';

/** The chunk that every other needs, which is loaded first. */
export const CORE = 'core';

/**
 * The first pattern that matches a module names its chunk. Any other module goes with its folder in src/. Metro bundles
 * every chunk that another may load, so portable code shares no chunk with code for Node.
 */
const CHUNKS: readonly (readonly [chunk: string, modules: RegExp])[] = [
  // The codecs take these three as they are made. Other kernels are read only to be compiled.
  ['codecs', /^engine\/generated\/(base32|base64|bit-groups)$/],
  ['kernels', /^engine\/generated\//],
  [CORE, /^(core|engine)\//],
  ['codecs-extra', /^codecs\/(stream|big-number\/|formats\/custom)/],
  ['secret', /^bytes\/(fill|opaque)$/],
  ['text-web', /^text\/(web\/|encoding-lite|generated\/single-byte|schemes\/(lite|unpack))/],
  ['text-legacy', /^text\/(encoding|charsets|generated\/|schemes\/(?!single-byte|utf))/],
  ['repair', /^bech32\/repair\//],
  ['compiled', new RegExp(`^${COMPILED_CURVES}$|^crypto/curves/(libs|sandbox)`)],
  ['compiled-absent', new RegExp(`^${COMPILED_CURVES}-absent$`)],
  ['noble-curves', /^crypto\/curves\/noble$|^@noble\/curves\//],
  ['noble-ciphers', /^@noble\/ciphers\//],
  ['noble-sha2', /^@noble\/hashes\/(sha2|hmac|utils|_md|_u64)\.js/],
  ['noble-hashes', /^@noble\/hashes\//],
  ['key-files', /^crypto\/key-files\//],
  ['keys', /^crypto\/(keys|curves)\//],
  ['algorithms', /^crypto\/(macs\/|kdfs\/|hashes\/|ciphers\/(cipher|poly1305)$)/],
  ['variables', /^reader\/(variable|escapes)/],
  ['io-extra', /^io\/(write|atomic-file|prompt|terminal)/],
  ['cli-keys', /^cli\/commands\/(keys|age)\//],
  ['cli-digests', /^cli\/commands\/(hash|hmac)$/],
  ['cli-strings', /^cli\/commands\/(inspect\/|repair\/|split$|combine$)/],
  ['cli-doctor', /^cli\/commands\/doctor$/],
];

/**
 * The chunks that importing a path does not load, though it exports their functions. The path exports a function that
 * loads the chunk when it is called.
 */
export const DEFERRED: readonly string[] = ['codecs-extra', 'keys', 'key-files', 'algorithms', 'io-extra'];

/** `module` is a name such as `core/errors` or `@noble/hashes/sha2.js`. */
export function chunkOf(module: string): string {
  return CHUNKS.find(([, modules]) => modules.test(module))?.[0] ?? module.split('/')[0];
}
