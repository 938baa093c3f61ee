// `hardbytes combine`: codex32 shares to their seed.

import { codex32 } from '../../backup/codex32/codex32.ts';
import { readShares } from '../../backup/codex32/shamir.ts';
import { invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import { detailOf, HardbytesError } from '../../core/errors.ts';
import { withScratchScope } from '../../core/scratch.ts';
import { SPACE } from '../../reader/characters.ts';
import { labelled, messageOf } from '../failure.ts';
import { LAYOUT_OPTIONS } from '../io/codecs.ts';
import { findCopies, findStrays, SHARE, SHARE_LENGTHS } from '../io/copies.ts';
import { openWriter, writeAll } from '../io/encode.ts';
import { ask, isAsked, VARIABLE_OPTION } from '../io/input.ts';
import { SECRET } from '../io/label.ts';
import { isGap, readPage, toPage } from '../io/page.ts';
import type { Command, Session } from '../session.ts';
import { counted, paintFor } from '../style.ts';

const MAX_SHARE = 127;
/** The `1` after a prefix, which the data of a share cannot hold. */
const SEPARATOR = 0x31;

interface Entry {
  /** What an error calls it. */
  readonly name: string;
  readonly text: Uint8Array;
}

/** The public fields of a valid share. */
function headerOf({ text }: Entry): Omit<ReturnType<typeof codex32.decode>, 'seed'> {
  const { seed, ...header } = codex32.decode(text);
  seed?.wipe();
  return header;
}

/** Why the library refused the valid share at `at` as one of `entries`. */
function clashOf(entries: readonly Entry[], at: number): string {
  const headers = entries.map(headerOf);
  const [first, share] = [headers[0], headers[at]];
  const field = (['id', 'threshold', 'length'] as const).find((name) => share[name] !== first[name]);
  if (field !== undefined)
    return `has a different ${field} from ${entries[0].name}: they are from different backups`;
  const earlier = headers.findIndex(({ index }) => index === share.index);
  if (earlier < at) return `has the same index as ${entries[earlier].name}: give each share once`;
  if (share.threshold === 0) return 'has threshold 0, so it has no other shares: give it alone';
  return `does not agree with the first ${share.threshold}: it, or one of them, is from another split`;
}

/** Runs `use` on the texts of `entries`, and names them in its error as a person knows them. */
function naming<T>(entries: readonly Entry[], use: (texts: Uint8Array[]) => T): T {
  for (const { name, text } of entries) {
    const checked = attempt(() => SHARE.check(text));
    if (checked.ok) continue;
    throw new HardbytesError(
      checked.error.code,
      `${name}: ${detailOf(checked.error).problem}; try hardbytes repair`,
    );
  }
  const result = attempt(() => use(entries.map(({ text }) => text)));
  if (result.ok) return result.value;
  const { code, position } = result.error;
  if (position === undefined) throw result.error;
  throw new HardbytesError(code, `${entries[position].name} ${clashOf(entries, position)}`);
}

/** A share that was passed over could be the one to show that the others do not belong together. */
function sharesOn(session: Session, page: Uint8Array, name: (line: number) => string): Entry[] {
  const copies = findCopies(session, page, SHARE);
  const strays = findStrays(session, page, copies);
  const damaged = strays.find(({ certain }) => certain);
  if (damaged !== undefined) {
    throw new HardbytesError(
      'wrong-prefix',
      `${name(damaged.line)} does not start with ms1 and its threshold: try hardbytes repair`,
    );
  }
  if (copies.length === 0)
    throw new HardbytesError('invalid-shares', 'no share was found: each starts with ms1');
  for (const { line } of strays) {
    session.warn(
      'share-skipped',
      `what may be ${name(line)} does not start with ms1, and was not used: try hardbytes repair`,
    );
  }
  return copies.map(({ line, text }) => ({ name: name(line), text }));
}

async function readFiles(session: Session): Promise<Entry[]> {
  const { operands } = session.args;
  const many = operands.length > 1;
  const entries: Entry[] = [];
  for (const [index, file] of (operands.length > 0 ? operands : ['-']).entries()) {
    try {
      const where = many ? ` of file ${index + 1}` : '';
      const page = await readPage(session, file, 'Share');
      entries.push(...sharesOn(session, page, (line) => `the share on line ${line}${where}`));
    } catch (error) {
      throw many ? labelled(error, `file ${index + 1}`) : error;
    }
  }
  return entries;
}

/** The characters in `text` that are not whitespace or dashes. */
function lengthOf(text: Uint8Array): number {
  return text.reduce((sum, code) => sum + Number(!isGap(code)), 0);
}

/** Whether `rows`, which hold the start of a share and fail its checksum, may go on in another row. */
function mayGoOn(rows: readonly Uint8Array[], length: number): boolean {
  const [last, before] = rows.map(lengthOf).reverse();
  const endsFullRow = before !== undefined && last >= before;
  return last > 0 && length < MAX_SHARE && (endsFullRow || !SHARE_LENGTHS.includes(length));
}

/** Asks for one share, and for its further rows while it is unfinished. */
async function askForPage(session: Session, name: string): Promise<Uint8Array> {
  let rows: Uint8Array[] = [];
  for (;;) {
    const question = rows.length === 0 ? name : `${name}, next line, or Enter if there is none`;
    const row = toPage(session, await ask(session, question, true));
    if (rows.length > 0 && findCopies(session, row, SHARE).length > 0 && row.includes(SEPARATOR)) {
      refuse(session, 'the share before this line was unfinished');
      rows = [];
    }
    rows.push(row);
    // The rows are joined by spaces, so that a damaged one is not taken for a label.
    const page = session.allocate(rows.reduce((sum, { length }) => sum + length + 1, 0)).fill(SPACE);
    let at = 0;
    for (const each of rows) {
      page.set(each, at);
      at += each.length + 1;
    }
    const last = findCopies(session, page, SHARE).at(-1);
    if (last === undefined || attempt(() => SHARE.check(last.text)).ok) return page;
    if (!mayGoOn(rows, last.text.length)) return page;
  }
}

function refuse(session: Session, reason: string): void {
  session.say(`  ${paintFor(session.host, session.host.stderr)('red', 'Not taken:')} ${reason}\n`);
}

/** Asks until there are enough. Each share is checked as it comes, so that a typo costs only that share. */
async function askForShares(session: Session): Promise<Entry[]> {
  const paint = paintFor(session.host, session.host.stderr);
  const entries: Entry[] = [];
  for (let needed = 1; needed > 0; ) {
    const page = await askForPage(session, `Share ${entries.length + 1}`);
    const found = attempt(() => sharesOn(session, page, () => 'this share'));
    if (!found.ok) refuse(session, messageOf(found.error));
    for (const { text } of found.ok ? found.value : []) {
      const entry = { name: `share ${entries.length + 1}`, text };
      const check = (texts: Uint8Array[]): number =>
        withScratchScope(() => readShares(texts, 'codex32.combine').length);
      const tried = attempt(() => naming([...entries, entry], check));
      if (!tried.ok) {
        refuse(session, messageOf(tried.error));
        continue;
      }
      entries.push(entry);
      const { id, index, threshold } = headerOf(entry);
      needed = index === 's' && entries.length === 1 ? 0 : threshold - entries.length;
      const rest = needed > 0 ? `, ${counted(needed, 'more share')} needed` : '';
      session.say(`  ${paint('green', 'Valid:')} index ${index} of backup ${id}${rest}\n`);
    }
  }
  return entries;
}

export const command: Command = {
  operands: ['[file...]'],
  about:
    'Recovers a seed from codex32 shares. They may be numbered, labelled, grouped and in either case. With no ' +
    'file, it asks for each share in turn, which you may type on one line or several. A damaged share is refused: ' +
    'fix it with hardbytes repair.',
  options: {
    to: { short: 't', value: 'FORM', help: 'hex (default), any codec, or raw' },
    ...VARIABLE_OPTION,
    ...LAYOUT_OPTIONS,
  },
  examples: ['hardbytes combine -o seed.hex', 'hardbytes combine home.txt bank.txt --to raw -o seed.bin'],
  holdsKeys: () => true,
  async run(session: Session): Promise<void> {
    const { args } = session;
    if (args.text('to') === 'bip39') {
      throw invalidArgument(
        'shares hold a seed, and words made from it would open another wallet: use --to hex. Only if you split ' +
          'the entropy of words yourself, pipe --to raw into hardbytes encode bip39',
      );
    }
    const writer = await openWriter(session, args.text('to') ?? 'hex', args.text('prefix'), SECRET);
    const entries = await (isAsked(session, args.operands[0]) ? askForShares : readFiles)(session);
    const seed = attempt(() =>
      naming(entries, (texts) => codex32.combine(texts, { memory: session.memory })),
    );
    if (seed.ok) return writeAll(writer, session.take(seed.value));
    // A failed run shows no warnings, and this one may be the cause.
    const skipped = session.warningOf('share-skipped');
    throw skipped === undefined
      ? seed.error
      : new HardbytesError(seed.error.code, `${messageOf(seed.error)}; ${skipped}`);
  },
};
