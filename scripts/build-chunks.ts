// Decides how the CommonJS build is cut into files. A runtime pays for each file that it loads and scans every byte of
// it, so a chunk holds what is used together, and loads when one of its names is first read.

import { COMPILED_CURVES } from './build-output.ts';

/** The chunk that every other needs, which is loaded first. */
export const CORE = 'core';

/** After the name of a module, names the part that {@link CUT} takes from it. After that of a chunk, it takes such parts. */
export const REST = '-rest';

/**
 * What is cut from the modules that convert, read and seal a key: the functions for failures, for faster back ends and
 * for other calls. What only they use goes with them. Never cut what a cleanup calls, or what reports that no file can
 * be opened.
 */
export const CUT: Readonly<Record<string, string>> = {
  'core/arguments': 'isOptionsInstance checkFields itemsOf',
  'core/scratch': 'HeldScratch',
  'engine/backend': 'activeBackend',
  'engine/strings': 'readNative writeByEncoder isLatin1',
  'engine/window': 'reserveTable shortWords copyOut',
  'codecs/alphabet': 'tableOf spellings holdAlphabet countValid alphabetError',
  'codecs/chain': 'guarded guardedHash checksum checksumStep checkLast linkedFormat chain',
  'codecs/family': 'explained changed',
  'codecs/layout': 'stripWhitespace placeWithWhitespace wrapLines prefixLength laidOut',
  'codecs/formats/base58check': 'createBase58check',
  'codecs/formats/base58xmr': 'moneroFormat',
  'codecs/formats/base64': 'base64Writer base64Reader eitherFormat diagnoseBase64',
  'codecs/formats/hex': 'hexKernelFor nativeWriter nativeReader diagnoseHex',
  'codecs/formats/wif': 'codec encode decode',
  'codecs/power-of-two/spec': 'firstError kernelFor tablesFor',
  'reader/characters': 'fold isQuote isLongDash',
  'reader/encoding': 'strayPoint wideAt putUtf8 wholeLength',
  'reader/password': 'utf8Room toUtf8 readText checkText',
  'bytes/fill': 'fillRandom randomBytes',
  'secret/audit': 'tell',
  'secret/foreign': 'answerFor ForeignCell isOlderSecret',
  'secret/loan': 'openLoan lend',
  'secret/make': 'checkRight copied taken xored ofText created randomized encoded',
  'secret/pinned': 'engine probeEngine PinnedLease',
  'secret/registry': 'refusal incomingBytes',
  'secret/resize': 'notText append',
  'secret/trusted': 'checkSerializable',
  'secret/secret': 'rulesOf sameBytes sameDigests defineKind',
  'crypto/inputs': 'readOptions legacyNeeded warnIfEmpty checkOneCall derive',
  'crypto/openssl': 'translate',
  'crypto/ciphers/noble': 'pin decryptShortTag unlessRejected portableCipher',
  'crypto/ciphers/run': 'inOpenssl tryCipher withJoined',
  'crypto/ciphers/specs': 'adviceFor cipherSpec checkTagLength',
  'io/descriptor': 'writeFully',
  'io/intake': 'checkVariableName passwordIn variableIn',
  'io/key-text': 'decodeCopy withPlainCopy isKeyList amongOtherText warnOfJoining',
  'io/read': 'readEnvSecret',
  'io/windows-console': 'openInput KeyReader LineReader readConsole isPlainAscii writeConsole',
};

/**
 * The first pattern that matches a module names its chunk. Any other module goes with its folder in src/. Metro bundles
 * every chunk that another may load, so portable code shares no chunk with code for Node.
 */
const CHUNKS: readonly (readonly [chunk: string, modules: RegExp])[] = [
  ['kernels', /^engine\/generated\//],
  [CORE + REST, /^(core\/(attempt|revoke)|engine\/(buffer-codecs|kernel|natives))$/],
  ['secret', /^(bytes\/(fill|opaque)|core\/(collect|copies)|reader\/(characters|encoding|password))$/],
  [CORE, /^(core|engine)\//],
  [`codecs${REST}`, /^codecs\/(errors|power-of-two\/tables)$/],
  ['codecs-extra', /^codecs\/(stream|big-number\/|formats\/custom)/],
  [`secret${REST}`, /^(secret\/callbacks|reader\/(layout|plain))$/],
  [`crypto${REST}`, /^crypto\/ciphers\/(decrypt-secret|unwrap)$/],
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
export const DEFERRED: readonly string[] = [
  'codecs-extra',
  'keys',
  'key-files',
  'algorithms',
  'io-extra',
  ...['core', 'codecs', 'secret', 'io'].map((chunk) => chunk + REST),
];

/** `module` is a name such as `core/errors` or `@noble/hashes/sha2.js`. */
export function chunkOf(module: string): string {
  if (module.endsWith(REST)) return chunkOf(module.slice(0, -REST.length)) + REST;
  return CHUNKS.find(([, modules]) => modules.test(module))?.[0] ?? module.split('/')[0];
}

/** The chunks beside the core that no call into `chunk` can do without. It loads them with itself, and calls them directly. */
export function neededAtOnce(chunk: string): string[] {
  if (chunk.endsWith(REST)) {
    const first = chunk.slice(0, -REST.length);
    return [first, ...neededAtOnce(first)];
  }
  return chunk === 'crypto' || chunk === 'io' ? ['secret'] : [];
}
