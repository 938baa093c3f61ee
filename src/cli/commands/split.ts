import { codex32 } from '../../backup/codex32.ts';
import { checkSymbolText } from '../../backup/split.ts';
import { ALPHABET } from '../../bech32/alphabet.ts';
import { looksLikeSeedWords } from '../../bip39/phrase.ts';
import { equals } from '../../bytes/compare.ts';
import { randomBytes } from '../../bytes/random.ts';
import { invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import type { Command } from '../command.ts';
import { isAsked } from '../input.ts';
import { KEY_OPTIONS, readKeyFile } from '../key.ts';
import { checkSplit } from '../label.ts';
import type { Output } from '../output.ts';
import type { Decoded } from '../reader.ts';
import { checkPassphraseOptions, PASSPHRASE_OPTIONS, seedOfWords } from '../seed-words.ts';
import type { Session } from '../session.ts';

const GROUP = 4;
/** The characters in a row, where a share is too wide for the terminal. */
const ROW = 32;
const MAX_COUNT = 31;
const SEED_SIZES: readonly number[] = [16, 20, 24, 28, 32, 64];

function writeGroups(output: Output, share: Uint8Array, rowStart: string): void {
  for (let at = 0; at < share.length; at += GROUP) {
    if (at > 0) output.write(at % ROW === 0 ? rowStart : ' ');
    output.write(share.subarray(at, at + GROUP));
  }
  output.write('\n');
}

/** A file or a pipe gets one share a line and nothing else. A terminal gets a heading for each. */
function writeShares({ output, paint }: Session, shares: readonly Uint8Array[]): void {
  for (const [index, share] of shares.entries()) {
    if (output.columns === undefined) {
      writeGroups(output, share, ' ');
      continue;
    }
    const fits = 2 + share.length + share.length / GROUP < output.columns;
    output.write(`\n${paint('bold', `Share ${index + 1} of ${shares.length}`)}\n  `);
    writeGroups(output, share, fits ? ' ' : '\n  ');
  }
}

function writeJson({ output }: Session, id: string, threshold: number, shares: readonly Uint8Array[]): void {
  output.write(`{"id":"${id}","threshold":${threshold},"shares":[`);
  for (const [index, share] of shares.entries()) {
    for (const part of [index > 0 ? ',"' : '"', share, '"']) output.write(part);
  }
  output.write(']}\n');
}

/** Seed words that are read in another form may have a seed's length by chance, and are then split with a warning. */
async function readEntry(session: Session, noun: string): Promise<Decoded> {
  const { file, read } = await readKeyFile(session, { file: session.args.operands[0] }, noun);
  if (session.args.text('from') === 'bip39') return read();
  const result = attempt(read);
  const fits = result.ok && SEED_SIZES.includes(result.value.bytes.length);
  // Hex spells no words, so a usual seed is never looked up in the word list.
  if ((!fits || session.args.has('from')) && looksLikeSeedWords(file)) {
    const advice = "BIP 39 seed words: pass --from bip39 to split their wallet's seed";
    if (!fits)
      throw new HardbytesError(result.ok ? 'invalid-length' : result.error.code, `the input is ${advice}`);
    session.warn('meaning-changed', `these shares open another wallet, since the input looks like ${advice}`);
  }
  if (!result.ok) throw result.error;
  return result.value;
}

/** A seed that is typed unseen has little or no checksum to catch a slip, so it is typed twice. */
async function readSeed(session: Session): Promise<Uint8Array> {
  const { bytes, label } = await readEntry(session, 'Seed');
  if (
    isAsked(session, session.args.operands[0]) &&
    !equals(bytes, (await readEntry(session, 'The same seed')).bytes)
  ) {
    throw new HardbytesError('invalid-key', 'the two entries differ: try again');
  }
  checkSplit(session, label);
  return label?.format === 'bip39' ? seedOfWords(session, bytes) : bytes;
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Splits a seed of 16, 20, 24, 28, 32 or 64 bytes into codex32 shares (BIP 93), in groups of four for ' +
    'copying by hand. Fewer shares than the threshold tell nothing of the seed. With --from bip39 it splits ' +
    'the seed that the words derive, from which they cannot be had back.',
  options: {
    threshold: { short: 'k', value: 'N', help: 'how many shares recover the seed, 2 to 9' },
    count: { short: 'n', value: 'N', help: `how many shares to make, up to ${MAX_COUNT}` },
    id: { value: 'NAME', help: 'four characters that name the backup, or random' },
    case: { value: 'CASE', help: 'write in upper or lower case' },
    ...KEY_OPTIONS,
    ...PASSPHRASE_OPTIONS,
  },
  examples: [
    'hardbytes split --threshold 2 --count 3 seed.hex',
    'hardbytes split -k 3 -n 5 --id cash --case upper --from raw seed.bin',
    'hardbytes split -k 2 -n 3 --from bip39 --ask-passphrase words.txt',
  ],
  async run(session: Session): Promise<void> {
    const { args } = session;
    const threshold = args.integer('threshold', 2, 9);
    const count = args.integer('count', threshold ?? 2, MAX_COUNT);
    if (threshold === undefined || count === undefined) {
      throw invalidArgument('--threshold and --count are needed, as in --threshold 2 --count 3');
    }
    const symbols = args.has('id') ? checkSymbolText(args.text('id'), '--id', 4) : randomBytes(4);
    const id = Array.from(symbols, (symbol) => ALPHABET[symbol & 31]).join('');
    const options = {
      id,
      threshold,
      count,
      case: args.choice('case', ['upper', 'lower']) ?? 'lower',
    } as const;

    checkPassphraseOptions(session);
    const seed = await readSeed(session);
    const shares = codex32.split(seed, options).map((share) => session.take(share));
    session.note(
      `Any ${threshold} of these ${count} shares recover the ${seed.length}-byte seed. Keep them apart.`,
    );
    if (session.json) writeJson(session, id, threshold, shares);
    else writeShares(session, shares);
  },
};
