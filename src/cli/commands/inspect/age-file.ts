// Describes an age file from its header, which is read as `decrypt` reads it. Without a key, the MAC is not checked.

import { ArmorReader } from '../../../age/armor.ts';
import { damagedHeader, HeaderReader, INTRO } from '../../../age/header.ts';
import { findScryptStanza } from '../../../age/passphrase.ts';
import { startsWith } from '../../../reader/layout.ts';
import type { Session } from '../../session.ts';
import { isAgeFile } from '../age/keys.ts';
import type { Finding } from './finding.ts';

/** Takes the next piece of a file, and tells whether its header is whole. */
type Feed = (piece: Uint8Array, last: boolean) => boolean;

/** Feeds `reader` the file that starts with `first`, through its armor if it has any. */
function feed(session: Session, reader: HeaderReader, first: Uint8Array): Feed {
  // The session wipes it, since a key may follow the armor in the same file.
  const armor = startsWith(first, INTRO) ? undefined : session.own(new ArmorReader(first));
  return (piece, last) => {
    for (const bytes of armor?.read(piece, last) ?? [piece]) {
      reader.read(bytes);
      if (reader.header !== undefined) return true;
    }
    return false;
  };
}

/** Makes a test for `Source.suffices`, so that an age file of any size is read only to the end of its header. */
export function endsAgeHeader(session: Session): (piece: Uint8Array) => boolean {
  let read: Feed | undefined;
  return (piece) => {
    read ??= isAgeFile(piece) ? feed(session, new HeaderReader(), piece) : () => false;
    return read(piece, false);
  };
}

/** Throws what `decrypt` throws for a header or armor that is damaged. */
export function describeAgeFile(session: Session, file: Uint8Array): Finding {
  const reader = new HeaderReader();
  feed(session, reader, file)(file, true);
  if (reader.header === undefined) throw damagedHeader('it is cut short', reader.length);
  const { stanzas } = reader.header;
  const scrypt = findScryptStanza(stanzas, Number.POSITIVE_INFINITY);
  // Some writers add a stanza of a random type, which stands for no recipient.
  const types = stanzas.map(({ type }) => type).filter((type) => !type.endsWith('-grease'));
  return {
    type: 'age-file',
    title: 'File encrypted with age',
    fields: {
      armored: !startsWith(file, INTRO),
      passphrase: scrypt !== undefined,
      ...(scrypt
        ? { workFactor: scrypt.workFactor }
        : { recipients: types.length, recipientTypes: [...new Set(types)].join(', ') }),
    },
  };
}
