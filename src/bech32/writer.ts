import { checkStringLength } from '../core/allocate.ts';
import { asBytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { readAscii } from '../engine/ascii.ts';
import { characterOf } from './alphabet.ts';
import { arenaBytes, withArena } from './arena.ts';
import { afterPrefix } from './checksum.ts';
import { asGroups, countOf, type Symbols } from './symbols.ts';
import { type Layout, textLength } from './write.ts';

/**
 * Writes one string in pieces, in constant memory. Each call returns the characters that it completes, and the
 * pieces join to the whole. A call that throws (`too-long`, or `not-allowed` after `finish`) has taken nothing.
 */
export interface Bech32Writer {
  /** Adds bytes. Bits that do not fill a symbol wait for the next call. */
  write(bytes: BytesLike): string;
  /** Pads waiting bits with zeros, then adds symbols. */
  writeSymbols(symbols: Symbols): string;
  /** Pads waiting bits with zeros, and ends with the checksum. */
  finish(): string;
}

export function createWriter(layout: Layout): Bech32Writer {
  const { checksum, prefix, upper } = layout;
  const register = afterPrefix(checksum, prefix);
  let head = `${upper ? prefix.toUpperCase() : prefix}1`;
  let totalBits = 0;
  let pending = 0;
  let finished = false;
  /** Set while the register is ahead of what was returned, so that a stack overflow cannot lose a piece unseen. */
  let interrupted = false;

  /** Appends `values` of `width` bits. Symbols start on a symbol boundary; bytes follow on. */
  function append(values: Uint8Array, width: number): string {
    if (finished) throw new HardbytesError('not-allowed', 'the writer has finished: make a new one');
    if (interrupted)
      throw new HardbytesError('not-allowed', 'the writer failed within a piece: make a new one');
    let bits = totalBits % 5;
    const padding = width === 5 ? (5 - bits) % 5 : 0;
    const added = padding + values.length * width;
    textLength(layout, Math.ceil((totalBits + added) / 5));
    const count = Math.floor((bits + added) / 5);
    checkStringLength(head.length + count + checksum.length);

    const piece = withArena(() => {
      const out = arenaBytes(count);
      interrupted = true;
      pending <<= padding;
      bits += padding;
      let next = 0;
      for (let at = 0; at < count; at++) {
        for (; bits < 5; bits += width) pending = ((pending << width) | values[next++]) & 0xfff;
        bits -= 5;
        const symbol = (pending >> bits) & 31;
        register.feed(symbol);
        out[at] = characterOf(symbol, upper);
      }
      totalBits += added;
      return head + readAscii(out, 0, count);
    });
    head = '';
    interrupted = false;
    return piece;
  }

  function finish(): string {
    let piece = append(new Uint8Array(0), 5);
    finished = true;
    register.finish();
    for (let i = 0; i < checksum.length; i++)
      piece += String.fromCharCode(characterOf(register.shift(), upper));
    return piece;
  }

  return Object.freeze({
    write: (bytes: BytesLike): string => append(asBytes(bytes, 'bytes'), 8),
    writeSymbols(symbols: Symbols): string {
      checkStringLength(countOf(symbols));
      return append(asGroups(symbols, 'symbols'), 5);
    },
    finish,
  });
}
