// Chooses the checksum that a damaged string was written with.

import { codex32 } from '../../backup/codex32.ts';
import { mk1 } from '../../backup/mk1.ts';
import type { Repair } from '../../bech32/repair/suggest.ts';
import { findInUri } from '../../bech32/uri.ts';
import { bech32, bech32m } from '../../bech32/variants.ts';
import { checkAddress, isSegwit } from './address.ts';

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
  /** The likely slips in an address. */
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

/** `typed` has single spaces for its blanks. Throws `too-long`. */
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
