// Certainty needs every slip to be tried, with every error that may come with it. Moving a slip by one place changes
// at most two symbols, and the checksum is linear, so each place costs an update of the residue and not a pass
// over the string.

import { symbolOf } from '../alphabet.ts';
import { arenaBytes, withArena } from '../arena.ts';
import type { Copy } from './copy.ts';
import { times } from './field.ts';
import { columnsOf } from './linear.ts';
import { ERROR_COST, passes, readWord } from './mend.ts';
import type { RepairRules } from './rules.ts';
import { type MovingKind, placeAfter, type Slip, undo } from './slips.ts';

/**
 * The slips of one kind, after `separator`, that leave damage which the code can correct. It misses none, and
 * `mend` has the last word on each. Call it inside `withArena`.
 */
export function screenSlips(copy: Copy, kind: MovingKind, separator: number, rules: RepairRules): Slip[] {
  const typed = copy.characters;
  const start = separator + 1;
  const last = typed.length - { dropped: 0, extra: 1, swapped: 2 }[kind];
  if (start > last) return [];
  const firstSlip: Slip = { kind: kind === 'swapped' ? 'none' : kind, at: start };
  const reading = {
    characters: undo(firstSlip, typed, arenaBytes(typed.length + 1)),
    separator,
    slipped: true,
  };
  const read = readWord(reading, rules);
  if (read === undefined) return [];
  const { code, symbols, first, spent } = read;
  const { checksum } = code;
  // A `?` in an unknown prefix can be read in two ways, which only `mend` tells apart.
  const unscreened = read.erased[0] < separator;

  const residue = arenaBytes(checksum.length);
  passes(checksum, reading, symbols, residue);
  const columns = columnsOf(checksum, symbols.length);
  // The separator has no symbol, so the character at `at` is the symbol at `at - 1`.
  const put = (at: number, symbol: number): void => {
    const change = symbols[at - 1] ^ symbol;
    const column = (symbols.length - at) * residue.length;
    for (let row = 0; row < residue.length; row++) residue[row] ^= times(change, columns[column + row]);
    symbols[at - 1] = symbol;
  };
  const exchange = (at: number): void => {
    const symbol = symbols[at - 1];
    put(at, symbols[at]);
    put(at + 1, symbol);
  };

  const unreadable: number[] = [];
  for (let at = start; at < typed.length; at++) if (symbolOf(typed[at]) < 0) unreadable.push(at);
  // A corrector never reads its word, so this one takes the corrections and is thrown away.
  const word = arenaBytes(symbols.length - first);
  const fits = (slip: Slip): boolean => {
    const erasures = kind === 'dropped' ? [slip.at - 1 - first] : [];
    for (const at of unreadable) {
      if (kind !== 'extra' || at !== slip.at) erasures.push(placeAfter(slip, at) - 1 - first);
    }
    const room = code.capacity - spent - erasures.length;
    if (room < 0) return false;
    const damage = { checksum, word, residue, erasures };
    return unscreened || withArena(() => code.correct(damage, Math.floor(room / ERROR_COST)));
  };

  const slips: Slip[] = [];
  for (let at = start; at <= last; at++) {
    if (kind === 'swapped' && typed[at] === typed[at + 1]) continue;
    if (kind === 'swapped') exchange(at);
    const slip = { kind, at };
    if (fits(slip)) slips.push(slip);
    if (at === last) break;
    // Either puts a swap back, or moves the gap on.
    if (kind === 'extra') put(at, symbolOf(typed[at]) & 31);
    else exchange(at);
  }
  return slips;
}
