// BIP 39 seed words.

import { looksLikeSeedWords } from '../../bip39/phrase.ts';
import { attempt } from '../../core/attempt.ts';
import { labelled } from '../failure.ts';
import { openDecoder } from '../reader.ts';
import type { Session } from '../session.ts';
import { type Finding, hidden } from './finding.ts';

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
