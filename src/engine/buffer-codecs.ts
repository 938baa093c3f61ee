// Node's own hex and base64, made safe to call on a plain `Uint8Array`.
//
// Node moves a short array off the heap before it works on it. That takes ten times as long as the conversion (Node 20,
// 32 bytes: 900 ns) and leaves a copy behind, so short bytes go through the portable memory.

import { allocatePinned, MAX_ON_HEAP } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { bufferMethod } from './natives.ts';
import { isLatin1 } from './strings.ts';
import { portableMemory, viewsAt } from './window.ts';

/** The start of the portable memory in words of 8 bytes. For so few, a loop wipes in a quarter of the time of `fill`. */
function shortWords(): Float64Array {
  return new Float64Array(portableMemory().buffer, 0, MAX_ON_HEAP / 8);
}

/** Writes bytes with the method `name`, if the runtime has it. The caller checks that it is right. */
export function bufferWriter(
  name: 'hexSlice' | 'base64Slice' | 'base64urlSlice',
): ((bytes: Uint8Array) => string) | undefined {
  const slice = bufferMethod(name);
  if (slice === undefined) return undefined;
  const memory = portableMemory();
  const words = shortWords();
  return (bytes) => {
    const { length } = bytes;
    if (length > MAX_ON_HEAP) return slice.call(bytes, 0, length);
    try {
      memory.set(bytes);
      return slice.call(memory, 0, length);
    } finally {
      for (let i = (length - 1) >> 3; i >= 0; i--) words[i] = 0;
    }
  };
}

/**
 * Reads text that should hold `length` bytes with the method `name`, if the runtime has it. Node stops at junk or skips
 * it, which leaves the result short, and cuts wide characters to their low byte. Either gives `undefined` here.
 */
export function bufferReader(
  name: 'hexWrite' | 'base64Write',
): ((text: string, length: number) => Bytes | undefined) | undefined {
  const write = bufferMethod(name);
  if (write === undefined) return undefined;
  const memory = portableMemory();
  const words = shortWords();
  const view = viewsAt(memory, 0);
  return (text, length) => {
    if (!isLatin1(text)) return undefined;
    if (length > MAX_ON_HEAP) {
      const bytes = allocatePinned(length);
      if (write.call(bytes, text, 0, length) === length) return bytes;
      bytes.fill(0);
      return undefined;
    }
    try {
      return write.call(memory, text, 0, length) === length ? new Uint8Array(view(length)) : undefined;
    } finally {
      for (let i = (length - 1) >> 3; i >= 0; i--) words[i] = 0;
    }
  };
}
