// The boundary between strings and ASCII bytes, by the fastest way that the engine gets right.

import { bufferMethod, passes } from './buffer.ts';
import { Route } from './route.ts';

type Read = (bytes: Uint8Array, start: number, end: number) => string;
type Write = (text: string, out: Uint8Array) => boolean;

/** Few enough arguments for any engine's stack. */
const ARGUMENTS_A_CALL = 4096;

function readPortable(bytes: Uint8Array, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end; at += ARGUMENTS_A_CALL) {
    text += Reflect.apply(
      String.fromCharCode,
      null,
      bytes.subarray(at, Math.min(end, at + ARGUMENTS_A_CALL)),
    );
  }
  return text;
}

function readNative(): Read | undefined {
  const sample = Uint8Array.of(0x21, 0x41, 0x7e);
  const slice = bufferMethod('latin1Slice', (method) => method.call(sample, 1, 3) === 'A~');
  if (slice !== undefined) return (bytes, start, end) => slice.call(bytes, start, end);
  if (!passes(() => new TextDecoder().decode(sample.subarray(1)) === 'A~')) return undefined;
  const decoder = new TextDecoder();
  return (bytes, start, end) => decoder.decode(bytes.subarray(start, end));
}

function writePortable(text: string, out: Uint8Array): boolean {
  let seen = 0;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    seen |= unit;
    out[i] = unit;
  }
  return seen < 0x80;
}

/** UTF-8 gives a byte a character only for ASCII. `latin1Write` would cut U+0161 to `a` without a word. */
function writeNative(): Write | undefined {
  if (!passes(() => new TextEncoder().encodeInto('a\u0161', new Uint8Array(4)).written === 3))
    return undefined;
  const encoder = new TextEncoder();
  return (text, out) => {
    const { read, written } = encoder.encodeInto(text, out);
    return read === text.length && written === read;
  };
}

// Strings must cross even when the kernels do the work, so the natives stand in the `simd` slot too.
function crossing<Form>(portable: Form, native: () => Form | undefined, from: number): Route<Form> {
  return new Route<Form>({
    portable,
    simd: () => native() ?? portable,
    simdFrom: Number.POSITIVE_INFINITY,
    native: () => {
      const form = native();
      return form && { form, from };
    },
  });
}

const reader: Route<Read> = /* @__PURE__ */ crossing(readPortable, readNative, 0);
const writer: Route<Write> = /* @__PURE__ */ crossing(writePortable, writeNative, 32);

/** The ASCII bytes from `start` to `end` as a string. */
export function readAscii(bytes: Uint8Array, start: number, end: number): string {
  return reader.pick(end - start)(bytes, start, end);
}

/**
 * Writes `text` to the start of `out`, which has room for it, and tells whether it was all ASCII.
 * If it was not, up to three bytes a character may have been written, and they mean nothing.
 */
export function writeAscii(text: string, out: Uint8Array): boolean {
  return writer.pick(text.length)(text, out);
}
