// The header of a file that age encrypted (age-encryption.org/v1), binary or armored. All of it is public.

import { base64 } from '../../codecs/base64.ts';
import { HardbytesError } from '../../core/errors.ts';
import { plainOf } from '../page.ts';
import type { Session } from '../session.ts';
import type { Finding } from './finding.ts';

const VERSION = 'age-encryption.org/v1';
const ARMOR = '-----BEGIN AGE ENCRYPTED FILE-----';
/** Room for the armor's first line after blanks and a byte-order mark, in any encoding. */
const HEAD = 256;

function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

/** Whether `text` starts with `word` after any blanks. It makes no string, since the text may be a key. */
function opensWith(text: Uint8Array, word: string): boolean {
  const start = text.findIndex((code) => code > 0x20);
  return [...word].every((character, at) => text[start + at] === character.charCodeAt(0));
}

/** Whether `file` starts as an encrypted file does. Only its header is needed, however long it is. */
export function isAgeFile(session: Session, file: Uint8Array): boolean {
  const head = plainOf(session, file.subarray(0, Math.min(file.length & ~3, HEAD)));
  return opensWith(head, VERSION) || opensWith(head, ARMOR);
}

function withoutArmor(text: string): string {
  const body = text.slice(ARMOR.length).replace(/\s/g, '').split(/[=-]/)[0];
  return latin1(base64.tryDecode(body.slice(0, body.length & ~3)) ?? new Uint8Array(0));
}

/** Throws `invalid-format` for a header that age would not read. */
export function describeAgeFile(session: Session, file: Uint8Array): Finding {
  const plain = latin1(plainOf(session, file.subarray(0, file.length & ~3))).trimStart();
  const armored = plain.startsWith(ARMOR);
  const text = armored ? withoutArmor(plain) : latin1(file);
  const header = text.split('\n---')[0];
  const stanzas = Array.from(header.matchAll(/^-> ([!-~]+)(.*)/gm));
  if (!text.startsWith(`${VERSION}\n`) || stanzas.length === 0) {
    const cause = armored
      ? 'check that it is whole'
      : 'it may have been saved as text, so copy it again as binary';
    throw new HardbytesError(
      'invalid-format',
      `this is a file that age encrypted, and its header is damaged: ${cause}`,
    );
  }
  const types = stanzas.map(([, type]) => type).filter((type) => !type.endsWith('-grease'));
  const workFactor = Number(stanzas.find(([, type]) => type === 'scrypt')?.[2].split(' ')[2]);
  return {
    type: 'age-file',
    title: 'File encrypted with age',
    fields: {
      armored,
      passphrase: types.includes('scrypt'),
      ...(Number.isInteger(workFactor)
        ? { workFactor }
        : { recipients: types.length, recipientTypes: [...new Set(types)].join(', ') }),
    },
  };
}
