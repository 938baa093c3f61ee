// Calls whose time and memory must grow in step with their input.

import { seededBytes } from '../../bench/random.ts';
import { importPublicKey, open, seal } from '../../src/crypto/index.ts';
import * as lib from '../../src/index.ts';
import { trimComments } from '../../src/reader/layout.ts';
import { withPlain } from '../../src/reader/plain.ts';
import { charset } from '../../src/text/charsets.ts';
import * as web from '../../src/text/encoding.ts';
import { MIB, NO_LIMIT, zeros } from './limit.ts';

export interface Growth {
  readonly name: string;
  /** The smaller of the two sizes. */
  readonly size: number;
  /** A control, which must be caught. */
  readonly quadratic?: 'time' | 'memory';
  /** Makes the input, and returns the call to measure. */
  prepare(size: number): () => unknown;
}

function growth<Input>(
  name: string,
  make: (size: number) => Input,
  call: (input: Input) => unknown,
  size = MIB,
): Growth {
  return {
    name,
    size,
    prepare(length): () => unknown {
      const input = make(length);
      return () => call(input);
    },
  };
}

/** About `size` bytes of `piece` over and over. */
function repeated(piece: string, encoding: BufferEncoding = 'latin1'): (size: number) => Buffer {
  const { length } = Buffer.from(piece, encoding);
  return (size) => Buffer.alloc(size - (size % length), piece, encoding);
}

function roundTrip(name: string, codec: lib.Codec): Growth {
  return growth(`${name}, both ways`, seededBytes, (bytes) => codec.decode(codec.encode(bytes)));
}

function textTrip(label: string): Growth {
  const set = charset(label);
  const make = (size: number): string => repeated('a日本語の', 'utf8')(size).toString();
  return growth(`${label}, both ways`, make, (text) => set.fromBytes(set.toBytes(text)));
}

function appendAll(size: number, target: { append(bytes: Uint8Array): unknown }): void {
  const piece = zeros(16);
  for (let count = 0; count < size; count += 16) target.append(piece);
}

const LOSSY = { lossy: true };
const KEY = zeros(32);

export const GROWTHS: readonly Growth[] = [
  {
    ...growth(
      'control: a search from every byte',
      (size) => Array(size).fill(0),
      (list) => list.map(() => list.indexOf(1)),
      3000,
    ),
    quadratic: 'time',
  },
  {
    ...growth('control: a square table', Number, (side) => zeros(side * side).fill(1), 1000),
    quadratic: 'memory',
  },
  roundTrip('hex', lib.hex),
  roundTrip('base32', lib.base32),
  roundTrip('base64', lib.base64),
  roundTrip('base64 in lines', lib.base64.with({ wrap: 64 })),
  roundTrip('base58xmr', lib.base58xmr),
  roundTrip('a chain', lib.chain(lib.base32, lib.base64)),
  roundTrip('bech32', lib.bech32.codec('a', NO_LIMIT)),
  growth('base64, all padding', repeated('='), lib.base64.tryDecode),
  growth('base64, all blanks', repeated(' '), lib.base64.with({ whitespace: 'ignore' }).tryDecode),
  growth('base58, all blanks', repeated(' '), lib.base58.with({ whitespace: 'ignore' }).tryDecode),
  growth(
    'bolt12, broken after each character',
    seededBytes,
    (bytes) => lib.bolt12.decode(lib.bolt12.encode('a', bytes, { wrap: 1 })),
    MIB / 4,
  ),
  growth('repair, all blanks', repeated(' '), (text) => lib.attempt(() => lib.bech32.repair(text))),
  ...['utf-8', 'utf-16be', 'shift_jis', 'gb18030', 'iso-2022-jp'].map(textTrip),
  growth('utf-8, all errors', repeated('\xff'), (bytes) => lib.utf8.fromBytes(bytes, LOSSY)),
  growth('shift_jis, all errors', repeated('\xff'), (bytes) => charset('shift_jis').fromBytes(bytes, LOSSY)),
  growth(
    'latin1, nothing fits',
    (size) => '日'.repeat(size),
    (text) => lib.latin1.toBytes(text, LOSSY),
  ),
  growth('a label of blanks', (size) => `${' '.repeat(size)}\0`, web.normalizeEncoding),
  growth(
    'percent-encoding',
    (size) => 'é日'.repeat(size / 2),
    (text) => web.percentEncodeAfterEncoding('latin1', text, ''),
    MIB / 4,
  ),
  growth('a saved file of blanks', repeated(' \0'), (file) =>
    withPlain(Buffer.from(file), (plain) => trimComments(plain, 'all').length),
  ),
  growth('xor', seededBytes, (bytes) => lib.xor(bytes, bytes)),
  growth('indexOf, near misses', zeros, (bytes) =>
    lib.indexOf(bytes, zeros(bytes.length >> 4).fill(1, bytes.length >> 5, 1 + (bytes.length >> 5))),
  ),
  growth('BigInt, both ways', seededBytes, (bytes) => lib.fromBigInt(lib.toBigInt(bytes))),
  growth('ByteArray.parse', (size) => `0o${'7'.repeat(size)}`, lib.ByteArray.parse),
  growth('ByteArray.append', Number, (size) => appendAll(size, lib.ByteArray.of())),
  growth('Secret.append', Number, (size) => appendAll(size, lib.Secret.from(KEY))),
  growth('seal and open', seededBytes, (bytes) => open(KEY, seal(KEY, bytes))),
  ...(['pem', 'jwk'] as const).map((format) =>
    growth(
      `a ${format} file that never closes`,
      repeated(format === 'pem' ? '-----BEGIN PUBLIC KEY-----\n' : '{"a":['),
      (file) => lib.attempt(() => importPublicKey(file, { format })),
      100_000,
    ),
  ),
];
