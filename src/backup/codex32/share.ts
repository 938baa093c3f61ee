// One codex32 string (BIP 93), to and from its symbols:
//
//   ms1 | threshold | id (4) | index | payload | checksum (13 or 15)
//
// The header is public. Up to four padding bits end the payload and need not be zero, so a share stays in symbols.

import { ALPHABET } from '../../bech32/common/alphabet.ts';
import { explaining } from '../../bech32/common/errors.ts';
import { readParts, stripChecksum, type Text } from '../../bech32/common/read.ts';
import { byteCount, regroup } from '../../bech32/common/symbols.ts';
import { textLength, writeText } from '../../bech32/common/write.ts';
import type { Code, RepairRules } from '../../bech32/repair/rules.ts';
import { asText, isBytesLike } from '../../core/bytes.ts';
import type { EncodedText } from '../../core/codec.ts';
import { detailedError, HardbytesError } from '../../core/errors.ts';
import type { Memory } from '../../secret/memory.ts';
import { findCell } from '../../secret/registry.ts';
import type { Secret } from '../../secret/secret.ts';
import { fillSecret, withBytes } from '../../secret/trusted.ts';
import { type CodePair, checksumAfter, codeOfLength, createCodes } from '../checksums.ts';

/** A codex32 string, its ASCII bytes, or a `Secret` that holds them. */
export type Share = Secret | EncodedText;

export const HEADER_LENGTH = 6;
export const INDEX_AT = 5;
/** The symbol `s`, the index of the unsplit secret. */
export const SECRET_INDEX = 16;

const PREFIX = 'ms';
const DATA_START = 3;
/** The string of a 64-byte seed. */
const MAX_LENGTH = 127;
const CODES: CodePair = /* @__PURE__ */ createCodes(
  'codex32',
  1n,
  0x10ce0795c2fd1e62an,
  0x43381e570bf4798ab26n,
);

/** The code of a data part that holds 16 to 64 bytes and at most four bits more. */
function codeFor(length: number): Code | undefined {
  const code = codeOfLength(CODES, length);
  if (code === undefined) return undefined;
  const payload = length - HEADER_LENGTH - code.checksum.length;
  const size = byteCount(payload);
  return size >= 16 && size <= 64 && (payload * 5) % 8 <= 4 ? code : undefined;
}

/** `NaN` if the symbol is not a digit. The alphabet has no `1`. */
export function thresholdOf(symbols: Uint8Array): number {
  return Number(ALPHABET[symbols[0]]);
}

function headerError(symbols: Uint8Array): HardbytesError | undefined {
  const threshold = thresholdOf(symbols);
  if (Number.isNaN(threshold))
    return new HardbytesError('invalid-format', 'the threshold must be 0, or 2 to 9', DATA_START);
  if (threshold > 0 || symbols[INDEX_AT] === SECRET_INDEX) return undefined;
  return new HardbytesError(
    'invalid-format',
    'with threshold 0 the share index must be "s"',
    DATA_START + INDEX_AT,
  );
}

export const REPAIR_RULES: RepairRules = {
  prefix: PREFIX,
  codeFor,
  accepts: (symbols) => headerError(symbols) === undefined,
};

/** Shows the text of the argument called `name` to `fn`. */
export function withText<T>(share: Share, name: string, operation: string, fn: (text: Text) => T): T {
  if (findCell(share) !== undefined) return withBytes(share as Secret, name, operation, fn);
  if (typeof share === 'string' || isBytesLike(share)) return fn(asText(share, name));
  throw new HardbytesError('invalid-argument', `${name} must be a string, its ASCII bytes or a Secret`);
}

function readSymbols(text: Text): Uint8Array {
  if (text.length > MAX_LENGTH) {
    throw new HardbytesError(
      'too-long',
      `a codex32 string has at most ${MAX_LENGTH} characters: remove any whitespace`,
    );
  }
  const parts = readParts(text, { prefix: PREFIX, limit: MAX_LENGTH });
  const code = codeFor(parts.symbols.length);
  if (code === undefined) {
    throw detailedError('invalid-length', {
      problem: `no codex32 string has ${text.length} characters`,
      advice: { about: 'codex32.repair', text: 'try codex32.repair' },
    });
  }
  const { symbols } = stripChecksum(parts, code.checksum);
  const problem = headerError(symbols);
  if (problem !== undefined) throw problem;
  return symbols;
}

/** The header and payload of a valid string, in scratch. */
export function readShare(text: Text): Uint8Array {
  return explaining(text, () => readSymbols(text));
}

/** How results are to be made. */
export interface Output {
  /** `CASE_BIT` for capitals, or 0. */
  readonly upper: number;
  readonly memory: Memory;
}

/** The string of a header and payload. */
export function writeShare(symbols: Uint8Array, { upper, memory }: Output): Secret {
  const layout = { checksum: checksumAfter(CODES, symbols.length), prefix: PREFIX, upper, limit: MAX_LENGTH };
  return fillSecret(textLength(layout, symbols.length), (out) => writeText(layout, symbols, out), { memory });
}

/** The seed in the unsplit secret's header and payload. */
export function seedOf(symbols: Uint8Array, memory: Memory): Secret {
  const payload = symbols.subarray(HEADER_LENGTH);
  return fillSecret(byteCount(payload.length), (out) => regroup(payload, 5, 8, out).length, { memory });
}
