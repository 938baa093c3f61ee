// `hardbytes split`: a seed to codex32 shares. BIP 93 backs up the master seed, so seed words are first turned into that.

import { codex32 } from '../../backup/codex32/codex32.ts';
import { checkSymbolText } from '../../backup/codex32/shamir.ts';
import { ALPHABET } from '../../bech32/common/alphabet.ts';
import { bip39 } from '../../bip39/codec.ts';
import { looksLikeSeedWords } from '../../bip39/phrase.ts';
import { bip39Seed } from '../../bip39/seed.ts';
import { equals } from '../../bytes/compare.ts';
import { randomBytes } from '../../bytes/fill.ts';
import { invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { isLineEnd } from '../../reader/characters.ts';
import { detectForm, UTF8 } from '../../reader/encoding.ts';
import { checkText, toUtf8, trimText, utf8Room } from '../../reader/password.ts';
import type { Options } from '../arguments.ts';
import { labelled } from '../failure.ts';
import type { Decoded } from '../io/decode.ts';
import { ask, isAsked, readWhole } from '../io/input.ts';
import { KEY_OPTIONS, readKeyFile } from '../io/key.ts';
import { checkSplit } from '../io/label.ts';
import type { Output } from '../io/output.ts';
import type { Command, Session } from '../session.ts';

/** Far above the passphrase that `bip39Seed` allows, in any encoding. */
const MAX_PASSPHRASE_FILE = 0x1_0000;

const PASSPHRASE_OPTIONS: Options = {
  'ask-passphrase': { help: 'ask for the passphrase of the seed words' },
  'passphrase-file': { value: 'FILE', help: 'read that passphrase from a file' },
};

/** Throws `invalid-argument` for options that cannot work, before anyone has typed the words. */
function checkPassphraseOptions(session: Session): void {
  const { args } = session;
  const given = Object.keys(PASSPHRASE_OPTIONS).filter((option) => args.has(option));
  if (given.length > 0 && args.text('from') !== 'bip39')
    throw invalidArgument(`--${given[0]} needs --from bip39`);
  if (given.length > 1)
    throw invalidArgument('--ask-passphrase and --passphrase-file cannot be used together');
  const [file] = args.operands;
  if (args.text('passphrase-file') === '-' && (file ?? '-') === '-' && !isAsked(session, file)) {
    throw invalidArgument('the words and the passphrase cannot both come from standard input');
  }
}

/** Every passphrase opens some wallet, so a file that could be read in two ways is refused. */
async function readPassphrase(session: Session, path: string): Promise<Uint8Array> {
  const file = await readWhole(session, { file: path }, MAX_PASSPHRASE_FILE);
  const whole = toUtf8(file, session.allocate(utf8Room(file)), detectForm(file));
  const hasMark = whole[0] === 0xef && whole[1] === 0xbb && whole[2] === 0xbf;
  const line = whole.subarray(hasMark ? 3 : 0, whole.findLastIndex((code) => !isLineEnd(code)) + 1);
  checkText(line, UTF8);
  if (line.some(isLineEnd) || trimText(line, UTF8).length < line.length) {
    throw new HardbytesError(
      'invalid-format',
      'it has several lines, or whitespace at an end: remove that, or use --ask-passphrase if it is part of the passphrase',
    );
  }
  return line;
}

async function askForPassphrase(session: Session): Promise<Uint8Array> {
  const passphrase = await ask(session, 'BIP 39 passphrase');
  if (equals(passphrase, await ask(session, 'The same passphrase'))) return passphrase;
  throw new HardbytesError('invalid-key', 'the two entries differ: try again');
}

async function passphraseOf(session: Session): Promise<Uint8Array | undefined> {
  const path = session.args.text('passphrase-file');
  if (path === undefined && !session.args.has('ask-passphrase')) return undefined;
  const passphrase = await (path === undefined ? askForPassphrase(session) : readPassphrase(session, path));
  if (passphrase.length > 0) return passphrase;
  throw new HardbytesError('invalid-length', 'it is empty: leave out the option if the wallet has none');
}

/** The wallet's seed for the words that spell `entropy`. It warns of what shares of that seed can and cannot do. */
async function seedOfWords(session: Session, entropy: Uint8Array): Promise<Uint8Array> {
  const passphrase = await passphraseOf(session).catch((error) => {
    throw labelled(error, 'the passphrase');
  });
  const room = session.allocate(bip39.maxEncodedLength(entropy.length));
  const seed = session.take(
    bip39Seed(room.subarray(0, bip39.encodeInto(entropy, room)), { passphrase, memory: session.memory }),
  );
  const detail = passphrase
    ? 'The passphrase is part of that seed, so the shares open the wallet without it'
    : 'No passphrase was used: if the wallet has one, split again with --ask-passphrase';
  session.warn(
    'words-lost',
    "the shares hold the wallet's 64-byte seed, and the words cannot be recovered from them, so only a wallet that " +
      `imports codex32 or a bare seed can use them. ${detail}`,
  );
  return seed;
}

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

/** A seed that is typed unseen has little or no checksum to catch a typo, so it is typed twice. */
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
    'Splits a seed of 16, 20, 24, 28, 32 or 64 bytes into codex32 shares (BIP 93), written in groups of four for ' +
    'copying by hand. Fewer shares than the threshold reveal nothing about the seed.\n\n' +
    '--from says how the seed is saved, and is never guessed. raw takes the bytes of the file as they are, and ' +
    'text takes its UTF-8 without the whitespace around it. With --from bip39 the shares hold the seed that is ' +
    'derived from the words, and the words themselves cannot be recovered.',
  options: {
    threshold: { short: 'k', value: 'N', help: 'how many shares recover the seed, 2 to 9' },
    count: { short: 'n', value: 'N', help: `how many shares to make, up to ${MAX_COUNT}` },
    id: { value: 'NAME', help: 'four bech32 characters; random by default' },
    case: { value: 'CASE', help: 'write in upper or lower case' },
    ...KEY_OPTIONS,
    ...PASSPHRASE_OPTIONS,
  },
  examples: [
    'hardbytes split --threshold 2 --count 3 seed.hex',
    'hardbytes split -k 3 -n 5 --id cash --case upper --from raw seed.bin',
    'hardbytes split -k 2 -n 3 --from bip39 --ask-passphrase words.txt',
  ],
  holdsKeys: () => true,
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
    const shares = codex32
      .split(seed, { ...options, memory: session.memory })
      .map((share) => session.take(share));
    session.note(
      `Any ${threshold} of these ${count} shares recover the ${seed.length}-byte seed. Keep them apart.`,
    );
    if (session.json) writeJson(session, id, threshold, shares);
    else writeShares(session, shares);
  },
};
