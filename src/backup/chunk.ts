// One mk1 string: `mk1`, a header, a fragment of bytes, and a checksum.
//
//   single    | version 0 | type 0 |
//   chunked   | version 0 | type 1 | set id (4 symbols) | total - 1 | index |

import { withArena } from '../bech32/arena.ts';
import { bytesToText } from '../bech32/lane.ts';
import { readParts, stripChecksum, type Text } from '../bech32/read.ts';
import type { Code, RepairRules } from '../bech32/repair/rules.ts';
import { explaining } from '../bech32/rewording.ts';
import { packSymbols, symbolCount } from '../bech32/symbols.ts';
import { attempt } from '../core/attempt.ts';
import type { Bytes } from '../core/bytes.ts';
import { detailedError, HardbytesError } from '../core/errors.ts';
import { type CodePair, checksumAfter, codeOfLength, createCodes } from './codes.ts';

/** What one string holds. */
export interface Mk1Chunk<Fragment = Bytes> {
  /** The 20-bit id that the strings of a set share; `undefined` for a string that stands alone. */
  readonly id: number | undefined;
  /** From 0. */
  readonly index: number;
  readonly total: number;
  readonly bytes: Fragment;
}

const PREFIX = 'mk';
const DATA_START = 3;
const MIN_DATA = 14;
const MAX_DATA = 108;
const MAX_LENGTH: number = DATA_START + MAX_DATA;
const SINGLE = 0;
const CHUNKED = 1;
/** The start is the state of codex32 after its prefix; `mk` is fed on top of it. */
const CODES: CodePair = /* @__PURE__ */ createCodes(
  'mk1',
  0x23181b3n,
  0x1062435f91072fa5cn,
  0x41890d7e441cbe97273n,
);

function codeFor(length: number): Code | undefined {
  return length >= MIN_DATA && length <= MAX_DATA ? codeOfLength(CODES, length) : undefined;
}

/** Reads the symbols before the checksum. */
function toChunk(symbols: Uint8Array): Mk1Chunk {
  if (symbols[0] !== 0)
    throw new HardbytesError('wrong-version', 'only version 0 of the string header is known', DATA_START);
  const type = symbols[1];
  if (type > CHUNKED)
    throw new HardbytesError('wrong-version', 'the type of the string is not known', DATA_START + 1);
  const length = type === SINGLE ? 2 : 8;
  if (symbols.length < length)
    throw new HardbytesError('invalid-length', 'the string ends inside its header');
  if (type === CHUNKED && symbols[7] > symbols[6]) {
    throw new HardbytesError(
      'invalid-format',
      'the index of the chunk is not below the total',
      DATA_START + 7,
    );
  }
  const bytes = packSymbols(symbols.subarray(length), DATA_START + length);
  if (type === SINGLE) return { id: undefined, index: 0, total: 1, bytes };
  const id = symbols.subarray(2, 6).reduce((sum, symbol) => (sum << 5) | symbol);
  return { id, index: symbols[7], total: symbols[6] + 1, bytes };
}

export const REPAIR_RULES: RepairRules = {
  prefix: PREFIX,
  codeFor,
  accepts: (symbols) =>
    attempt(() => toChunk(symbols.subarray(0, -(codeFor(symbols.length) as Code).checksum.length))).ok,
};

function parseChunk(text: Text): Mk1Chunk {
  if (text.length > MAX_LENGTH) {
    throw detailedError('too-long', {
      problem: `an mk1 string has at most ${MAX_LENGTH} characters`,
      advice: { about: 'repair', text: 'remove any blanks, or set repair' },
    });
  }
  return withArena(() => {
    const parts = readParts(text, { prefix: PREFIX, limit: MAX_LENGTH });
    const code = codeFor(parts.symbols.length);
    if (code === undefined) {
      throw new HardbytesError(
        'invalid-length',
        `no mk1 string has ${text.length} characters: check that it is whole`,
      );
    }
    return toChunk(stripChecksum(parts, code.checksum).symbols);
  });
}

export function readChunk(text: Text): Mk1Chunk {
  return explaining(text, () => parseChunk(text));
}

export function writeChunk({ id, index, total, bytes }: Mk1Chunk<Uint8Array>, upper: number): string {
  const header =
    id === undefined
      ? [0, SINGLE]
      : [0, CHUNKED, ...[15, 10, 5, 0].map((shift) => (id >> shift) & 31), total - 1, index];
  const checksum = checksumAfter(CODES, header.length + symbolCount(bytes.length));
  return bytesToText({ checksum, prefix: PREFIX, upper, limit: MAX_LENGTH }, bytes, Uint8Array.from(header));
}
