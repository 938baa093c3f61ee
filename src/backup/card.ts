// The bytecode of a key card:
//
//   | header | stub count | stubs, 4 each | fingerprint 4, if flagged | path | xpub 73 |

import { checkFields, itemsOf } from '../bech32/fields.ts';
import { invalidArgument } from '../core/arguments.ts';
import { asBytes, type Bytes, type BytesLike } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { Cursor } from './cursor.ts';
import { formatPath, parsePath, readPath, writePath } from './path.ts';
import { COMPACT_SIZE, compactXpub, expandXpub } from './xpub.ts';

/** A public key, where it was derived, and the wallet policies that it serves. */
export interface KeyCard<Field = Bytes> {
  /** An `xpub…` or `tpub…` string. */
  readonly xpub: string;
  /** Such as `m/48'/0'/0'/2'`, with at most 10 components. */
  readonly path: string;
  /** The 4 bytes that name the master key. */
  readonly fingerprint?: Field | undefined;
  /** The first 4 bytes of each policy's id: 1 to 255 of them. */
  readonly stubs: readonly Field[];
}

const HAS_FINGERPRINT = 0x04;
const RESERVED = 0x0b;
const FIELD_SIZE = 4;

function checkField(value: unknown, name: string): Uint8Array {
  const bytes = asBytes(value, name);
  if (bytes.length !== FIELD_SIZE)
    throw new HardbytesError('invalid-length', `${name} must have ${FIELD_SIZE} bytes`);
  return bytes;
}

export function writeCard(card: KeyCard<BytesLike>): Uint8Array {
  const { xpub, path, fingerprint, stubs: given } = checkFields(card, 'card', 'xpub, path and stubs');
  const stubs = Array.isArray(given) ? itemsOf(given, 255) : [];
  if (stubs.length < 1 || stubs.length > 255) {
    throw invalidArgument('stubs must be an array of 1 to 255 byte arrays');
  }
  const components = parsePath(path);
  return Uint8Array.from([
    fingerprint === undefined ? 0 : HAS_FINGERPRINT,
    stubs.length,
    ...Array.from(stubs, (stub, at) => [...checkField(stub, `stubs[${at}]`)]).flat(),
    ...(fingerprint === undefined ? [] : checkField(fingerprint, 'fingerprint')),
    ...writePath(components),
    ...compactXpub(xpub, components),
  ]);
}

export function readCard(bytes: Uint8Array): KeyCard {
  const cursor = new Cursor(bytes);
  const header = cursor.byte();
  if (header >> 4 !== 0) throw new HardbytesError('wrong-version', 'only version 0 of the card is known');
  if ((header & RESERVED) !== 0)
    throw new HardbytesError('invalid-format', 'a reserved bit is set in the header of the card');
  const stubs = Array.from({ length: cursor.byte() }, () => cursor.take(FIELD_SIZE));
  if (stubs.length === 0) throw new HardbytesError('invalid-format', 'the card has no stub');
  const fingerprint = header & HAS_FINGERPRINT ? cursor.take(FIELD_SIZE) : undefined;
  const path = readPath(cursor);
  const xpub = expandXpub(cursor.take(COMPACT_SIZE), path);
  cursor.checkEnded();
  return { xpub, path: formatPath(path), fingerprint, stubs };
}
