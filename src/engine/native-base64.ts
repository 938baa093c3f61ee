// The engine's own base64, where it has one and a probe shows it right.

import { allocatePinned } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { bufferMethod, passes } from './buffer.ts';
import { builtIn } from './built-in.ts';
import { type Native, Route } from './route.ts';

type Write = (bytes: Uint8Array) => string;

/** Reads text with sound padding after `count` characters, and gives `undefined` unless it is strictly right. */
type Read = (text: string, count: number) => Bytes | undefined;

/** Node pads base64 and leaves base64url bare. */
function writeByBuffer(url: boolean, padded: boolean): Write | undefined {
  const slice = bufferMethod(url ? 'base64urlSlice' : 'base64Slice', () => true);
  if (slice === undefined) return undefined;
  const write: Write = (bytes) => slice.call(bytes, 0, bytes.length);
  const padding = (bytes: Uint8Array): number => (3 - (bytes.length % 3)) % 3;
  if (url && padded) return (bytes) => write(bytes) + '='.repeat(padding(bytes));
  if (!url && !padded) return (bytes) => write(bytes).slice(0, -padding(bytes) || undefined);
  return write;
}

function writeByStandard(url: boolean, padded: boolean): Write | undefined {
  const toBase64 = builtIn<(this: Uint8Array, options: object) => string>(Uint8Array.prototype, 'toBase64');
  const options = { alphabet: url ? 'base64url' : 'base64', omitPadding: !padded };
  return toBase64 && ((bytes) => toBase64.call(bytes, options));
}

export function base64Writer(url: boolean, padded: boolean): Native<Write> | undefined {
  const form = writeByBuffer(url, padded) ?? writeByStandard(url, padded);
  const expected = (url ? '-_8' : '+/8') + (padded ? '=' : '');
  return form && passes(() => form(Uint8Array.of(0xfb, 0xff)) === expected) ? { form } : undefined;
}

/** V8 answers this without a scan for a string that it stores in bytes. */
const WIDE = /[\u0100-\uffff]/;

/** The last characters whose spare bits are zero, after two and after three characters of a block. */
const CLEAN_ENDS: readonly string[] = ['AQgw', 'AEIMQUYcgkosw048'];

/**
 * Node's reader is lenient in four ways, each of which shows. It skips or stops at junk, which leaves it short of
 * bytes; it reads both alphabets; it cuts wide characters to their low byte; and it drops spare bits.
 */
function readByBuffer(url: boolean): Read | undefined {
  const write = bufferMethod('base64Write', () => true);
  if (write === undefined) return undefined;
  const [foreign62, foreign63] = url ? '+/' : '-_';
  return (text, count) => {
    if (WIDE.test(text) || text.includes(foreign62) || text.includes(foreign63)) return undefined;
    if (count % 4 > 0 && !CLEAN_ENDS[(count % 4) - 2].includes(text[count - 1])) return undefined;
    const bytes = allocatePinned(Math.floor((count * 3) / 4));
    if (write.call(bytes, text, 0, bytes.length) === bytes.length) return bytes;
    bytes.fill(0);
    return undefined;
  };
}

/** Whether `read` takes just 64 characters among all 256. */
function isStrict(read: Read): boolean {
  let taken = '';
  for (let code = 0; code < 0x100; code++) {
    const char = String.fromCharCode(code);
    if (read(`QUJD${char}UJD`, 8) !== undefined) taken += char;
  }
  return /^[-+/\w]{64}$/.test(taken) && read('QUI=', 3)?.join() === '65,66';
}

function readers(url: boolean): Route<Read | undefined> {
  return new Route<Read | undefined>({
    portable: undefined,
    native: () => {
      const form = readByBuffer(url);
      return form && passes(() => isStrict(form)) ? { form } : undefined;
    },
  });
}

const standardReaders: Route<Read | undefined> = /* @__PURE__ */ readers(false);
const urlReaders: Route<Read | undefined> = /* @__PURE__ */ readers(true);

/** Node 20: the native overtakes the kernel at about this many characters. Shorter text never pays for the probe. */
const NATIVE_FROM = 1024;

/** The engine's reader, if it is the one to run on text of this length. */
export function base64Reader(url: boolean, length: number): Read | undefined {
  return length < NATIVE_FROM ? undefined : (url ? urlReaders : standardReaders).pick(length);
}
