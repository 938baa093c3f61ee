// `hardbytes hash`: the digests of files, and the check of a list of them as sha256sum and its kin write one.

import { equals } from '../../bytes/compare.ts';
import { invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { createHasher, type Hasher } from '../../crypto/hashes/hash.ts';
import {
  EXTENDABLE_HASHES,
  FIXED_HASHES,
  type HashName,
  LEGACY_HASHES,
  lengthIn,
} from '../../crypto/hashes/names.ts';
import { systemCode } from '../../io/system-error.ts';
import { fold, isBlank } from '../../reader/characters.ts';
import { detectForm } from '../../reader/encoding.ts';
import { toUtf8, utf8Room } from '../../reader/password.ts';
import { labelled, labelling, Mismatch } from '../failure.ts';
import {
  algorithmOf,
  DIGEST_OPTIONS,
  digestOf,
  hashNameOf,
  openDigests,
  readingsOf,
  refuseBeside,
} from '../io/digests.ts';
import { checkStandardInput, readWhole } from '../io/input.ts';
import type { Command, Session } from '../session.ts';
import { counted, escapeLine } from '../style.ts';

/** 1 MiB of output. */
const MAX_BITS = 0x80_0000;
/** Some two million files. */
const MAX_LIST = 0x1000_0000;

/** What a bare digest is taken for, by its bytes, as shasum takes it. */
const BY_LENGTH: Readonly<Record<number, string>> = {
  16: 'md5',
  20: 'sha1',
  28: 'sha224',
  32: 'sha256',
  48: 'sha384',
  64: 'sha512',
};

/** `DIGEST  name`, with `*` for the second space in binary mode, or with one space as `md5 -r` writes. */
const GNU_LINE = /^([\w+/=-]{8,})[ \t][ *]?(.+)$/s;
/** `SHA256 (name) = DIGEST`. OpenSSL leaves out two spaces. */
const BSD_START = /^([\w/-]{2,16}) ?\(/;
const BSD_END = /^\) ?= ([\w+/=-]+)\s*$/;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r' };

interface Entry {
  readonly file: string;
  readonly digest: Uint8Array;
  readonly start: () => Hasher;
}

type Outcome = 'ok' | 'changed' | 'missing' | 'unreadable';

const WORDS: Readonly<Record<Outcome, string>> = {
  ok: 'OK',
  changed: 'FAILED',
  missing: 'FAILED open or read',
  unreadable: 'FAILED open or read',
};

function startHash({ args }: Session, name: string): Hasher {
  return createHasher(name as HashName, {
    bits: args.integer('bits', 1, MAX_BITS),
    legacy: args.has('legacy'),
  });
}

function fieldsOf(line: string): { tag?: string; name: string; digest: string } | undefined {
  const close = line.lastIndexOf(')');
  const [start, end] = [BSD_START.exec(line), BSD_END.exec(line.slice(close))];
  if (start && end && close > start[0].length)
    return { tag: start[1], name: line.slice(start[0].length, close), digest: end[1] };
  const gnu = GNU_LINE.exec(line);
  return gnu ? { digest: gnu[1], name: gnu[2] } : undefined;
}

/** A digest that is cut short is refused, unless `--bits` asks for that length. */
function readEntry(session: Session, line: string, named: string | undefined): Entry {
  const isEscaped = line.startsWith('\\');
  const fields = fieldsOf(line.slice(Number(isEscaped)));
  const [digest] = readingsOf(fields?.digest ?? '');
  const unreadable = (cause: string): HardbytesError => new HardbytesError('invalid-format', cause);
  if (fields === undefined || digest === undefined) {
    throw unreadable(
      'it is not a digest and a name, as sha256sum writes them: for a digest alone, use --expect',
    );
  }
  const tag = fields.tag === undefined ? undefined : hashNameOf(fields.tag);
  if (tag !== undefined && tag !== (named ?? tag))
    throw unreadable(`it is not for ${named}: name no algorithm, and each line gets its own`);
  const algorithm = named ?? tag ?? BY_LENGTH[digest.length];
  if (algorithm === undefined)
    throw unreadable('the length of its digest fits no usual algorithm: check that it is complete');
  const start = (): Hasher => startHash(session, algorithm);
  const { length } = start().digest();
  if (length !== digest.length)
    throw unreadable(`its digest has ${digest.length} bytes, and ${algorithm} gives ${length}`);
  const file = isEscaped
    ? fields.name.replace(/\\([nr\\])/g, (_, code: string) => ESCAPES[code] ?? code)
    : fields.name;
  return { file, digest, start };
}

/** Empties the lines that a cleartext signature puts around a list (RFC 9580, section 7), and any outside it. */
function unsigned(session: Session, lines: readonly string[]): readonly string[] {
  if (lines[0] !== '-----BEGIN PGP SIGNED MESSAGE-----') return lines;
  const [start, end] = [lines.indexOf(''), lines.indexOf('-----BEGIN PGP SIGNATURE-----')];
  if (start < 0 || end < start) return lines;
  session.warn('signature-unchecked', "the list's PGP signature was not checked: use gpg --verify");
  return lines.map((line, at) => (at > start && at < end ? line.replace(/^- /, '') : ''));
}

/** Every line must be understood, since a line that was passed over is a file that was not checked. */
async function readList(session: Session, path: string, named: string | undefined): Promise<Entry[]> {
  const file = await readWhole(session, { file: path }, MAX_LIST);
  const form = detectForm(file);
  const text = new TextDecoder().decode(toUtf8(file, session.allocate(utf8Room(file, form)), form));
  const lines = unsigned(session, text.split(text.includes('\0') ? '\0' : /\r\n?|\n/));
  const entries = lines.flatMap((line, at) => {
    let start = 0;
    while (start < line.length && isBlank(fold(line.charCodeAt(start)))) start++;
    if (start === line.length || line[start] === '#') return [];
    const result = attempt(() => readEntry(session, line.slice(start), named));
    if (result.ok) return [result.value];
    throw labelled(result.error, `line ${at + 1}`);
  });
  if (entries.length > 0) return entries;
  throw new HardbytesError('invalid-format', 'it names no file');
}

async function outcomeOf(session: Session, { file, digest, start }: Entry): Promise<Outcome> {
  try {
    return equals(await digestOf(session, file, start()), digest) ? 'ok' : 'changed';
  } catch (error) {
    if (!(error instanceof HardbytesError) || error.code !== 'io-failed') throw error;
    return systemCode(error) === 'ENOENT' ? 'missing' : 'unreadable';
  }
}

/** The algorithm, if the first operand names one, and the lists. */
function operandsOf(session: Session): [algorithm: string | undefined, lists: string[]] {
  const { operands } = session.args;
  const name = operands.length > 0 ? algorithmOf(session) : '';
  const isNamed = [FIXED_HASHES, EXTENDABLE_HASHES, LEGACY_HASHES].some((table) => lengthIn(table, name));
  const lists = operands.slice(Number(isNamed));
  return [isNamed ? name : undefined, lists.length > 0 ? lists : ['-']];
}

async function check(session: Session): Promise<void> {
  const { args, output, paint } = session;
  refuseBeside(session, 'check', ['expect', 'tag']);
  const [named, lists] = operandsOf(session);
  checkStandardInput(session, lists, []);
  let entries: Entry[] = [];
  for (const [index, path] of lists.entries()) {
    const label = lists.length > 1 ? `list ${index + 1}` : 'the list';
    entries = entries.concat(await labelling(label, () => readList(session, path, named)));
  }
  checkStandardInput(session, [...lists, ...entries.map(({ file }) => file)], []);

  const results: { file: string; result: Outcome }[] = [];
  for (const entry of entries) {
    const result = await outcomeOf(session, entry);
    if (result === 'missing' && args.has('ignore-missing')) continue;
    results.push({ file: entry.file, result });
    if (session.json || (result === 'ok' && args.has('quiet'))) continue;
    // The names come from a file, so they are escaped for a pipe too.
    output.write(`${escapeLine(entry.file)}: ${paint(result === 'ok' ? 'green' : 'red', WORDS[result])}\n`);
    output.flush();
  }
  const count = (...kinds: Outcome[]): number =>
    results.filter(({ result }) => kinds.includes(result)).length;
  const [changed, unread] = [count('changed'), count('missing', 'unreadable')];
  if (session.json) output.writeJson({ valid: results.length > 0 && changed + unread === 0, results });
  output.flush();
  if (results.length === 0) throw new Mismatch('none of the files in the list exists');
  const failures = [
    changed > 0 && `${counted(changed, 'file')} did NOT match`,
    unread > 0 && `${counted(unread, 'file')} could not be read`,
  ];
  if (changed + unread > 0) throw new Mismatch(failures.filter(Boolean).join(', and '));
}

export const command: Command = {
  operands: ['[algorithm]', '[file...]'],
  about:
    'Hashes each file, or standard input. With --check, each file is a list of digests as sha256sum or openssl ' +
    'dgst writes it, and you may leave out the algorithm. --quiet then lists only the failures.\n\n' +
    'With --check or --expect, the exit status is 0 for a match, 1 for a mismatch, and 2 if the check could not ' +
    'be made.\n\n' +
    `Algorithms: ${Object.keys({ ...FIXED_HASHES, ...EXTENDABLE_HASHES }).join(', ')}; and md5 with --legacy.`,
  options: {
    check: { short: 'c', help: 'check the files that a list names' },
    'ignore-missing': { help: 'let --check skip files that do not exist' },
    tag: { help: 'write the BSD form, which names the algorithm' },
    bits: { value: 'N', help: 'shorten to N bits, or lengthen BLAKE3 and SHAKE' },
    ...DIGEST_OPTIONS,
  },
  examples: [
    'hardbytes hash sha256 *.iso -o SHA256SUMS',
    'hardbytes hash --check SHA256SUMS',
    'printf abc | hardbytes hash sha384 --to base64',
  ],
  givesVerdict: (args) => args.has('check') || args.has('expect'),
  async run(session: Session): Promise<void> {
    const { args } = session;
    if (args.has('check')) return check(session);
    if (args.operands.length === 0) throw invalidArgument('the algorithm is missing');
    if (args.has('ignore-missing')) throw invalidArgument('--ignore-missing needs --check');
    const empty = startHash(session, algorithmOf(session));
    await (await openDigests(session, 'digest'))(empty.clone);
  },
};
