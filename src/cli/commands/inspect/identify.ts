// A checksum that holds settles what a string is. Only without one are the plain codecs listed.

import { findInUri } from '../../../bech32/formats/uri.ts';
import { stripWhitespace } from '../../../codecs/layout.ts';
import { attempt } from '../../../core/attempt.ts';
import { HardbytesError } from '../../../core/errors.ts';
import { isLineEnd, SPACE } from '../../../reader/characters.ts';
import { trim } from '../../../reader/layout.ts';
import { PLAIN_CODECS, plainCodec, withAny } from '../../io/codecs.ts';
import { looksCopied } from '../../io/copies.ts';
import { type Line, linesOf, QUESTION_MARK, toPage } from '../../io/page.ts';
import type { Session } from '../../session.ts';
import { isAgeFile } from '../age/keys.ts';
import { describeUri, readBase58check, readBech32, readCashAddress } from './addresses.ts';
import { describeAgeFile } from './age-file.ts';
import { damaged, describePhrase, findBackups } from './backups.ts';
import { describeKeys, describeSettings } from './files.ts';
import { type Field, type Finding, hidden, type Reader } from './finding.ts';

const READERS: readonly Reader[] = [readBech32, readCashAddress, readBase58check];

/** Starts that promise a checksum, and what each is called. */
const PROMISES: readonly (readonly [RegExp, string])[] = [
  [/^(?:bc|tb|bcrt|ltc|tltc)1/i, 'a segwit address'],
  [/^(?:bitcoincash|bchtest|kaspa):/i, 'a CashAddr or Kaspa address'],
  [/^(?:nsec|npub)1/i, 'a Nostr key'],
  [/^age(?:-secret-key-)?1/i, 'an age key'],
];
const LONGEST_START = 16;
/** Addresses and keys are shorter. Longer text that starts like one is a file that does so by chance. */
const LONGEST_PROMISED = 128;

function withoutBlanks(session: Session, typed: Uint8Array): Uint8Array {
  const bare = session.allocate(typed.length);
  return bare.subarray(0, stripWhitespace(typed, bare));
}

function bareByChecksum(text: Uint8Array): Finding | undefined {
  for (const read of READERS) {
    const result = attempt(() => read(text));
    if (result.ok) return result.value;
  }
  return undefined;
}

/** What the string in `typed` is, after the URI around it if there is one. */
function byChecksum(session: Session, typed: Uint8Array): Finding[] | undefined {
  const uri = findInUri(typed);
  const found = bareByChecksum(withoutBlanks(session, typed.subarray(uri?.start, uri?.end)));
  if (found === undefined) return undefined;
  if (uri === undefined) return [found];
  const query = typed.includes(QUESTION_MARK) ? typed.subarray(typed.indexOf(QUESTION_MARK) + 1) : [];
  return [describeUri(uri.scheme, Buffer.from(query).toString('latin1')), found];
}

function checkPromise({ line, typed }: Line): void {
  const uri = findInUri(typed);
  if (uri !== undefined) throw damaged(line, `a ${uri.scheme}: URI`);
  const start = String.fromCharCode(...typed.subarray(0, LONGEST_START));
  const promise = PROMISES.find(([pattern]) => pattern.test(start));
  if (promise !== undefined && typed.length <= LONGEST_PROMISED) throw damaged(line, promise[1]);
}

async function byPlainCodec(text: Uint8Array): Promise<Finding> {
  const fields: Record<string, Field> = {};
  for (const name of PLAIN_CODECS) {
    const bytes = withAny(await plainCodec(name), name === 'hex' ? { prefix: '0x' } : {}).tryDecode(text);
    if (bytes !== undefined) fields[name] = hidden(bytes);
  }
  if (Object.keys(fields).length === 0) {
    throw new HardbytesError(
      'invalid-format',
      'the input fits no known format or codec: check that it is complete. If it is a password, hmac and split read it with --from text',
    );
  }
  return { type: 'plain', title: 'No valid checksum. These codecs can read it:', fields };
}

/** What `page` holds: one string, perhaps over several lines, or a list. Throws if nothing fits. */
async function identifyStrings(session: Session, page: Uint8Array): Promise<Finding[]> {
  const whole = withoutBlanks(session, page);
  if (whole.length === 0) throw new HardbytesError('invalid-length', 'the input is empty: it needs a string');
  const single = bareByChecksum(whole);
  if (single !== undefined) return [single];

  // More lines than a list may have are one wrapped text.
  const listed = attempt(() => linesOf(page));
  if (!listed.ok) return [await byPlainCodec(whole)];
  const lines = listed.value;
  const read = lines.map(({ typed }) => byChecksum(session, typed));
  const findings = [...findBackups(session, page), ...read.flatMap((found) => found ?? [])];
  for (const [at, line] of lines.entries()) {
    if (read[at] === undefined && (at === 0 || findings.length > 0)) checkPromise(line);
  }
  if (findings.length > 0) return findings;
  const plain = await byPlainCodec(lines.length === 1 ? withoutBlanks(session, lines[0].typed) : whole);
  // Words also fit a codec once their spaces are gone, but are more likely a passphrase.
  const text = trim(page);
  if ('hex' in plain.fields || !text.includes(SPACE) || text.some(isLineEnd) || looksCopied(text))
    return [plain];
  return [
    {
      ...plain,
      fields: { ...plain.fields, advice: 'if it is a passphrase, hmac and split read it with --from text' },
    },
  ];
}

/** The strings on `page` whose checksum holds, whatever else it has. */
function validStrings(session: Session, page: Uint8Array): Finding[] {
  const searches = [
    () => findBackups(session, page),
    () => linesOf(page).flatMap(({ typed }) => byChecksum(session, typed) ?? []),
  ];
  return searches.map((search) => attempt(search)).flatMap((found) => (found.ok ? found.value : []));
}

/** What `file` is: a kind of file, or else the strings in it. Throws if nothing fits. */
export async function identify(session: Session, file: Uint8Array): Promise<Finding[]> {
  if (isAgeFile(file)) return [describeAgeFile(session, file)];
  const page = toPage(session, file);
  const settings = describeSettings(session, file);
  const keys = attempt(() => describeKeys(file, page));
  const described = [...(settings ? [settings] : []), ...(keys.ok ? keys.value : [])];
  // A list of age's recipients may hold SSH keys too, and a .env file a share.
  if (described.length > 0) return [...described, ...validStrings(session, page)];
  if (!keys.ok && validStrings(session, page).length === 0) throw keys.error;
  const phrase = await describePhrase(session, file);
  return phrase === undefined ? identifyStrings(session, page) : [phrase];
}
