import { codex32 } from '../../backup/codex32.ts';
import { checkSymbolText } from '../../backup/split.ts';
import { ALPHABET } from '../../bech32/alphabet.ts';
import { equals } from '../../bytes/compare.ts';
import { randomBytes } from '../../bytes/random.ts';
import { invalidArgument } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';
import type { Command } from '../command.ts';
import { isAsked } from '../input.ts';
import { KEY_OPTIONS, readKey } from '../key.ts';
import { checkSplit } from '../label.ts';
import type { Output } from '../output.ts';
import type { Session } from '../session.ts';

const GROUP = 4;
/** The characters in a row, where a share is too wide for the terminal. */
const ROW = 32;
const MAX_COUNT = 31;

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

/** A seed that is typed unseen has no checksum to catch a slip, so it is typed twice. */
async function readSeed(session: Session): Promise<Uint8Array> {
  const [file] = session.args.operands;
  const { bytes: seed, label } = await readKey(session, { file }, 'Seed');
  if (isAsked(session, file) && !equals(seed, (await readKey(session, { file }, 'The same seed')).bytes)) {
    throw new HardbytesError('invalid-key', 'the two entries differ: try again');
  }
  checkSplit(session, label);
  return seed;
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Splits a seed of 16, 20, 24, 28, 32 or 64 bytes into codex32 shares (BIP 93), in groups of four for ' +
    'copying by hand. Fewer shares than the threshold tell nothing of the seed.',
  options: {
    threshold: { short: 'k', value: 'N', help: 'how many shares recover the seed, 2 to 9' },
    count: { short: 'n', value: 'N', help: `how many shares to make, up to ${MAX_COUNT}` },
    id: { value: 'NAME', help: 'four characters that name the backup; random by default' },
    case: { value: 'CASE', help: 'write in upper or lower case' },
    ...KEY_OPTIONS,
  },
  examples: [
    'hardbytes split --threshold 2 --count 3 seed.hex',
    'hardbytes split -k 3 -n 5 --id cash --case upper --from raw seed.bin',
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

    const seed = await readSeed(session);
    const shares = codex32.split(seed, options).map((share) => session.take(share));
    session.note(
      `Any ${threshold} of these ${count} shares recover the ${seed.length}-byte seed. Keep them apart.`,
    );
    if (session.json) writeJson(session, id, threshold, shares);
    else writeShares(session, shares);
  },
};
