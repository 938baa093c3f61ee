// Node's own hex and base64, made safe to call on a plain `Uint8Array`.
//
// Node moves a short array off the heap before it writes to it, and from Node 24 on before it reads it. That takes up to
// fifteen times as long as the conversion (Node 26, 32 bytes: 1,400 ns), so short bytes go through the portable memory.

import { allocatePinned, MAX_ON_HEAP } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { bufferMethod, guessEngine } from './natives.ts';
import { isLatin1 } from './strings.ts';
import { portableMemory, shortWords, viewsAt } from './window.ts';

/**
 * Writes whole arrays with `slice`, which takes the first `length` bytes. Each format wraps its own method of `Buffer`,
 * since V8 calls a native 25 ns faster from a place that calls no other.
 */
export function bufferWriter(
  slice: (bytes: Uint8Array, length: number) => string,
): (bytes: Uint8Array) => string {
  if (!guessEngine().movesToRead) return (bytes) => slice(bytes, bytes.length);
  const memory = portableMemory();
  const words = shortWords();
  return (bytes) => {
    const { length } = bytes;
    if (length > MAX_ON_HEAP) return slice(bytes, length);
    try {
      memory.set(bytes);
      return slice(memory, length);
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
