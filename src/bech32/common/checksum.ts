// The checksums of every format. A checksum is the remainder of the message, read as a polynomial over GF(32), by a generator.
//
// The register holds up to 18 symbols in three 30-bit limbs, flush to the top, so one step serves every length:
//
//   high                  middle                low
//   | s0 s1 s2 s3 s4 s5 | s6 ... s11          | s12 ... s17 |      unused symbols stay zero
//
// A symbol enters at the top, as in a CRC. That multiplies the message by x^length on the way, so the register
// holds the check symbols as soon as the data ends. Nothing here branches on, or indexes by, a symbol.

/** GF(32) is modulo x^5 + x^3 + 1, and its addition is XOR. */
const MODULUS = 0b10_1001;

/** All ones if bit `index` of `value` is set. Negating the bit would do, but -0 is a float, which engines box. */
function bitMask(value: number, index: number): number {
  return (0 - ((value >> index) & 1)) | 0;
}

/** a · b: shift and add, reducing as the shifted operand reaches degree 5. */
export function multiply(a: number, b: number): number {
  let product = 0;
  let shifted = a;
  for (let i = 0; i < 5; i++) {
    product ^= shifted & bitMask(b, i);
    shifted = (shifted << 1) ^ (MODULUS & bitMask(shifted, 4));
  }
  return product;
}

/** 1 / a, as a^30 = a^2 · a^4 · a^8 · a^16. Zero gives zero. */
export function invert(a: number): number {
  let square = a;
  let inverse = 1;
  for (let i = 0; i < 4; i++) {
    square = multiply(square, square);
    inverse = multiply(inverse, square);
  }
  return inverse;
}

/** The most check symbols that the register holds. */
export const MAX_CHECK_LENGTH = 18;

const LIMB = 0x3fff_ffff;
const TARGET = 15;
const START = 18;

/** A checksum, in the terms that BIP 173 uses. */
export interface ChecksumDefinition {
  /** What errors and `variant` call it. */
  readonly name: string;
  /** The number of check symbols, 1 to 18. */
  readonly length: number;
  /** The five generator words: the polynomial without its leading 1, times 1, 2, 4, 8 and 16. */
  readonly generator: readonly bigint[];
  /** The remainder that a valid string leaves. */
  readonly target: bigint;
  /** The remainder before the prefix is fed. 1 by default. */
  readonly start?: bigint;
}

/** A definition, and the limbs that are worked out from it at first use. */
export interface Checksum extends ChecksumDefinition {
  /** CashAddr feeds only the low five bits of each prefix character. */
  readonly lowPrefix?: boolean;
  limbs?: Int32Array | undefined;
}

/** The five generator words, the target, and room for the start: three limbs each. */
function toLimbs({ length, generator, target }: Checksum): Int32Array {
  const shift = BigInt(5 * (MAX_CHECK_LENGTH - length));
  const split = (word: bigint): number[] =>
    [60n, 30n, 0n].map((at) => Number(((word << shift) >> at) & BigInt(LIMB)));
  return Int32Array.from([...generator, target, 0n].flatMap(split));
}

/** One limb of the generator times `factor`: the sum of the words that its bits choose. */
function multiple(limbs: Int32Array, limb: number, factor: number): number {
  return (
    (limbs[limb] & bitMask(factor, 0)) ^
    (limbs[limb + 3] & bitMask(factor, 1)) ^
    (limbs[limb + 6] & bitMask(factor, 2)) ^
    (limbs[limb + 9] & bitMask(factor, 3)) ^
    (limbs[limb + 12] & bitMask(factor, 4))
  );
}

/** A checksum being computed. */
export class Register {
  high = 0;
  #middle = 0;
  #low = 0;
  readonly #limbs: Int32Array;
  /** Whether the high limb holds it all. */
  readonly #short: boolean;

  /** Starts `checksum`, before any prefix. */
  constructor(checksum: Checksum) {
    this.#short = checksum.length <= 6;
    if (checksum.limbs === undefined) {
      this.#limbs = toLimbs(checksum);
      const start = checksum.start ?? 1n;
      for (let i = checksum.length - 1; i >= 0; i--) this.feed(Number((start >> BigInt(5 * i)) & 31n));
      this.#limbs.set([this.high, this.#middle, this.#low], START);
      checksum.limbs = this.#limbs;
    } else {
      this.#limbs = checksum.limbs;
      this.high = this.#limbs[START];
      this.#middle = this.#limbs[START + 1];
      this.#low = this.#limbs[START + 2];
    }
  }

  /** Shifts the top symbol out and returns it. Once every check symbol is out, the register is zero. */
  shift(): number {
    const top = this.high >> 25;
    this.high = ((this.high << 5) & LIMB) | (this.#middle >> 25);
    this.#middle = ((this.#middle << 5) & LIMB) | (this.#low >> 25);
    this.#low = (this.#low << 5) & LIMB;
    return top;
  }

  feed(symbol: number): void {
    const top = this.shift() ^ symbol;
    this.high ^= multiple(this.#limbs, 0, top);
    if (this.#short) return;
    this.#middle ^= multiple(this.#limbs, 1, top);
    this.#low ^= multiple(this.#limbs, 2, top);
  }

  /** Ends the data: {@link shift} now gives the check symbols. */
  finish(): void {
    this.high ^= this.#limbs[TARGET];
    this.#middle ^= this.#limbs[TARGET + 1];
    this.#low ^= this.#limbs[TARGET + 2];
  }
}

/** A register that has been fed `prefix`, which is in lower case. */
export function afterPrefix(checksum: Checksum, prefix: string): Register {
  const register = new Register(checksum);
  if (!checksum.lowPrefix) {
    for (let i = 0; i < prefix.length; i++) register.feed(prefix.charCodeAt(i) >> 5);
    register.feed(0);
  }
  for (let i = 0; i < prefix.length; i++) register.feed(prefix.charCodeAt(i) & 31);
  if (checksum.lowPrefix) register.feed(0);
  return register;
}

/**
 * Feeds `symbols`, whose last `length` are the checksum, and tells whether it is right. `residue` receives the
 * difference, highest power first: the remainder of the error pattern.
 */
export function checkSymbols(
  register: Register,
  symbols: Uint8Array,
  length: number,
  residue?: Uint8Array,
): boolean {
  const end = symbols.length - length;
  for (let i = 0; i < end; i++) register.feed(symbols[i]);
  register.finish();
  let differs = 0;
  for (let i = 0; i < length; i++) {
    const difference = register.shift() ^ symbols[end + i];
    if (residue !== undefined) residue[i] = difference;
    differs |= difference;
  }
  return differs === 0;
}

/** Whether `symbols` end in the checksum of `prefix` and the symbols before it. */
export function hasChecksum(checksum: Checksum, prefix: string, symbols: Uint8Array): boolean {
  return (
    symbols.length >= checksum.length && checkSymbols(afterPrefix(checksum, prefix), symbols, checksum.length)
  );
}

const GENERATOR: readonly bigint[] = [0x3b6a57b2n, 0x26508e6dn, 0x1ea119fan, 0x3d4233ddn, 0x2a1462b3n];

/** BIP 173. */
export const BECH32: Checksum = { name: 'bech32', length: 6, generator: GENERATOR, target: 1n };

/** BIP 350. */
export const BECH32M: Checksum = { name: 'bech32m', length: 6, generator: GENERATOR, target: 0x2bc830a3n };

/** The target of `checksum`, which is bech32 or bech32m, as a number. */
export function targetOf(checksum: Checksum): number {
  return checksum === BECH32 ? 1 : 0x2bc830a3;
}

/** CashAddr and Kaspa. */
export const CASHADDR: Checksum = {
  name: 'CashAddr',
  length: 8,
  generator: [0x98f2bc8e61n, 0x79b76d99e2n, 0xf33e5fb3c4n, 0xae2eabe2a8n, 0x1e4f43e470n],
  target: 1n,
  lowPrefix: true,
};

/** BOLT 12. */
export const NO_CHECKSUM: Checksum = { name: 'none', length: 0, generator: [0n, 0n, 0n, 0n, 0n], target: 0n };

/** The longest string that BIP 173 allows. */
export const DEFAULT_LIMIT = 90;

/** The checksum that `checksum` is mistaken for, if there is one. */
export function siblingOf(checksum: Checksum): Checksum | undefined {
  if (checksum === BECH32) return BECH32M;
  return checksum === BECH32M ? BECH32 : undefined;
}
