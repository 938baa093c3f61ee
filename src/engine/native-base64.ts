// The engine's own base64: Node's, or that of ECMAScript 2026.

import { allocatePinned } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { bufferMethod, isNodeLike, passes } from './buffer.ts';
import { builtIn } from './built-in.ts';
import { isLatin1 } from './latin1.ts';
import type { Native } from './route.ts';

type Write = (bytes: Uint8Array) => string;

/** Reads text with sound padding after `count` characters, and gives `undefined` unless it is strictly right. */
type Read = (text: string, count: number) => Bytes | undefined;

/** Reads text that should hold `length` bytes. It drops spare bits, and skips some junk, which leaves it short. */
type LooseRead = (text: string, length: number) => Bytes | undefined;

/** Node 26: `base64Slice` is 35 ns faster than `toBase64` for a key, and a quarter slower at 64 KiB. */
const STANDARD_FROM = 512;

/** From here Node keeps the string outside V8's heap, which maps fresh pages for each large one (1 MiB: 0.1 ms, 0.9 ms). */
const STANDARD_BELOW = 774_000;

/** Node pads base64 and leaves base64url bare. */
function writeByBuffer(url: boolean, padded: boolean): Write | undefined {
  const slice = bufferMethod(url ? 'base64urlSlice' : 'base64Slice');
  if (slice === undefined) return undefined;
  const write: Write = (bytes) => slice.call(bytes, 0, bytes.length);
  const padding = (bytes: Uint8Array): number => (3 - (bytes.length % 3)) % 3;
  if (url && padded) return (bytes) => write(bytes) + '='.repeat(padding(bytes));
  if (!url && !padded) return (bytes) => write(bytes).slice(0, -padding(bytes) || undefined);
  return write;
}

function writeByStandard(url: boolean, padded: boolean): Write | undefined {
  const toBase64 = builtIn<(this: Uint8Array, options?: object) => string>(Uint8Array.prototype, 'toBase64');
  // Reading options costs Chromium 156 about 40 ns.
  const options =
    url || !padded ? { alphabet: url ? 'base64url' : 'base64', omitPadding: !padded } : undefined;
  return toBase64 && ((bytes) => toBase64.call(bytes, options));
}

export function base64Writer(url: boolean, padded: boolean): Native<Write> | undefined {
  const expected = (url ? '-_8' : '+/8') + (padded ? '=' : '');
  const [first, standard = first] = [writeByBuffer(url, padded), writeByStandard(url, padded)].filter(
    (write) => passes(() => write?.(Uint8Array.of(0xfb, 0xff)) === expected),
  );
  if (first === undefined || standard === undefined) return undefined;
  const either: Write = (bytes) =>
    bytes.length >= STANDARD_FROM && bytes.length < STANDARD_BELOW ? standard(bytes) : first(bytes);
  return { form: first === standard ? first : either };
}

/** Node's reader also takes the other alphabet, and cuts wide characters to their low byte. */
function readByBuffer(url: boolean): LooseRead | undefined {
  const write = bufferMethod('base64Write');
  if (write === undefined) return undefined;
  const [foreign62, foreign63] = url ? '+/' : '-_';
  return (text, length) => {
    if (!isLatin1(text) || text.includes(foreign62) || text.includes(foreign63)) return undefined;
    const bytes = allocatePinned(length);
    const written = write.call(bytes, text, 0, length);
    return written === length ? bytes : bytes.subarray(0, written);
  };
}

function readByStandard(url: boolean): LooseRead | undefined {
  const fromBase64 = builtIn<(text: string, options?: object) => Bytes>(Uint8Array, 'fromBase64');
  const options = url ? { alphabet: 'base64url' } : undefined;
  return fromBase64 && ((text) => passes(() => fromBase64(text, options)) || undefined);
}

/** The last characters whose spare bits are zero, after two and after three characters of a block. */
const CLEAN_ENDS: readonly string[] = ['AQgw', 'AEIMQUYcgkosw048'];

function tightened(read: LooseRead): Read {
  return (text, count) => {
    if (count % 4 > 0 && !CLEAN_ENDS[(count % 4) - 2].includes(text[count - 1])) return undefined;
    const length = Math.floor((count * 3) / 4);
    const bytes = read(text, length);
    if (bytes?.length === length) return bytes;
    bytes?.fill(0);
    return undefined;
  };
}

/** Characters beside the alphabets, in the other one, and past ASCII. The last has `A` as its low byte. */
const JUNK = '\0\n *,.:=@[^`{\x7f\x80\xc1\u0141';

function isStrict(read: Read, url: boolean): boolean {
  const [own, foreign] = url ? ['-_', '+/'] : ['+/', '-_'];
  const refuses = (char: string): boolean => read(`QUJD${char}UJD`, 8) === undefined;
  return read(`${own}8=`, 3)?.join() === '251,255' && [...JUNK, ...foreign].every(refuses);
}

export function base64Reader(url: boolean): Native<Read> | undefined {
  const form = [readByStandard(url), readByBuffer(url)]
    .map((read) => read && tightened(read))
    .find((read) => read && passes(() => isStrict(read, url)));
  // Where the native overtakes the kernel, in characters: Node 20 and 26 pass a string in 35 ns, and Chromium in 500.
  return form && { form, from: isNodeLike() ? 1024 : 88 };
}
