// A checksum that holds settles what a string is. Only without one are the plain codecs listed.

import { stripWhitespace } from '../../codecs/layout.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { PLAIN_CODECS, plainCodec, withAny } from '../codecs.ts';
import { type Line, linesOf } from '../page.ts';
import type { Session } from '../session.ts';
import { damaged, findBackups } from './backups.ts';
import { readBase58check } from './base58.ts';
import { readBech32, readCashAddress } from './bech32.ts';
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

function byChecksum(text: Uint8Array): Finding | undefined {
  for (const read of READERS) {
    const result = attempt(() => read(text));
    if (result.ok) return result.value;
  }
  return undefined;
}

function checkPromise({ line, typed }: Line): void {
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
      'the input fits no known format or codec: check that it is whole',
    );
  }
  return { type: 'plain', title: 'No checksum holds. These codecs can read it:', fields };
}

/** What `page` holds: one string, perhaps over several lines, or a list. Throws if nothing fits. */
export async function identify(session: Session, page: Uint8Array): Promise<Finding[]> {
  const whole = withoutBlanks(session, page);
  if (whole.length === 0) throw new HardbytesError('invalid-length', 'the input is empty: it needs a string');
  const single = byChecksum(whole);
  if (single !== undefined) return [single];

  // More lines than a list may have are one wrapped text.
  const listed = attempt(() => linesOf(page));
  if (!listed.ok) return [await byPlainCodec(whole)];
  const lines = listed.value;
  const read = lines.map(({ typed }) => byChecksum(withoutBlanks(session, typed)));
  const findings = [...findBackups(session, page), ...read.filter((finding) => finding !== undefined)];
  for (const [at, line] of lines.entries()) {
    if (read[at] === undefined && (at === 0 || findings.length > 0)) checkPromise(line);
  }
  if (findings.length > 0) return findings;
  return [await byPlainCodec(lines.length === 1 ? withoutBlanks(session, lines[0].typed) : whole)];
}
