// Segregated witness addresses: BIP 173, as amended by BIP 350. Errors are located by the rules, and in the order, of
// Bitcoin Core's `validateaddress`.

import { checkFields, checkFlag, checkInteger, checkOptions, invalidArgument } from '../../core/arguments.ts';
import { asBytes, asText, type Bytes, type BytesLike } from '../../core/bytes.ts';
import type { EncodedText } from '../../core/codec.ts';
import { detailedError, HardbytesError } from '../../core/errors.ts';
import { withScratchScope } from '../../core/scratch.ts';
import { lowered, symbolOf } from '../common/alphabet.ts';
import {
  afterPrefix,
  BECH32,
  BECH32M,
  type Checksum,
  checkSymbols,
  DEFAULT_LIMIT,
} from '../common/checksum.ts';
import { explaining } from '../common/errors.ts';
import { checkExpectedPrefix, checkPrefix } from '../common/prefix.ts';
import { codeAt, type Text } from '../common/read.ts';
import { asGroups, packSymbols } from '../common/symbols.ts';
import { bytesToText, readEither } from '../common/transcode.ts';
import { type Bech32CaseOptions, checkCase } from '../common/write.ts';
import type { CheckedBech32 } from '../parse-in-steps.ts';
import { correctBySearch } from '../repair/rules.ts';
import { checkRepairLength } from '../repair/typed-text.ts';

function indexesWhere(codes: ArrayLike<number>, test: (code: number, index: number) => boolean): number[] {
  return Array.from(codes, (_, index) => index).filter((index) => test(codes[index], index));
}

/** Characters that are not printable, and letters in another case than the first. */
function badCharacters(codes: readonly number[]): number[] {
  const isLetter = (code: number): boolean => lowered(code) >= 0x61 && lowered(code) <= 0x7a;
  const isUpper = (code: number): boolean => lowered(code) !== code;
  const upper = isUpper(codes.find(isLetter) ?? 0);
  return indexesWhere(
    codes,
    (code) => code < 0x21 || code > 0x7e || (isLetter(code) && isUpper(code) !== upper),
  );
}

/** The up to two symbols whose change makes `checksum` right, or `undefined`. */
function wrongSymbols(checksum: Checksum, prefix: string, symbols: Uint8Array): number[] | undefined {
  const residue = new Uint8Array(checksum.length);
  if (checkSymbols(afterPrefix(checksum, prefix), symbols, checksum.length, residue)) return [];
  const word = symbols.slice();
  const found = withScratchScope(() => correctBySearch({ checksum, word, residue, erasures: [] }, 2));
  return found ? indexesWhere(word, (symbol, index) => symbol !== symbols[index]) : undefined;
}

function locateErrors(text: Text, expected: string | undefined): number[] {
  checkRepairLength(text.length);
  const codes = Array.from({ length: text.length }, (_, index) => codeAt(text, index));
  const lower = String.fromCharCode(...codes.map(lowered));
  if (expected !== undefined && !lower.startsWith(expected)) return [];
  if (codes.length > DEFAULT_LIMIT) return indexesWhere(codes, (_, index) => index >= DEFAULT_LIMIT);
  const bad = badCharacters(codes);
  if (bad.length > 0) return bad;

  const separator = lower.lastIndexOf('1');
  if (separator < 0) return [];
  const start = separator + 1;
  if (separator === 0 || start + BECH32.length > codes.length) return [separator];
  const symbols = codes.slice(start).map(symbolOf);
  if (symbols.includes(-1)) return [start + symbols.indexOf(-1)];

  // The version symbol may be the wrong one, so it cannot choose the checksum: the fewer errors win.
  const [plain, modified] = [BECH32, BECH32M].map((checksum) =>
    wrongSymbols(checksum, lower.slice(0, separator), Uint8Array.from(symbols)),
  );
  const fewest =
    plain === undefined || (modified !== undefined && modified.length < plain.length) ? modified : plain;
  return (fewest ?? []).map((index) => start + index);
}

/** The fields of an address. What `segwit` returns has passed every rule. */
export interface SegwitAddress<Program = Bytes> {
  readonly prefix: string;
  /** The witness version, 0 to 16. */
  readonly version: number;
  /** 2 to 40 bytes; for version 0, 20 or 32. */
  readonly program: Program;
}

/** Options of `segwit.decode`. */
export interface SegwitDecodeOptions {
  /** The prefix that the address must have. Without it any Bitcoin network will do, so pass it before you pay. */
  readonly prefix?: string;
  /** Also accept version 1 to 16 with the bech32 checksum, as written before BIP 350. Never pay to one. */
  readonly legacyChecksum?: boolean;
}

/** Bitcoin's native addresses. Every result is a copy. */
export interface Segwit {
  /** The prefix of each Bitcoin network. */
  readonly prefixes: Readonly<Record<'mainnet' | 'testnet' | 'signet' | 'regtest', string>>;
  /** Writes an address with the checksum that its version calls for. Throws `invalid-length`. */
  encode(address: SegwitAddress<BytesLike>, options?: Bech32CaseOptions): string;
  /** Reads an address. Throws as `bech32.decode` does, or `wrong-version` or `invalid-length`. */
  decode(address: EncodedText, options?: SegwitDecodeOptions): SegwitAddress;
  /** The last stage of `parseBech32`: applies the rules of `decode` to text whose checksum is valid. */
  fromChecked(checked: CheckedBech32, options?: SegwitDecodeOptions): SegwitAddress;
  /** The output script that pays to an address. */
  toScript(address: Omit<SegwitAddress<BytesLike>, 'prefix'>): Bytes;
  /** The address that an output script pays to. Throws `invalid-format` for any other kind of script. */
  fromScript(script: BytesLike, options: { readonly prefix: string }): SegwitAddress;
  /**
   * The positions to mark in a mistyped address, as Bitcoin Core gives them: up to two wrong characters, or those that
   * are invalid, in the wrong case or past the limit. It offers no correction, since a wrong guess loses money. An
   * empty list does not mean that the address is valid. With `prefix`, text that does not start with it gets none.
   */
  locateErrors(address: EncodedText, options?: { readonly prefix?: string }): number[];
}

const PREFIXES: Segwit['prefixes'] = /* @__PURE__ */ Object.freeze({
  mainnet: 'bc',
  testnet: 'tb',
  signet: 'tb',
  regtest: 'bcrt',
});
const MAX_VERSION = 16;
/** OP_1 to OP_16 follow this opcode; OP_0 is zero. */
const BEFORE_OP_1 = 0x50;

function checkProgram(version: number, { length }: Uint8Array): void {
  if (version === 0 && length !== 20 && length !== 32) {
    throw new HardbytesError('invalid-length', 'a version 0 program must have 20 or 32 bytes');
  }
  if (length < 2 || length > 40)
    throw new HardbytesError('invalid-length', 'a program must have 2 to 40 bytes');
}

function checkWitness(address: Omit<SegwitAddress<BytesLike>, 'prefix'>): [number, Uint8Array] {
  checkFields(address, 'address', 'prefix, version and program');
  const version = checkInteger(address.version, 'version', 0, MAX_VERSION);
  const program = asBytes(address.program, 'program');
  checkProgram(version, program);
  return [version, program];
}

function checkLength(length: number): void {
  if (length > DEFAULT_LIMIT)
    throw new HardbytesError('too-long', `an address has at most ${DEFAULT_LIMIT} characters`);
}

function toRules(options: SegwitDecodeOptions | undefined): { prefix: string | undefined; legacy: boolean } {
  const { prefix, legacyChecksum } = checkOptions(options, ['prefix', 'legacyChecksum']);
  return { prefix: checkExpectedPrefix(prefix), legacy: checkFlag(legacyChecksum, 'legacyChecksum') };
}

function toAddress(
  prefix: string,
  symbols: Uint8Array,
  variant: string,
  rules: ReturnType<typeof toRules>,
): SegwitAddress {
  if (rules.prefix === undefined ? !Object.values(PREFIXES).includes(prefix) : prefix !== rules.prefix) {
    const advice = { about: 'addressPrefix', text: 'name its prefix in the prefix option' };
    throw detailedError('wrong-prefix', { problem: 'the address is for another network', advice }, 0);
  }
  if (symbols.length === 0)
    throw new HardbytesError('invalid-length', 'the address has no version or program');
  const start = prefix.length + 1;
  const version = symbols[0];
  if (version > MAX_VERSION)
    throw new HardbytesError('wrong-version', 'the witness version must be 0 to 16', start);
  if (version === 0 && variant !== BECH32.name) {
    throw new HardbytesError(
      'invalid-checksum',
      'a version 0 address must have the bech32 checksum: ask for it again',
    );
  }
  if (version > 0 && variant !== BECH32M.name && !(rules.legacy && variant === BECH32.name)) {
    throw detailedError('invalid-checksum', {
      problem: 'version 1 and above must have the bech32m checksum',
      advice: { about: 'legacyChecksum', text: 'legacyChecksum reads older addresses' },
    });
  }
  const program = packSymbols(symbols.subarray(1), start + 1);
  checkProgram(version, program);
  return { prefix, version, program };
}

/**
 * Bitcoin's native addresses (`bc1…`), by every rule of BIP 173 and BIP 350, and those of any chain whose prefix you
 * name.
 *
 * @example
 * ```ts
 * import { segwit } from 'hardbytes/bech32';
 *
 * const address = segwit.encode({ prefix: 'bc', version: 1, program: new Uint8Array(32).fill(7) });
 * const script = segwit.toScript(segwit.decode(address, { prefix: 'bc' }));
 * segwit.locateErrors(`${address.slice(0, 10)}x${address.slice(11)}`); // [10]
 * ```
 */
export const segwit: Segwit = /* @__PURE__ */ Object.freeze<Segwit>({
  prefixes: PREFIXES,
  encode(address, options) {
    const upper = checkCase(checkOptions(options, ['case']).case);
    // Every field is read before the program is checked, since a getter could empty it.
    const { prefix } = checkFields(address, 'address', 'prefix, version and program');
    const [version, program] = checkWitness(address);
    const checksum = version === 0 ? BECH32 : BECH32M;
    const layout = { checksum, prefix: checkPrefix(prefix), upper, limit: Number.POSITIVE_INFINITY };
    const text = bytesToText(layout, program, Uint8Array.of(version));
    checkLength(text.length);
    return text;
  },
  decode(address, options) {
    const rules = toRules(options);
    const text = asText(address, 'address');
    if (text.length > DEFAULT_LIMIT) explaining(text, () => checkLength(text.length));
    return readEither(text, { prefix: rules.prefix, limit: DEFAULT_LIMIT }, ({ prefix, symbols }, { name }) =>
      toAddress(prefix, symbols, name, rules),
    );
  },
  fromChecked(checked, options) {
    if (checked?.stage !== 'checksum')
      throw invalidArgument('checked must come from parseBech32(text).verify()');
    const rules = toRules(options);
    const { variant } = checked;
    const prefix = checkPrefix(checked.prefix);
    const symbols = asGroups(checked.symbols, 'symbols');
    checkLength(prefix.length + 1 + symbols.length + BECH32.length);
    return toAddress(prefix, symbols, variant, rules);
  },
  toScript(address) {
    const [version, program] = checkWitness(address);
    return Uint8Array.of(version === 0 ? 0 : BEFORE_OP_1 + version, program.length, ...program);
  },
  fromScript(script, options) {
    const prefix = checkPrefix(checkOptions(options, ['prefix']).prefix);
    const bytes = asBytes(script, 'script');
    const version = bytes[0] === 0 ? 0 : bytes[0] - BEFORE_OP_1;
    if (!(bytes[0] === 0 || (version >= 1 && version <= MAX_VERSION)) || bytes[1] !== bytes.length - 2) {
      throw new HardbytesError(
        'invalid-format',
        'the script is not a version and one push, so it has no segwit address',
      );
    }
    const program = new Uint8Array(bytes.subarray(2));
    checkProgram(version, program);
    return { prefix, version, program };
  },
  locateErrors: (address, options) =>
    locateErrors(asText(address, 'address'), checkExpectedPrefix(checkOptions(options, ['prefix']).prefix)),
});
