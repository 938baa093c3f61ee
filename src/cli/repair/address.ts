// Addresses get the places of their slips, and never a correction (BIP 173).

import { symbolOf } from '../../bech32/alphabet.ts';
import { withArena } from '../../bech32/arena.ts';
import { cashaddr, kaspa } from '../../bech32/cashaddr.ts';
import { afterPrefix, checkSymbols } from '../../bech32/checksum.ts';
import { CASHADDR } from '../../bech32/parameters.ts';
import { checkRepairLength } from '../../bech32/repair/copy.ts';
import { correctBySearch } from '../../bech32/repair/search.ts';
import { segwit } from '../../bech32/segwit.ts';
import { readPrefix } from '../../bech32/stages.ts';
import { attempt } from '../../core/attempt.ts';

const SEGWIT = /^(?:bc|tb|bcrt|ltc|tltc)1/i;
/** With its prefix, or without: a `q` or `p` and 41 more, with no separator of bech32. */
const CASH = /^[a-z]+:|^[qp][^1]{41}$/i;
const MOST_LOCATED = 2;

export interface AddressCheck {
  readonly format: string;
  readonly valid: boolean;
  readonly positions: number[];
}

/** Whether valid bech32 is a segwit address, of any chain. */
export function isSegwit(text: string): boolean {
  return SEGWIT.test(text) || attempt(() => segwit.decode(text, { prefix: readPrefix(text) })).ok;
}

function locateInCashAddress(text: string, prefix: string, start: number): number[] {
  const symbols = Array.from(text.slice(start), (character) => symbolOf(character.charCodeAt(0)));
  const where = (test: (symbol: number, at: number) => boolean): number[] =>
    symbols.flatMap((symbol, at) => (test(symbol, at) ? [start + at] : []));
  if (symbols.includes(-1) || symbols.length <= CASHADDR.length) return where((symbol) => symbol < 0);
  const word = Uint8Array.from(symbols);
  const residue = new Uint8Array(CASHADDR.length);
  if (checkSymbols(afterPrefix(CASHADDR, prefix), word, CASHADDR.length, residue)) return [];
  const damage = { checksum: CASHADDR, word, residue, erasures: [] };
  return withArena(() => correctBySearch(damage, MOST_LOCATED))
    ? where((symbol, at) => symbol !== word[at])
    : [];
}

/** The verdict on `text`, which has no blanks, if it starts as an address does. */
export function checkAddress(text: string): AddressCheck | undefined {
  checkRepairLength(text.length);
  if (SEGWIT.test(text)) {
    const valid = attempt(() => segwit.decode(text, { prefix: readPrefix(text) })).ok;
    return { format: 'segwit address', valid, positions: valid ? [] : segwit.locateErrors(text) };
  }
  if (!CASH.test(text)) return undefined;
  const start = text.indexOf(':') + 1;
  const prefix = start > 0 ? text.slice(0, start - 1).toLowerCase() : 'bitcoincash';
  const [format, reader] = prefix.startsWith('kaspa')
    ? ['Kaspa address', kaspa]
    : ['CashAddr address', cashaddr];
  const valid = attempt(() => reader.decode(text, { prefix })).ok;
  return { format, valid, positions: valid ? [] : locateInCashAddress(text, prefix, start) };
}
