import { REPAIR_RULES as CODEX32_RULES } from '../../../src/backup/codex32/share.ts';
import { codex32, mk1 } from '../../../src/backup/index.ts';
import { REPAIR_RULES as MK1_RULES } from '../../../src/backup/mk1/chunks.ts';
import { ALPHABET } from '../../../src/bech32/common/alphabet.ts';
import type { Repair } from '../../../src/bech32/index.ts';
import type { RepairRules } from '../../../src/bech32/repair/rules.ts';
import { base58check } from '../../../src/codecs/index.ts';
import { importPrivateKey } from '../../../src/crypto/index.ts';
import { withPlain } from '../../../src/reader/plain.ts';
import { mutateSymbols, symbolsOf, withChecksum } from '../checksums.ts';
import { concat, eitherForm, foldCase, latin1, mutateBytes, mutateText } from '../mutate.ts';
import type { Random } from '../random.ts';
import { drain, ENCODES_BACK, ensure, ensureSame, type Target, type Trial, trial } from '../trial.ts';
import { anyPrefix, FORMATS } from './bech32.ts';

/** Damages the symbols of `text` and gives them the checksum that their number calls for, if one does. */
function reseal(random: Random, text: string, rules: RepairRules): string {
  const checkLength = rules.codeFor(text.length - 3)?.checksum.length ?? 13;
  const symbols = mutateSymbols(random, symbolsOf(text, checkLength));
  const code = rules.codeFor(symbols.length + (symbols.length > 80 ? 15 : 13));
  return code === undefined ? text.slice(1) : withChecksum(code.checksum, text.slice(0, 2), symbols);
}

/** `list` with one string damaged, dropped or given twice. */
function damageList(random: Random, list: readonly string[], rules: RepairRules): string[] {
  const [first, ...rest] = random.shuffle(list);
  const resealed = [reseal(random, first, rules)];
  const changed = random.pick([[], [first, first], [mutateText(random, first)], resealed, resealed]);
  return random.shuffle([...changed, ...rest]);
}

/** Enough shares of one backup, and at times one more. `split` would draw on the system's generator. */
export function makeShares(random: Random): string[] {
  const threshold = random.pick([0, 2, 2, 3, 9]);
  const seedLength = random.pick([16, 20, 24, 28, 32, 64]);
  const id = random.text(4, ALPHABET);
  const [spare, ...indexes] = random.shuffle(ALPHABET.replace('s', ''));
  const shares = (threshold === 0 ? ['s'] : indexes.slice(0, threshold)).map((index) => {
    const data = `${threshold}${id}${index}${random.text(Math.ceil((seedLength * 8) / 5), ALPHABET)}`;
    const code = CODEX32_RULES.codeFor(data.length + (seedLength === 64 ? 15 : 13));
    if (code === undefined) throw new Error('a seed of a standard size has no code');
    return withChecksum(
      code.checksum,
      'ms',
      Uint8Array.from(data, (character) => ALPHABET.indexOf(character)),
    );
  });
  if (threshold > 0 && random.oneIn(3)) shares.push(latin1(drain(codex32.derive(shares, { index: spare }))));
  return shares;
}

function shares(random: Random): Trial {
  const sound = random.oneIn(4);
  const texts = sound ? makeShares(random) : damageList(random, makeShares(random), CODEX32_RULES);
  const inputs = texts.map((text) => eitherForm(random, text));
  return trial({
    inputs,
    sound,
    run: () => drain(codex32.combine(inputs)),
    accepted(seed) {
      const { index, length, seed: own } = codex32.decode(inputs[0]);
      ensureSame(
        own === undefined ? length : drain(own),
        own === undefined ? seed.length : seed,
        'decode agrees with combine',
      );
      const unsplit = codex32.derive(inputs, { index: 's' });
      ensureSame(drain(codex32.combine(unsplit)), seed, 'the unsplit string holds the seed');
      if (index === 's') ensureSame(latin1(drain(unsplit)), foldCase(texts[0]), ENCODES_BACK);
      unsplit.wipe();
    },
  });
}

let point: Uint8Array | undefined;

export function makeCard(random: Random): string[] {
  point ??= importPrivateKey(new Uint8Array(32).fill(7), {
    format: 'raw',
    type: 'secp256k1',
  }).publicKey.export({
    format: 'raw',
    compressed: true,
  });
  const steps = random.oneIn(3)
    ? [2 ** 31 + 84, 2 ** 31, 2 ** 31]
    : Array.from({ length: random.int(1, 10) }, () => random.int(0, 2 ** random.int(1, 32) - 1));
  const head = Buffer.from(random.noise(45));
  head.writeUInt32BE(random.pick([0x0488b21e, 0x043587cf]), 0);
  head[4] = steps.length;
  head.writeUInt32BE(steps[steps.length - 1], 9);
  return mk1.encode({
    xpub: base58check.encode(concat([head, point])),
    path: ['m', ...steps.map((step) => (step < 2 ** 31 ? step : `${step - 2 ** 31}'`))].join('/'),
    fingerprint: random.oneIn(2) ? random.bytes(4) : undefined,
    stubs: Array.from({ length: random.int(1, 4) }, () => random.bytes(4)),
  });
}

function cards(random: Random): Trial {
  const sound = makeCard(random);
  const rewritten = mk1.encodeBytes(mutateBytes(random, mk1.decodeBytes(sound).bytes));
  const texts = random.pick([sound, rewritten, rewritten, damageList(random, sound, MK1_RULES)]);
  const inputs = texts.map((text) => eitherForm(random, text));
  const options = { repair: random.oneIn(8) };
  return trial({
    inputs,
    sound: texts === sound,
    run: () => mk1.decode(inputs, options),
    accepted({ id, repairs, ...card }) {
      const { id: _, repairs: __, ...again } = mk1.decode(mk1.encode(card, { id }));
      ensureSame(again, card, 'a card survives being written again');
    },
  });
}

function symbols(random: Random): Trial {
  const sound = mk1.encodeSymbols(random.bytes(1 + random.size(92)).map((byte) => byte & 31));
  const text = random.pick([sound, mutateText(random, sound), reseal(random, sound, MK1_RULES)]);
  const repair = random.oneIn(2);
  return trial({
    inputs: [text],
    run: () => mk1.decodeSymbols(text, { repair }),
    accepted(read) {
      if (!repair) ensure(mk1.encodeSymbols(read.symbols) === foldCase(text), ENCODES_BACK);
    },
  });
}

function chunks(random: Random): Trial {
  const bytes = random.bytes(random.size(1692));
  const sound = mk1.encodeBytes(bytes);
  const texts = random.oneIn(4) ? random.shuffle(sound) : damageList(random, sound, MK1_RULES);
  return trial({
    inputs: texts,
    run: () => mk1.decodeBytes(texts),
    accepted: (read) =>
      ensure(
        read.id === undefined || Buffer.compare(read.bytes, bytes) === 0,
        'a set gives its own bytes or none',
      ),
  });
}

/** The text that `edits` make of `text`, without the blanks, dashes and case that a repair ignores. */
function edited(text: string, edits: Repair['edits']): string {
  const before = text.split('').concat('');
  const inserted = before.map(() => '');
  for (const { kind, position, character = '' } of edits) {
    if (kind === 'insert') inserted[position] += character;
    else before[position] = character;
  }
  return before.map((character, at) => inserted[at] + character).join('');
}

function repairs(random: Random): Trial {
  const { format } = random.pick(FORMATS);
  const prefix = anyPrefix(random);
  const options = random.options({ prefix: [prefix] });
  const limit = Number.POSITIVE_INFINITY;
  const [sound, repair, decode] = random.pick<
    () => [string, (text: string) => Repair[], (text: string) => unknown]
  >([
    () => [
      format.encode(prefix, random.bytes(random.size(random.oneIn(30) ? 700 : 45)), { limit }),
      (text) => format.repair(text, options),
      (text) => format.decodeSymbols(text, { ...options, limit }),
    ],
    () => [makeShares(random)[0], codex32.repair, (text) => codex32.decode(text).seed?.wipe()],
    () => [mk1.encodeBytes(random.bytes(random.size(100)))[0], mk1.repair, mk1.decodeChunk],
  ])();
  const typed = random.oneIn(10) ? latin1(random.noise(random.size(1100))) : mutateText(random, sound);
  const text = random.oneIn(6)
    ? random.pick([`"${typed}"`, `nostr:${typed}`, `bitcoin:${typed}?amount=1`])
    : typed;
  const letters = (spelled: string): string => foldCase(withPlain(spelled, latin1)).replace(/[^a-z0-9]/g, '');
  return trial({
    inputs: [text],
    setting: [format.name, options],
    sound: text.length <= 1024,
    run: () => repair(text),
    accepted(candidates) {
      for (const candidate of candidates) {
        decode(candidate.text);
        const [reached, suggested] = [edited(text, candidate.edits), candidate.text].map(letters);
        ensure(
          text.includes(':') ? reached.includes(suggested) : reached === suggested,
          'the edits lead to the suggestion',
        );
        ensure(!candidate.certain || candidates.length === 1, 'a certain suggestion has no rival');
        ensure(candidate.unspent >= 0, 'no more check symbols are spent than there are');
      }
    },
  });
}

export const BACKUP_TARGETS: Record<string, Target> = {
  codex32: shares,
  'mk1-card': cards,
  'mk1-set': chunks,
  'mk1-symbols': symbols,
  repair: repairs,
};
