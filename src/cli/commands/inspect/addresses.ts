// What base58check, the bech32 family and payment URIs (BIP 21, BIP 321) hold. Data that is not known to be public is hidden.

import { ALPHABET } from '../../../bech32/common/alphabet.ts';
import { cashaddr, kaspa } from '../../../bech32/formats/cashaddr.ts';
import { segwit } from '../../../bech32/formats/segwit.ts';
import { type CheckedBech32, parseBech32 } from '../../../bech32/parse-in-steps.ts';
import { base58check } from '../../../codecs/formats/base58check.ts';
import { wif } from '../../../codecs/formats/wif.ts';
import { attempt } from '../../../core/attempt.ts';
import { type Finding, hidden } from './finding.ts';

const WIF_NETWORKS: Readonly<Record<number, string>> = { 128: 'Bitcoin', 239: 'Bitcoin test networks' };
const ADDRESSES: Readonly<Record<number, readonly [string, string]>> = {
  0: ['Bitcoin', 'P2PKH'],
  5: ['Bitcoin', 'P2SH'],
  111: ['Bitcoin test networks', 'P2PKH'],
  196: ['Bitcoin test networks', 'P2SH'],
};
const ADDRESS_SIZE = 21;
const EXTENDED_SIZE = 78;
const HARDENED = 0x8000_0000;

/** BIP 32: version 4 | depth 1 | parent 4 | child 4 | chain code 32 | key 33, where a private one starts with 0. */
function extendedKey(payload: Uint8Array): Finding {
  const isPrivate = payload[45] === 0;
  const child = payload.subarray(9, 13).reduce((sum, byte) => sum * 256 + byte, 0);
  const chainCode = payload.subarray(13, 45);
  return {
    type: isPrivate ? 'extended-private-key' : 'extended-public-key',
    title: `Extended ${isPrivate ? 'private' : 'public'} key (BIP 32, base58check)`,
    fields: {
      version: payload.subarray(0, 4),
      depth: payload[4],
      parent: payload.subarray(5, 9),
      child: child >= HARDENED ? `${child - HARDENED}'` : `${child}`,
      ...(isPrivate
        ? { chainCode: hidden(chainCode), privateKey: hidden(payload.subarray(46)) }
        : { chainCode, publicKey: payload.subarray(45) }),
    },
  };
}

/** Whether the version spells one of the usual `?pub` or `?prv` starts. */
function isExtended(text: Uint8Array, payload: Uint8Array): boolean {
  const start = String.fromCharCode(...text.subarray(1, 4));
  return payload.length === EXTENDED_SIZE && (start === 'prv' ? payload[45] === 0 : start === 'pub');
}

export function readBase58check(text: Uint8Array): Finding {
  const payload = base58check.decode(text);
  const key = attempt(() => wif.decode(text));
  if (key.ok && key.value.version in WIF_NETWORKS) {
    const { version, compressed, privateKey } = key.value;
    const fields = { network: WIF_NETWORKS[version], compressed, privateKey: hidden(privateKey) };
    return { type: 'wif', title: 'Private key in WIF', fields };
  }
  if (payload.length === ADDRESS_SIZE && payload[0] in ADDRESSES) {
    const [network, kind] = ADDRESSES[payload[0]];
    const fields = { network, kind, hash: payload.subarray(1) };
    return { type: 'base58-address', title: 'Legacy address (base58check)', fields };
  }
  if (isExtended(text, payload)) return extendedKey(payload);
  return { type: 'base58check', title: 'base58check', fields: { payload: hidden(payload) } };
}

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

/** Others are only counted, since nothing says that they are public. */
const SHOWN: readonly string[] = ['amount', 'label', 'message'];

/** `query` is what follows the `?`. A parameter that is given twice is shown twice, since wallets differ on which counts. */
export function describeUri(scheme: string, query: string): Finding {
  const parameters = [...new URLSearchParams(query.replaceAll('+', '%2B'))];
  const valuesOf = (name: string): string[] =>
    parameters.filter(([key]) => key.toLowerCase() === name).map(([, value]) => value);
  const shown = SHOWN.filter((name) => valuesOf(name).length > 0).map((name) => [
    name,
    valuesOf(name).join(' and '),
  ]);
  const others = parameters.filter(([key]) => !SHOWN.includes(key.toLowerCase())).length;
  const fields = { scheme, ...Object.fromEntries(shown), ...(others > 0 && { otherParameters: others }) };
  const isPayment = !scheme.endsWith('nostr');
  return {
    type: isPayment ? 'payment-uri' : 'nostr-uri',
    title: isPayment ? 'Payment URI' : 'Nostr link',
    fields,
  };
}
