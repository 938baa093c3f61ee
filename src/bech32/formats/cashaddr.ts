// CashAddr and Kaspa share one form: prefix, `:`, a version byte and a payload, and eight check symbols.

import { allocate, checkStringLength } from '../../core/allocate.ts';
import { checkFields, checkInteger, checkOptions } from '../../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../../core/bytes.ts';
import type { EncodedText } from '../../core/codec.ts';
import { HardbytesError } from '../../core/errors.ts';
import { CASHADDR } from '../common/checksum.ts';
import { checkExpectedPrefix, checkPrefix } from '../common/prefix.ts';
import { packSymbols, symbolCount } from '../common/symbols.ts';
import { bytesToText, readData } from '../common/transcode.ts';
import { type Bech32CaseOptions, checkCase } from '../common/write.ts';

/** The fields of a CashAddr address. */
export interface CashAddress<Hash = Bytes> {
  readonly prefix: string;
  /** 0 to 15: 0 pays to a key's hash and 1 to a script's. */
  readonly type: number;
  /** 20, 24, 28, 32, 40, 48, 56 or 64 bytes. */
  readonly hash: Hash;
}

/** The fields of a Kaspa address. */
export interface KaspaAddress<Payload = Bytes> {
  readonly prefix: string;
  /** 0 to 255. */
  readonly version: number;
  readonly payload: Payload;
}

/** An address format with a `:` after its prefix. */
export interface AddressFormat<Given, Decoded> {
  /** Writes an address with its prefix. */
  encode(address: Given, options?: Bech32CaseOptions): string;
  /** Reads an address into new arrays. `prefix` is the one that it must have. Throws as `bech32.decode` does. */
  decode(address: EncodedText, options?: { readonly prefix?: string }): Decoded;
}

const HASH_SIZES: readonly number[] = [20, 24, 28, 32, 40, 48, 56, 64];

/** Called before any bytes are looked at, since a getter could empty them. */
function caseOf(options: Bech32CaseOptions | undefined): number {
  return checkCase(checkOptions(options, ['case']).case);
}

function write(prefix: string, version: number, payload: Uint8Array, upper: number): string {
  checkStringLength(symbolCount(1 + payload.length));
  const bytes = allocate(1 + payload.length);
  bytes[0] = version;
  bytes.set(payload, 1);
  const limit = Number.POSITIVE_INFINITY;
  return bytesToText(
    { checksum: CASHADDR, prefix: checkPrefix(prefix), upper, limit, separator: ':' },
    bytes,
  );
}

function read(
  address: EncodedText,
  options: { readonly prefix?: string } | undefined,
  bare: boolean,
): KaspaAddress {
  const expected = checkExpectedPrefix(checkOptions(options, ['prefix']).prefix);
  const framing = { prefix: expected, limit: Number.POSITIVE_INFINITY, separator: ':', bare };
  return readData(CASHADDR, asText(address, 'address'), framing, ({ prefix, start, symbols }) => {
    const bytes = packSymbols(symbols, start);
    if (bytes.length === 0) throw new HardbytesError('invalid-length', 'the address has no version byte');
    return { prefix, version: bytes[0], payload: bytes.slice(1) };
  });
}

/**
 * Bitcoin Cash addresses. With the `prefix` option, `decode` also reads one whose prefix was left off.
 *
 * @example
 * ```ts
 * import { cashaddr } from 'hardbytes/bech32';
 *
 * const address = cashaddr.encode({ prefix: 'bitcoincash', type: 0, hash: new Uint8Array(20) });
 * const { hash } = cashaddr.decode(address.split(':')[1], { prefix: 'bitcoincash' });
 * ```
 */
export const cashaddr: AddressFormat<CashAddress<BytesLike>, CashAddress> = /* @__PURE__ */ Object.freeze<
  typeof cashaddr
>({
  encode(address, options) {
    const upper = caseOf(options);
    const { prefix, type, hash } = checkFields(address, 'address', 'prefix, type and hash');
    const bytes = asBytes(hash, 'hash');
    const size = HASH_SIZES.indexOf(bytes.length);
    if (size < 0)
      throw new HardbytesError('invalid-length', `hash must have one of ${HASH_SIZES.join(', ')} bytes`);
    return write(prefix, (checkInteger(type, 'type', 0, 15) << 3) | size, bytes, upper);
  },
  decode(address, options) {
    const { prefix, version, payload } = read(address, options, true);
    if (version >= 0x80)
      throw new HardbytesError('wrong-version', 'the reserved top bit of the version byte is set');
    if (payload.length !== HASH_SIZES[version & 7]) {
      throw new HardbytesError('invalid-length', 'the hash has another size than the version byte states');
    }
    return { prefix, type: version >> 3, hash: payload };
  },
});

/**
 * Kaspa addresses, in their general form: any printable prefix up to the last `:`, any version, and a payload of any
 * length. Check the version and length that your network wants.
 *
 * @example
 * ```ts
 * import { kaspa } from 'hardbytes/bech32';
 *
 * const address = kaspa.encode({ prefix: 'kaspa', version: 0, payload: new Uint8Array(32) });
 * const { version, payload } = kaspa.decode(address, { prefix: 'kaspa' });
 * ```
 */
export const kaspa: AddressFormat<KaspaAddress<BytesLike>, KaspaAddress> = /* @__PURE__ */ Object.freeze<
  typeof kaspa
>({
  encode(address, options) {
    const upper = caseOf(options);
    const { prefix, version, payload } = checkFields(address, 'address', 'prefix, version and payload');
    return write(prefix, checkInteger(version, 'version', 0, 255), asBytes(payload, 'payload'), upper);
  },
  decode: (address, options) => read(address, options, false),
});
