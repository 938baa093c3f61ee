// Describes backups: codex32 shares and mk1 cards, wherever they stand on a page, and BIP 39 seed words.

import { codex32 } from '../../../backup/codex32/codex32.ts';
import { mk1 } from '../../../backup/mk1/mk1.ts';
import { looksLikeSeedWords } from '../../../bip39/phrase.ts';
import { hex } from '../../../codecs/formats/hex.ts';
import { attempt } from '../../../core/attempt.ts';
import { HardbytesError } from '../../../core/errors.ts';
import { labelled } from '../../failure.ts';
import { CARD, type Copy, findCopies, findStrays, type Kind, SHARE, strayCase } from '../../io/copies.ts';
import { openDecoder } from '../../io/decode.ts';
import type { Session } from '../../session.ts';
import { type Finding, hidden } from './finding.ts';

/** How many letters of a share may be typed in the other case. */
const MOST_STRAY = 3;

export function damaged(line: number, what: string): HardbytesError {
  return new HardbytesError(
    'invalid-checksum',
    `line ${line} looks like ${what}, but is not valid: try hardbytes repair`,
  );
}

function validCopies(session: Session, page: Uint8Array, kind: Kind, what: string): Copy[] {
  return findCopies(session, page, kind).filter(({ line, typed, text }) => {
    const { ok } = attempt(() => kind.check(text));
    // Base64 may start a word as a share does, but it mixes its cases freely.
    if (!ok && strayCase(typed) <= MOST_STRAY) throw damaged(line, what);
    return ok;
  });
}

function readShare(session: Session, { text }: Copy): Finding {
  const { id, threshold, index, length, seed } = codex32.decode(text);
  if (seed === undefined) {
    return {
      type: 'codex32-share',
      title: 'codex32 share',
      fields: { id, threshold, index, seedBytes: length },
    };
  }
  const fields = { id, threshold, seed: hidden(session.take(seed)) };
  return { type: 'codex32-secret', title: 'codex32 secret (the whole seed)', fields };
}

/** One finding for a whole card, or one for each string of a set that is not whole. */
function readSet(texts: readonly Uint8Array[]): Finding[] {
  const chunks = texts.map(mk1.decodeChunk);
  if (new Set(chunks.map(({ index }) => index)).size < chunks[0].total) {
    return chunks.map(({ id = 0, index, total }) => ({
      type: 'mk1-part',
      title: 'Part of an mk1 key card',
      fields: { setId: id.toString(16).padStart(5, '0'), part: index + 1, parts: total },
    }));
  }
  const { xpub, path, fingerprint, stubs } = mk1.decode(texts);
  const fields = { xpub, path, ...(fingerprint && { fingerprint }), stubs: stubs.map(hex.encode).join(' ') };
  return [{ type: 'mk1-card', title: 'mk1 key card', fields }];
}

export function findBackups(session: Session, page: Uint8Array): Finding[] {
  const shares = validCopies(session, page, SHARE, 'a codex32 share');
  const stray = shares.length > 0 && findStrays(session, page, shares).find(({ certain }) => certain);
  if (stray) throw damaged(stray.line, 'a codex32 share');
  const sets = new Map<unknown, Uint8Array[]>();
  for (const { text } of validCopies(session, page, CARD, 'an mk1 string')) {
    const id = mk1.decodeChunk(text).id ?? text;
    sets.set(id, [...(sets.get(id) ?? []), text]);
  }
  return [...shares.map((share) => readShare(session, share)), ...[...sets.values()].flatMap(readSet)];
}

/** Describes `file` if it holds seed words. Throws, with the number of the word, if they are no valid phrase. */
export async function describePhrase(session: Session, file: Uint8Array): Promise<Finding | undefined> {
  if (!looksLikeSeedWords(file)) return undefined;
  const decode = await openDecoder(session, { name: 'bip39' });
  const result = attempt(() => decode(file));
  if (!result.ok) throw labelled(result.error, 'this looks like BIP 39 seed words', result.error.position);
  const { bytes } = result.value;
  const fields = { language: 'English', words: (bytes.length * 3) / 4, entropy: hidden(bytes) };
  return { type: 'bip39', title: 'Seed words (BIP 39)', fields };
}
