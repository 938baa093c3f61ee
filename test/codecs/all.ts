import * as scure from '@scure/base';
import * as codecs from '../../src/codecs/index.ts';

export const OURS = { ...codecs };
const THEIRS = { ...scure };

const named = (names) => names.split(' ').map((name) => ({ name, codec: OURS[name], peer: THEIRS[name] }));

export const BLOCK = named(
  'hex base16 base32 base32nopad base32hex base32hexnopad base32crockford base64 base64nopad base64url base64urlnopad',
);
export const POSITIONAL = named('base58 base58flickr base58xrp base36');
export const WITH_PEER = [...BLOCK, ...POSITIONAL, ...named('base58xmr')];

/** What a call gave or threw, in a form that compares. */
export function verdict(fn) {
  try {
    return Buffer.from(fn()).toString('hex');
  } catch (error) {
    return { name: error.name, code: error.code, position: error.position, message: error.message };
  }
}

/** A number in `alphabet` with a zero digit for each leading zero byte, by BigInt arithmetic. */
export function positionalOracle(alphabet, bytes) {
  let text = '';
  const radix = BigInt(alphabet.length);
  for (let n = BigInt(`0x0${Buffer.from(bytes).toString('hex')}`); n > 0n; n /= radix) {
    text = alphabet[Number(n % radix)] + text;
  }
  const zeros = bytes.findIndex((byte) => byte !== 0);
  return alphabet[0].repeat(zeros < 0 ? bytes.length : zeros) + text;
}

/** Groups of bits in `alphabet`, by way of a string of zeros and ones. */
export function bitGroupOracle(alphabet, bytes) {
  const bits = Math.log2(alphabet.length);
  const all = Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
  const groups = all.match(new RegExp(`.{1,${bits}}`, 'g')) ?? [];
  return groups.map((group) => alphabet[Number.parseInt(group.padEnd(bits, '0'), 2)]).join('');
}
