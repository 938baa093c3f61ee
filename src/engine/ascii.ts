// Makes a string of ASCII bytes, by the fastest way that the engine gets right.

import { chosenBackend } from './backend.ts';
import { bufferMethod, passes } from './buffer.ts';

type Read = (bytes: Uint8Array, start: number, end: number) => string;

/** Few enough arguments for any engine's stack. */
const ARGUMENTS_A_CALL = 4096;

/** A string with the codes from `start` to `end`, in portable code. */
export function readCodes(codes: Uint8Array | Uint16Array, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end; at += ARGUMENTS_A_CALL) {
    text += Reflect.apply(
      String.fromCharCode,
      null,
      codes.subarray(at, Math.min(end, at + ARGUMENTS_A_CALL)),
    );
  }
  return text;
}

function readNative(): Read {
  const slice = bufferMethod('latin1Slice', (method) => method.call(Uint8Array.of(0x41), 0, 1) === 'A');
  if (slice !== undefined) return (bytes, start, end) => slice.call(bytes, start, end);
  if (!passes(() => new TextDecoder().decode(Uint8Array.of(0x41)) === 'A')) return readCodes;
  const decoder = new TextDecoder();
  return (bytes, start, end) => decoder.decode(bytes.subarray(start, end));
}

let native: Read | undefined;

/** The ASCII bytes from `start` to `end` as a string. A kernel cannot make one, so this serves `simd` too. */
export function readAscii(bytes: Uint8Array, start: number, end: number): string {
  if (chosenBackend === 'portable') return readCodes(bytes, start, end);
  native ??= readNative();
  return native(bytes, start, end);
}
