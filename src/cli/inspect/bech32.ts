// The bech32 family. Data under a prefix that is not known to be public is hidden.

import { ALPHABET } from '../../bech32/alphabet.ts';
import { cashaddr, kaspa } from '../../bech32/cashaddr.ts';
import { segwit } from '../../bech32/segwit.ts';
import { type CheckedBech32, parseBech32 } from '../../bech32/stages.ts';
import { attempt } from '../../core/attempt.ts';
import { type Finding, hidden } from './finding.ts';

const NETWORKS = new Map([
  ['bc', 'Bitcoin'],
  ['tb', 'Bitcoin testnet or signet'],
  ['bcrt', 'Bitcoin regtest'],
  ['ltc', 'Litecoin'],
  ['tltc', 'Litecoin testnet'],
]);

/** By version and program length. */
const PROGRAMS: Readonly<Record<string, string>> = { '0 20': 'P2WPKH', '0 32': 'P2WSH', '1 32': 'P2TR' };

/** By prefix: the type, the title, and the name of the field. */
const KEYS = new Map([
  ['nsec', ['nsec', 'Nostr private key (nsec)', 'privateKey']],
  ['npub', ['npub', 'Nostr public key (npub)', 'publicKey']],
  ['note', ['note', 'Nostr note id', 'id']],
  ['age-secret-key-', ['age-identity', 'age secret key', 'privateKey']],
  ['age', ['age-recipient', 'age recipient', 'publicKey']],
]);
const KEY_SIZE = 32;

/** Strings whose data is not taken apart, by their prefix. */
const TITLES: readonly (readonly [RegExp, string])[] = [
  [/^ln(?:bc|tb)/, 'Lightning invoice (bech32)'],
  [/^age-plugin-/, 'age identity for a plugin (bech32)'],
  [/^age1./, 'age recipient of another type than X25519 (bech32)'],
];

function segwitAddress(checked: CheckedBech32, network: string): Finding {
  const address = segwit.fromChecked(checked, { prefix: checked.prefix });
  const { version, program } = address;
  const kind = PROGRAMS[`${version} ${program.length}`] ?? 'not yet defined';
  const fields = { network, kind, version, program, script: segwit.toScript(address) };
  return { type: 'segwit', title: `Segwit address (${checked.variant})`, fields };
}

export function readBech32(text: Uint8Array): Finding {
  const checked = parseBech32(text, { limit: Number.POSITIVE_INFINITY }).verify();
  const { prefix, variant, symbols } = checked;
  const network = NETWORKS.get(prefix);
  if (network !== undefined) return segwitAddress(checked, network);

  const bytes = attempt(checked.toBytes);
  const key = KEYS.get(prefix);
  if (key !== undefined && variant === 'bech32' && bytes.ok && bytes.value.length === KEY_SIZE) {
    const [type, title, name] = key;
    return { type, title, fields: { [name]: name === 'privateKey' ? hidden(bytes.value) : bytes.value } };
  }
  const data = bytes.ok ? bytes.value : Array.from(symbols, (symbol) => ALPHABET[symbol]).join('');
  const title = TITLES.find(([pattern]) => pattern.test(prefix))?.[1] ?? variant;
  return { type: variant, title, fields: { prefix, [bytes.ok ? 'data' : 'symbols']: hidden(data) } };
}

export function readCashAddress(text: Uint8Array): Finding {
  const general = attempt(() => kaspa.decode(text));
  if (general.ok && general.value.prefix.startsWith('kaspa')) {
    return { type: 'kaspa', title: 'Kaspa address', fields: { ...general.value } };
  }
  const { prefix, type, hash } = cashaddr.decode(text, general.ok ? {} : { prefix: 'bitcoincash' });
  const kind = ['P2PKH', 'P2SH'][type] ?? `type ${type}`;
  return { type: 'cashaddr', title: 'CashAddr address', fields: { prefix, kind, hash } };
}
