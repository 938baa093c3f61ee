// age files and key files. A file cannot be changed without its key, so all that is accepted must be what was sent.

import { Decryptor } from '../../../src/age/decryptor.ts';
import { decrypt, recipientOf } from '../../../src/age/index.ts';
import { readRecipients } from '../../../src/age/keys.ts';
import { Secret } from '../../../src/secret/index.ts';
import * as model from '../../../test/age/model.ts';
import { concat, cut, mutateBytes, mutateText } from '../mutate.ts';
import { Random } from '../random.ts';
import { agreesWith, ensure, ensureSame, type Target, type Trial, trial } from '../trial.ts';

const MAX_WORK_FACTOR = 4;

/** The model's X25519 is slow, so every trial has the same keys. */
function makeKeys(): { scalar: Uint8Array; fileKey: Uint8Array; stanzas: string[]; recipient: string } {
  const random = new Random('age');
  const [scalar, fileKey] = [random.noise(32), random.noise(16)];
  const forKey = model.x25519Stanza(scalar, random.noise(32), fileKey).text;
  const stanzas = [
    forKey,
    model.scryptStanza(scalar, random.noise(16), 1, fileKey).text,
    model.stanza('ssh-rsa AAAA', random.noise(96)) + forKey + model.stanza('x-grease', random.noise(5)),
  ];
  return { scalar, fileKey, stanzas, recipient: model.recipientText(scalar) };
}

let made: ReturnType<typeof makeKeys> | undefined;

function keys(): ReturnType<typeof makeKeys> {
  made ??= makeKeys();
  return made;
}

function whole(file: Uint8Array): Uint8Array {
  const { scalar } = keys();
  return decrypt(file, { identities: scalar, passphrase: scalar, maxWorkFactor: MAX_WORK_FACTOR });
}

function inPieces(pieces: readonly Uint8Array[]): Uint8Array {
  const key = Secret.from(keys().scalar);
  const chunks: Uint8Array[] = [];
  const decryptor = new Decryptor({
    secretChunks: 0,
    take: (chunk) => void chunks.push(chunk as Uint8Array),
  });
  try {
    for (const [index, piece] of [...pieces, new Uint8Array(0)].entries()) {
      for (const header of decryptor.read(piece, index === pieces.length))
        decryptor.unlock(header, { identities: [key], passphrase: key, maxWorkFactor: MAX_WORK_FACTOR });
    }
    return concat(chunks);
  } finally {
    decryptor.wipe();
    key.wipe();
  }
}

function reading(
  random: Random,
  file: Uint8Array,
  message: Uint8Array,
  sound: boolean,
  exact = false,
): Trial {
  const pieces = cut(random, file);
  const { accepted, refused } = agreesWith(() => whole(file), 'pieces give what the whole file gives');
  return trial({
    inputs: [file],
    sound,
    run: () => inPieces(pieces),
    accepted(read) {
      accepted?.(read);
      ensureSame(read, message, 'what is accepted is the message');
      ensure(sound || !exact, 'a binary file is not malleable');
    },
    refused(error) {
      refused?.(error);
      ensure((error.position ?? 0) <= file.length, 'a position lies in the input');
    },
  });
}

function fileOf(random: Random, message: Uint8Array, stanzas: string = random.pick(keys().stanzas)): Buffer {
  return model.file(stanzas, keys().fileKey, random.noise(16), message);
}

function binary(random: Random): Trial {
  const message = random.noise(random.size(2 * model.CHUNK + 9));
  const sound = fileOf(random, message);
  const file = random.oneIn(4) ? sound : mutateBytes(random, sound);
  return reading(random, file, message, sound.equals(file), true);
}

/** Damaged stanzas under a MAC that is right, so that only their grammar can refuse them. */
function headers(random: Random): Trial {
  const message = random.noise(5);
  return reading(
    random,
    fileOf(random, message, mutateText(random, random.pick(keys().stanzas))),
    message,
    false,
  );
}

function saved(random: Random, text: string): Uint8Array {
  const lines = random.oneIn(3) ? text.replaceAll('\n', '\r\n') : text;
  return random.oneIn(4) ? Buffer.from(`\ufeff${lines}`, 'utf16le') : Buffer.from(lines);
}

function armor(random: Random): Trial {
  const message = random.noise(random.size(model.CHUNK + 9));
  const sound = model.armored(fileOf(random, message));
  const text = random.oneIn(4) ? sound : mutateText(random, sound);
  return reading(random, saved(random, text), message, text === sound);
}

function keyFiles(random: Random): Trial {
  const { scalar, recipient } = keys();
  const isPrivate = random.oneIn(2);
  const sound = `# a note\n${isPrivate ? model.identityText(scalar) : recipient}\n`;
  const text = random.oneIn(4) ? sound : mutateText(random, sound);
  const file = saved(random, text);
  const expected = isPrivate ? recipient : readRecipients(recipient, 'fuzz')[0];
  return trial<unknown[]>({
    inputs: [file],
    sound: text === sound,
    run: () => (isPrivate ? recipientOf(file).split('\n') : readRecipients(file, 'fuzz')),
    accepted(found) {
      // Any 32 bytes are an identity.
      if (file.length !== 32) for (const key of found) ensureSame(key, expected, 'damage gives no other key');
    },
    refused: ({ position = 0 }) => ensure(position <= file.length, 'a position lies in the input'),
  });
}

export const AGE_TARGETS: Record<string, Target> = {
  'age-binary': binary,
  'age-header': headers,
  'age-armor': armor,
  'age-keys': keyFiles,
};
