// The checksum layer of mk1: `mk1`, any symbols, and the regular or the long checksum, as their count decides.

import { explaining } from '../../bech32/common/errors.ts';
import { readParts, stripChecksum, type Text } from '../../bech32/common/read.ts';
import type { Layout } from '../../bech32/common/write.ts';
import type { Code, RepairRules } from '../../bech32/repair/rules.ts';
import { detailedError, HardbytesError } from '../../core/errors.ts';
import { withScratchScope } from '../../core/scratch.ts';
import { type CodePair, checksumAfter, codeOfLength, createCodes } from '../checksums.ts';

export const PREFIX = 'mk';
export const DATA_START = 3;
/** The bounds of the data part, with its checksum. */
const MIN_DATA = 14;
const MAX_DATA = 108;
const MAX_LENGTH: number = DATA_START + MAX_DATA;
/** The most symbols before each checksum. */
export const MAX_REGULAR_SYMBOLS = 80;
const MAX_SYMBOLS = 93;

/** The start is the state of codex32 after its prefix; `mk` is fed on top of it. */
const CODES: CodePair = /* @__PURE__ */ createCodes(
  'mk1',
  0x23181b3n,
  0x1062435f91072fa5cn,
  0x41890d7e441cbe97273n,
);

export function codeFor(length: number): Code | undefined {
  return length >= MIN_DATA && length <= MAX_DATA ? codeOfLength(CODES, length) : undefined;
}

/** Repair by the checksum alone. */
export const SYMBOL_RULES: RepairRules = { prefix: PREFIX, codeFor };

/** Validates `text`, and shows `take` its symbols without the checksum, which last only for the call. */
export function withSymbols<T>(text: Text, take: (symbols: Uint8Array) => T): T {
  return explaining(text, () => {
    if (text.length > MAX_LENGTH) {
      throw detailedError('too-long', {
        problem: `an mk1 string has at most ${MAX_LENGTH} characters`,
        advice: { about: 'repair', text: 'remove any whitespace, or set repair' },
      });
    }
    return withScratchScope(() => {
      const parts = readParts(text, { prefix: PREFIX, limit: MAX_LENGTH });
      const code = codeFor(parts.symbols.length);
      if (code === undefined) {
        throw new HardbytesError(
          'invalid-length',
          `no mk1 string has ${text.length} characters: check that it is whole`,
        );
      }
      return take(stripChecksum(parts, code.checksum).symbols);
    });
  });
}

/** How to write a string of `count` symbols. Throws `invalid-length` or `too-long`. */
export function layoutFor(count: number, upper: number): Layout {
  if (count === 0) throw new HardbytesError('invalid-length', 'an mk1 string holds at least one symbol');
  if (count > MAX_SYMBOLS) {
    throw new HardbytesError(
      'too-long',
      `an mk1 string holds at most ${MAX_SYMBOLS} symbols: use encodeBytes for a set`,
    );
  }
  return { checksum: checksumAfter(CODES, count), prefix: PREFIX, upper, limit: MAX_LENGTH };
}
