// Where an address is wrong, by the rules and in the order of Bitcoin Core's `validateaddress`.

import { lowered, symbolOf } from './alphabet.ts';
import { withArena } from './arena.ts';
import { afterPrefix, type Checksum, checkSymbols } from './checksum.ts';
import { BECH32, BECH32M, DEFAULT_LIMIT } from './parameters.ts';
import { codeAt, type Text } from './read.ts';
import { checkRepairLength } from './repair/copy.ts';
import { correctBySearch } from './repair/search.ts';

function indexesWhere(codes: ArrayLike<number>, test: (code: number, index: number) => boolean): number[] {
  return Array.from(codes, (_, index) => index).filter((index) => test(codes[index], index));
}

/** Characters that are not printable, and letters in another case than the first. */
function badCharacters(codes: readonly number[]): number[] {
  const isLetter = (code: number): boolean => lowered(code) >= 0x61 && lowered(code) <= 0x7a;
  const isUpper = (code: number): boolean => lowered(code) !== code;
  const upper = isUpper(codes.find(isLetter) ?? 0);
  return indexesWhere(
    codes,
    (code) => code < 0x21 || code > 0x7e || (isLetter(code) && isUpper(code) !== upper),
  );
}

/** The up to two symbols whose change makes `checksum` right, or `undefined`. */
function wrongSymbols(checksum: Checksum, prefix: string, symbols: Uint8Array): number[] | undefined {
  const residue = new Uint8Array(checksum.length);
  if (checkSymbols(afterPrefix(checksum, prefix), symbols, checksum.length, residue)) return [];
  const word = symbols.slice();
  const found = withArena(() => correctBySearch({ checksum, word, residue, erasures: [] }, 2));
  return found ? indexesWhere(word, (symbol, index) => symbol !== symbols[index]) : undefined;
}

export function locateErrors(text: Text, expected: string | undefined): number[] {
  checkRepairLength(text.length);
  const codes = Array.from({ length: text.length }, (_, index) => codeAt(text, index));
  const lower = String.fromCharCode(...codes.map(lowered));
  if (expected !== undefined && !lower.startsWith(expected)) return [];
  if (codes.length > DEFAULT_LIMIT) return indexesWhere(codes, (_, index) => index >= DEFAULT_LIMIT);
  const bad = badCharacters(codes);
  if (bad.length > 0) return bad;

  const separator = lower.lastIndexOf('1');
  if (separator < 0) return [];
  const start = separator + 1;
  if (separator === 0 || start + BECH32.length > codes.length) return [separator];
  const symbols = codes.slice(start).map(symbolOf);
  if (symbols.includes(-1)) return [start + symbols.indexOf(-1)];

  // The version symbol may be the wrong one, so it cannot choose the checksum: the fewer errors win.
  const [plain, modified] = [BECH32, BECH32M].map((checksum) =>
    wrongSymbols(checksum, lower.slice(0, separator), Uint8Array.from(symbols)),
  );
  const fewest =
    plain === undefined || (modified !== undefined && modified.length < plain.length) ? modified : plain;
  return (fewest ?? []).map((index) => start + index);
}
