// What base58check holds. A payload that is not known to be public is hidden.

import { base58check } from '../../codecs/base58check.ts';
import { wif } from '../../codecs/wif.ts';
import { attempt } from '../../core/attempt.ts';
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
