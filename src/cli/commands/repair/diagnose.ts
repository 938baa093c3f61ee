// Finds the format of a damaged string, and its repairs. An address gets the places of its errors, and never a
// correction (BIP 173).

import { codex32 } from '../../../backup/codex32/codex32.ts';
import { mk1 } from '../../../backup/mk1/mk1.ts';
import { symbolOf } from '../../../bech32/common/alphabet.ts';
import { afterPrefix, CASHADDR, checkSymbols } from '../../../bech32/common/checksum.ts';
import { bech32, bech32m } from '../../../bech32/formats/bech32.ts';
import { cashaddr, kaspa } from '../../../bech32/formats/cashaddr.ts';
import { segwit } from '../../../bech32/formats/segwit.ts';
import { findInUri } from '../../../bech32/formats/uri.ts';
import { readPrefix } from '../../../bech32/parse-in-steps.ts';
import { correctBySearch } from '../../../bech32/repair/rules.ts';
import type { Repair } from '../../../bech32/repair/suggest.ts';
import { checkRepairLength } from '../../../bech32/repair/typed-text.ts';
import { attempt } from '../../../core/attempt.ts';
import { withScratchScope } from '../../../core/scratch.ts';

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
function isSegwit(text: string): boolean {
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
  return withScratchScope(() => correctBySearch(damage, MOST_LOCATED))
    ? where((symbol, at) => symbol !== word[at])
    : [];
}

/** The verdict on `text`, which has no whitespace, if it starts as an address does. */
function checkAddress(text: string): AddressCheck | undefined {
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

/** Prefixes that are known to take bech32, and never bech32m. */
const KNOWN_PREFIX = /^(nsec|npub|note|age-secret-key-|age)1/i;
/** The characters of such a key after its prefix: the separator, 32 bytes and the checksum. */
const KEY_CHARACTERS = 59;

export interface Diagnosis {
  /** What `positions` and the edits count in. */
  readonly input: string;
  readonly format: string | null;
  readonly valid: boolean;
  /** The input without its layout, if it is valid. */
  readonly text: string | null;
  readonly address: boolean;
  /** The likely errors in an address. */
  readonly positions: readonly number[];
  readonly suggestions: readonly Repair[];
}

interface Attempt {
  readonly format: string;
  readonly repairs: readonly Repair[];
}

function costOf({ repairs }: Attempt): number {
  return repairs[0]?.edits.length ?? Number.POSITIVE_INFINITY;
}

/** A key with a known prefix has a known length, which rules out rivals of other lengths. */
function tryKnownKey(input: string, prefix: string): readonly Repair[] {
  const anyLength = bech32.repair(input, { prefix });
  if (anyLength[0]?.edits.length === 0 && anyLength[0].text.length !== prefix.length + KEY_CHARACTERS)
    return anyLength;
  const repairs = bech32.repair(input, { prefix, length: prefix.length + KEY_CHARACTERS });
  return repairs.length > 0 ? repairs : anyLength;
}

/** The variant that needs fewer edits goes first. Where the other fits too, nothing is certain. */
function tryBech32(input: string, given: string | undefined): Attempt {
  const known = KNOWN_PREFIX.exec(given === undefined ? input.replaceAll(' ', '') : `${given}1`)?.[1];
  if (known !== undefined) return { format: 'bech32 string', repairs: tryKnownKey(input, given ?? known) };
  const [best, rival] = [bech32, bech32m]
    .map(({ name, repair }) => ({
      format: `${name} string`,
      repairs: repair(input, given ? { prefix: given } : {}),
    }))
    .sort((a, b) => Math.sign(costOf(a) - costOf(b)) || 0);
  if (rival.repairs.length === 0 || costOf(best) === 0) return best;
  const repairs = [...best.repairs, ...rival.repairs].map((repair) => ({ ...repair, certain: false }));
  return { format: 'bech32 or bech32m string', repairs };
}

/** The start names the format, unless it is damaged. Then long checksums go first: a short one finds false repairs. */
function tryFormats(input: string, bare: string, prefix: string | undefined): Attempt {
  const share = (): Attempt => ({ format: 'codex32 share', repairs: codex32.repair(input) });
  const card = (): Attempt => ({ format: 'mk1 string', repairs: mk1.repair(input) });
  if (/^ms1/i.test(bare)) return share();
  if (/^mk1/i.test(bare)) return card();
  // They are tried only where a part of their prefix is left, since a search that fails is slow.
  if (prefix === undefined && /^(?:m|.?[sk]1)/i.test(bare)) {
    for (const attempt of [share, card]) {
      const tried = attempt();
      if (tried.repairs.length > 0) return tried;
    }
  }
  return tryBech32(input, prefix);
}

/** `typed` has single spaces for its whitespace. Throws `too-long`. */
export function diagnose(typed: string, prefix: string | undefined): Diagnosis {
  const uri = findInUri(typed);
  const input = typed.slice(uri?.start, uri?.end).trim();
  const bare = input.replaceAll(' ', '');
  const checked = checkAddress(bare);
  if (checked !== undefined) {
    return { input: bare, ...checked, text: checked.valid ? bare : null, address: true, suggestions: [] };
  }

  const { format, repairs } = tryFormats(input, bare, prefix);
  // Shares and cards are read with dashes and in any case. Other strings are not.
  const valid = repairs[0]?.edits.length === 0 && (!format.startsWith('bech32') || repairs[0].text === bare);
  // The damage may have hit the prefix, or the chain may be one that is not listed.
  const repaired = repairs.find(({ text }) => isSegwit(text));
  if (repaired !== undefined && !valid) {
    const positions = repaired.edits.map(({ position }) => Math.min(position, input.length - 1));
    return { input, format: 'segwit address', valid, text: null, address: true, positions, suggestions: [] };
  }
  return {
    input,
    format: repairs.length > 0 ? format : null,
    valid,
    text: valid ? repairs[0].text : null,
    address: false,
    positions: [],
    suggestions: valid ? [] : repairs,
  };
}
