import { codex32 } from '../../backup/codex32.ts';
import { readShares } from '../../backup/quorum.ts';
import { withArena } from '../../bech32/arena.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { LAYOUT_OPTIONS } from '../codecs.ts';
import type { Command } from '../command.ts';
import { findCopies, SHARE } from '../copies.ts';
import { labelled, messageOf } from '../failure.ts';
import { ask, isAsked } from '../input.ts';
import { readPage, toPage } from '../page.ts';
import type { Session } from '../session.ts';
import { counted, paintFor } from '../style.ts';
import { openWriter, writeAll } from '../writer.ts';

interface Entry {
  /** What an error calls it. */
  readonly name: string;
  readonly text: Uint8Array;
}

/** Runs `use` on the texts of `entries`, and names them in its error as a person knows them. */
function naming<T>(entries: readonly Entry[], use: (texts: Uint8Array[]) => T): T {
  const result = attempt(() => use(entries.map(({ text }) => text)));
  if (result.ok) return result.value;
  const { code } = result.error;
  let message = messageOf(result.error).replace(/shares\[(\d+)\]/g, (_, index) => entries[index].name);
  if (code !== 'invalid-shares') message = message.replace(/^([^:]*: [^:]*).*/, '$1: try hardbytes repair');
  throw new HardbytesError(code, message);
}

function sharesOn(session: Session, page: Uint8Array, name: (line: number) => string): Entry[] {
  const copies = findCopies(session, page, SHARE);
  if (copies.length === 0)
    throw new HardbytesError('invalid-shares', 'no share was found: each starts with ms1');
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

/** Asks until there are enough. Each share is checked as it comes, so that a slip costs only that share. */
async function askForShares(session: Session): Promise<Entry[]> {
  const paint = paintFor(session.host, session.host.stderr);
  let entries: Entry[] = [];
  for (let needed = 1; needed > 0; ) {
    const name = `share ${entries.length + 1}`;
    const typed = await ask(session, `Share ${entries.length + 1}, on one line`);
    const tried = attempt(() => {
      const all = [...entries, ...sharesOn(session, toPage(typed), () => name)];
      naming(all, (texts) => withArena(() => readShares(texts, 'codex32.combine').length));
      return all;
    });
    if (!tried.ok) {
      session.say(`  ${paint('red', 'Not taken:')} ${messageOf(tried.error)}\n`);
      continue;
    }
    entries = tried.value;
    const { id, index, threshold, seed } = codex32.decode(entries[entries.length - 1].text);
    seed?.wipe();
    needed = seed !== undefined && entries.length === 1 ? 0 : threshold - entries.length;
    const rest = needed > 0 ? `, ${counted(needed, 'more share')} needed` : '';
    session.say(`  ${paint('green', 'Valid:')} index ${index} of backup ${id}${rest}\n`);
  }
  return entries;
}

export const command: Command = {
  operands: ['[file...]'],
  about:
    'Recovers a seed from codex32 shares. They may be numbered, labelled, grouped and in any case. With no ' +
    'file, each is asked for in turn. A damaged share is refused, never mended in silence.',
  options: { to: { short: 't', value: 'FORM', help: 'hex (default), any codec, or raw' }, ...LAYOUT_OPTIONS },
  examples: ['hardbytes combine -o seed.hex', 'hardbytes combine home.txt bank.txt --to raw -o seed.bin'],
  async run(session: Session): Promise<void> {
    const { args } = session;
    const writer = await openWriter(session, args.text('to') ?? 'hex', args.text('prefix'));
    const entries = await (isAsked(session, args.operands[0]) ? askForShares : readFiles)(session);
    writeAll(writer, session.take(naming(entries, codex32.combine)));
  },
};
