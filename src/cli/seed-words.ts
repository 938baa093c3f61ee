// From BIP 39 seed words to the seed that codex32 shares hold (BIP 93 backs up the master seed, not the entropy).

import { bip39 } from '../bip39/codec.ts';
import { bip39Seed } from '../bip39/seed.ts';
import { equals } from '../bytes/compare.ts';
import { invalidArgument } from '../core/arguments.ts';
import { HardbytesError } from '../core/errors.ts';
import { isLineEnd } from '../reader/characters.ts';
import { detectForm, UTF8 } from '../reader/encoding.ts';
import { checkText, toUtf8, trimText, utf8Room } from '../reader/password.ts';
import type { Options } from './command.ts';
import { labelled } from './failure.ts';
import { ask, isAsked, readWhole } from './input.ts';
import type { Session } from './session.ts';

/** Far above the passphrase that `bip39Seed` allows, in any encoding. */
const MAX_PASSPHRASE_FILE = 0x1_0000;

export const PASSPHRASE_OPTIONS: Options = {
  'ask-passphrase': { help: 'ask for the passphrase of the seed words' },
  'passphrase-file': { value: 'FILE', help: 'read that passphrase from a file' },
};

/** Throws `invalid-argument` for options that cannot work, before anyone has typed the words. */
export function checkPassphraseOptions(session: Session): void {
  const { args } = session;
  const given = Object.keys(PASSPHRASE_OPTIONS).filter((option) => args.has(option));
  if (given.length > 0 && args.text('from') !== 'bip39')
    throw invalidArgument(`--${given[0]} needs --from bip39`);
  if (given.length > 1) throw invalidArgument('--ask-passphrase and --passphrase-file exclude each other');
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
      'it has several lines, or blanks at an end: remove them, or use --ask-passphrase if they belong to it',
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
export async function seedOfWords(session: Session, entropy: Uint8Array): Promise<Uint8Array> {
  const passphrase = await passphraseOf(session).catch((error) => {
    throw labelled(error, 'the passphrase');
  });
  const room = session.allocate(bip39.maxEncodedLength(entropy.length));
  const seed = session.take(bip39Seed(room.subarray(0, bip39.encodeInto(entropy, room)), { passphrase }));
  const detail = passphrase
    ? 'The passphrase is part of that seed, so the shares open the wallet without it'
    : 'No passphrase was used: if the wallet has one, split again with --ask-passphrase';
  session.warn(
    'words-lost',
    "the shares hold the wallet's 64-byte seed, and the words cannot be had back from them, so only a wallet that " +
      `imports codex32 or a bare seed can use them. ${detail}`,
  );
  return seed;
}
