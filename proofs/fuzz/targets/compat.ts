import { sha256 } from '@noble/hashes/sha2.js';
import * as peer from '@scure/base';
import * as ours from '../../../src/compat/scure/index.ts';
import { mutateText } from '../mutate.ts';
import type { Random } from '../random.ts';
import { ENCODES_BACK, ensure, ensureSame, type Target, type Trial, trial } from '../trial.ts';

type Library = Omit<typeof peer, '__TESTS'>;

const CODERS = [
  'hex',
  'base16',
  'base32',
  'base32nopad',
  'base32hex',
  'base32hexnopad',
  'base32crockford',
  'base36',
  'base58',
  'base58flickr',
  'base58xrp',
  'base58xmr',
  'base64',
  'base64nopad',
  'base64url',
  'base64urlnopad',
  'base58check',
] as const;

function againstPeer(text: string, setting: unknown, read: (library: Library) => unknown): Trial {
  let expected: unknown;
  try {
    expected = read(peer);
  } catch {
    // The peer refuses it, and so must the layer.
  }
  return trial({
    inputs: [text],
    setting,
    sound: expected !== undefined,
    run: () => read(ours),
    accepted: (value) => ensureSame(value, expected, 'text is read as @scure/base reads it'),
  });
}

function sometimesDamaged(random: Random, text: string): string {
  return random.oneIn(3) ? text : mutateText(random, text);
}

/** The peer's base58 has a lower limit than ours, so texts stay below both. */
function coders(random: Random): Trial {
  const name = random.pick(CODERS);
  const coder = (library: Library): peer.BytesCoder =>
    name === 'base58check' ? library[name](sha256) : library[name];
  const text = sometimesDamaged(random, coder(peer).encode(random.bytes(random.size(512)))).slice(0, 4096);
  return againstPeer(text, name, (library) => coder(library).decode(text));
}

function bech32(random: Random): Trial {
  const name = random.pick(['bech32', 'bech32m']);
  const method = random.pick(['decode', 'decodeToBytes']);
  const format = (library: Library): peer.Bech32 => library[name];
  const words = peer.bech32.toWords(random.bytes(random.size(512)));
  const sound = format(peer).encode(random.text(random.int(1, 9), 'ab1~'), words, false);
  const text = sometimesDamaged(random, random.oneIn(4) ? sound.toUpperCase() : sound);
  const limit = random.pick([false, 90, text.length, Math.max(0, text.length - 1)]);
  return againstPeer(text, { name, method, limit }, (library) => format(library)[method](text, limit));
}

/** Version 2.4 has no `utils`, so the law here is the round trip. */
function chains(random: Random): Trial {
  const { alphabet, chain, join, padding, radix, radix2 } = ours.utils;
  const bits = random.int(1, 8);
  const positional = random.oneIn(2);
  const length = positional ? random.int(2, 300) : 2 ** bits;
  const letters = alphabet(Array.from({ length }, (_, digit) => digit.toString(36)));
  const coder = positional
    ? chain(radix(length), letters, join(' '))
    : chain(radix2(bits), letters, padding(bits), join(' '));
  const sound = coder.encode(random.bytes(random.int(1, 70)));
  const text = sometimesDamaged(random, sound);
  return trial({
    inputs: [text],
    setting: { positional, length },
    sound: text === sound,
    run: () => coder.decode(text),
    accepted: (bytes) => ensureSame(coder.encode(bytes), text, ENCODES_BACK),
    refused: ({ position = 0 }) => ensure(position <= text.length + 1, 'a position lies among the words'),
  });
}

export const COMPAT_TARGETS: Record<string, Target> = {
  'scure-coders': coders,
  'scure-bech32': bech32,
  'scure-chains': chains,
};
