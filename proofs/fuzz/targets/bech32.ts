import { BECH32, BECH32M, CASHADDR } from '../../../src/bech32/common/checksum.ts';
import {
  bech32,
  bech32m,
  bolt12,
  bytesToSymbols,
  type ChecksumDefinition,
  cashaddr,
  createBech32,
  detectBech32,
  kaspa,
  parseBech32,
  readPrefix,
  regroupBits,
  segwit,
} from '../../../src/bech32/index.ts';
import { mutateSymbols, symbolsOf, withChecksum } from '../checksums.ts';
import { eitherForm, foldCase, mutateBytes, mutateText } from '../mutate.ts';
import type { Random } from '../random.ts';
import { ENCODES_BACK, ensure, ensureSame, type Target, type Trial, trial, verdict } from '../trial.ts';
import { codecTrial } from './codecs.ts';

const NO_LIMIT = { limit: Number.POSITIVE_INFINITY };
const PREFIX_CHARACTERS = 'abcdefghijklmnopqrstuvwxyz0123456789111!-_~@[';
const OWN: ChecksumDefinition = {
  name: 'own',
  length: 8,
  generator: CASHADDR.generator,
  target: 0x2bc830a3n,
};
export const FORMATS = [
  { format: bech32, checksum: BECH32 },
  { format: bech32m, checksum: BECH32M },
  { format: createBech32(OWN), checksum: OWN },
];

export function anyPrefix(random: Random): string {
  if (random.oneIn(2)) return random.pick(['a', 'bc', 'nsec', 'lnbc1500n', 'age-secret-key-']);
  return random.text(random.int(1, random.oneIn(4) ? 83 : 12), PREFIX_CHARACTERS);
}

/** `sound` in either case, or damaged, or with damaged symbols under a valid checksum. */
function damage(random: Random, sound: string, checksum: ChecksumDefinition, separator = '1'): string {
  if (random.oneIn(4)) return random.oneIn(3) ? sound.toUpperCase() : sound;
  if (random.oneIn(2)) return mutateText(random, sound);
  const symbols = mutateSymbols(random, symbolsOf(sound, checksum.length, separator));
  return withChecksum(checksum, sound.slice(0, sound.lastIndexOf(separator)), symbols, separator);
}

function ensureSpelling(again: string, text: string): void {
  ensureSame(again, foldCase(text), ENCODES_BACK);
  ensure(text === again || text === again.toUpperCase(), 'mixed case is refused');
}

function strings(random: Random): Trial {
  const { format, checksum } = random.pick(FORMATS);
  const prefix = anyPrefix(random);
  const sound = withChecksum(checksum, prefix, bytesToSymbols(random.bytes(random.size(0xc100))));
  const text = damage(random, sound, checksum);
  const given = eitherForm(random, text);
  const options = { ...random.options({ prefix: [prefix] }), ...(random.oneIn(8) ? {} : NO_LIMIT) };
  const common = {
    inputs: [given],
    setting: [format.name, options],
    sound: text === sound && 'limit' in options,
  };
  switch (random.int(0, 4)) {
    case 0: {
      const codec = format.codec(prefix, NO_LIMIT);
      return codecTrial(
        random,
        { codec, setting: [format.name, prefix], most: 0, canonical: foldCase },
        text,
      );
    }
    case 1:
      return trial({
        ...common,
        run: () => format.decodeSymbols(given, options),
        accepted: (data) => ensureSpelling(format.encodeSymbols(data.prefix, data.symbols, NO_LIMIT), text),
      });
    case 2:
      return trial({
        ...common,
        run: () => parseBech32(given, options).verify(format).toBytes(),
        accepted: (bytes) => ensureSpelling(format.encode(readPrefix(given, options), bytes, NO_LIMIT), text),
      });
    default:
      return trial({
        ...common,
        run: () => (checksum === OWN || given.length % 2 ? format.decode : detectBech32)(given, options),
        accepted(data) {
          const { encode } =
            FORMATS.find(({ format }) => 'variant' in data && format.name === data.variant)?.format ?? format;
          ensureSpelling(encode(data.prefix, data.bytes, NO_LIMIT), text);
        },
      });
  }
}

function witnessAddresses(random: Random): Trial {
  const version = random.pick([0, 0, 1, random.int(0, 16)]);
  const program = random.bytes(version === 0 ? random.pick([20, 32]) : random.int(2, 40));
  const prefix = random.pick(['bc', 'tb', 'bcrt']);
  if (random.oneIn(5)) {
    const script = mutateBytes(random, segwit.toScript({ version, program }));
    return trial({
      inputs: [script],
      run: () => segwit.fromScript(script, { prefix }),
      accepted: (address) => ensureSame(segwit.toScript(address), script, ENCODES_BACK),
    });
  }
  const sound = segwit.encode({ prefix, version, program });
  const text = damage(random, sound, random.pick([BECH32, BECH32M]));
  const given = eitherForm(random, text);
  const options = random.options({ prefix: [prefix] });
  return trial({
    inputs: [given],
    sound: text === sound,
    run: () => segwit.decode(given, options),
    accepted(address) {
      ensureSpelling(segwit.encode(address), text);
      ensureSame(segwit.fromChecked(parseBech32(given).verify()), address, 'the stages agree with decode');
      ensureSame(segwit.locateErrors(given, options), [], 'a valid address has no error to locate');
    },
    refused() {
      const inside = (place: number): boolean => place >= 0 && place <= text.length;
      ensure(segwit.locateErrors(given, options).every(inside), 'a position lies in the input');
    },
  });
}

function cashAddresses(random: Random): Trial {
  const prefix = random.pick(['bitcoincash', 'bchtest', 'kaspa']);
  const hash = random.bytes(random.pick([20, 24, 28, 32, 40, 48, 56, 64]));
  const sound = cashaddr.encode({ prefix, type: random.int(0, 15), hash });
  const whole = damage(random, sound, CASHADDR, ':');
  const options = random.options({ prefix: [prefix] });
  const text = random.oneIn(6) ? whole.slice(prefix.length + 1) : whole;
  const given = eitherForm(random, text);
  return trial({
    inputs: [given],
    sound: text === sound,
    run: () =>
      prefix === 'kaspa'
        ? kaspa.encode(kaspa.decode(given, options))
        : cashaddr.encode(cashaddr.decode(given, options)),
    accepted: (again) => ensureSpelling(text.includes(':') ? again : again.slice(prefix.length + 1), text),
  });
}

function offers(random: Random): Trial {
  const bytes = random.bytes(random.size(0xc100));
  const sound = bolt12.encode(
    random.pick(['lno', 'lnr', 'lni']),
    bytes,
    random.options({ wrap: [1, 7, 64] }),
  );
  const text = random.oneIn(5) ? sound : mutateText(random, sound);
  const given = eitherForm(random, text);
  const joined = text.replace(/\+[ \t-\r]*/g, '');
  return trial({
    inputs: [given],
    sound: text === sound,
    run: () => ({ data: bolt12.decodeSymbols(given), whole: verdict(() => bolt12.decode(given).bytes) }),
    accepted({ data, whole }) {
      ensureSpelling(bolt12.encodeSymbols(data.prefix, data.symbols), joined);
      if (whole instanceof Uint8Array) ensureSpelling(bolt12.encode(data.prefix, whole), joined);
    },
  });
}

function groups(random: Random): Trial {
  const [from, to] = [random.int(1, 8), random.int(1, 8)];
  const sound = random.bytes(random.size(5000)).map((value) => value >> (8 - from));
  const values = random.oneIn(2) ? sound : mutateBytes(random, sound);
  return trial({
    inputs: [values],
    setting: { from, to },
    run: () => regroupBits(values, { from, to, padding: false }),
    accepted: (result) =>
      ensureSame(regroupBits(result, { from: to, to: from, padding: true }), values, ENCODES_BACK),
  });
}

export const BECH32_TARGETS: Record<string, Target> = {
  bech32: strings,
  segwit: witnessAddresses,
  cashaddr: cashAddresses,
  bolt12: offers,
  regroup: groups,
};
