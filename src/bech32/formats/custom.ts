// Formats with a checksum of the caller's own, and the checks of its definition.

import { checkInteger, checkOptions, invalidArgument } from '../../core/arguments.ts';
import { BECH32, BECH32M, type ChecksumDefinition, MAX_CHECK_LENGTH, multiply } from '../common/checksum.ts';
import { type Bech32, createFormat } from './bech32.ts';

function checkWord(value: unknown, name: string, length: number): bigint {
  if (typeof value === 'bigint' && value >= 0n && value >> BigInt(5 * length) === 0n) return value;
  throw invalidArgument(`${name} must be a bigint of at most ${5 * length} bits, five for each check symbol`);
}

/** Multiplies each of the `length` symbols of `word` by `factor`. */
function scale(word: bigint, factor: number, length: number): bigint {
  let scaled = 0n;
  for (let shift = 0n; shift < 5 * length; shift += 5n) {
    scaled |= BigInt(multiply(Number((word >> shift) & 31n), factor)) << shift;
  }
  return scaled;
}

function checkGenerator(value: unknown, length: number): bigint[] {
  if (!Array.isArray(value) || value.length !== 5)
    throw invalidArgument('generator must be an array of five words');
  const words = Array.from(value, (word, i) => checkWord(word, `generator[${i}]`, length));
  const wrong = words.findIndex((word, i) => word !== scale(words[0], 1 << i, length));
  if (wrong >= 0) {
    throw invalidArgument(
      `generator[${wrong}] must be generator[0] times ${1 << wrong} in GF(32): check both for a typo`,
    );
  }
  // A polynomial that x divides has a check symbol that never changes, and may miss even one error.
  if ((words[0] & 31n) === 0n) throw invalidArgument('the lowest symbol of generator[0] must not be zero');
  return words;
}

/**
 * A format like `bech32` with a checksum of your own. It does not measure the distance of the code, so its `repair` is
 * never `certain` of an edit. Throws `invalid-argument` unless the generator words are the first one times 1, 2, 4, 8
 * and 16 in GF(32), with a constant term that is not zero.
 *
 * @example
 * ```ts
 * import { createBech32 } from 'hardbytes/bech32';
 *
 * const generator = [0x3b6a57b2n, 0x26508e6dn, 0x1ea119fan, 0x3d4233ddn, 0x2a1462b3n];
 * const ticket = createBech32({ name: 'ticket', length: 6, generator, target: 0x1234567n });
 * ticket.decode(ticket.encode('t', Uint8Array.of(9))); // bech32.decode would refuse it
 * ```
 */
export function createBech32(definition: ChecksumDefinition): Bech32 {
  const given = checkOptions(definition, ['name', 'length', 'generator', 'target', 'start']);
  const { name } = given;
  if (
    typeof name !== 'string' ||
    !/^[ -~]{1,64}$/.test(name) ||
    name === BECH32.name ||
    name === BECH32M.name
  ) {
    throw invalidArgument('name must be 1 to 64 printable ASCII characters, and neither bech32 nor bech32m');
  }
  const length = checkInteger(given.length, 'length', 1, MAX_CHECK_LENGTH);
  const generator = checkGenerator(given.generator, length);
  const target = checkWord(given.target, 'target', length);
  const start = checkWord(given.start ?? 1n, 'start', length);
  if (start === 0n) throw invalidArgument('start must not be zero, or leading zeros would go unseen');
  return createFormat({ name, length, generator, target, start });
}
