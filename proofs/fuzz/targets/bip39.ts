import { entropyToMnemonic, mnemonicToEntropy } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { bip39 } from '../../../src/bip39/index.ts';
import { eitherForm, mutateText } from '../mutate.ts';
import type { Random } from '../random.ts';
import { ensure, ensureSame, type Target, type Trial, trial } from '../trial.ts';

const BLANKS = [' ', '  ', '\t', '\n', '\r\n', '\u00a0', ', ', ' | '];
const NUMBERINGS = ['N. ', 'N)', '#N ', '0N - ', '(N) ', 'N: ', 'N\n'];

function respell(random: Random, word: string): string {
  const short = word.slice(0, random.int(4, 8));
  return random.oneIn(3) ? short.toUpperCase() : short.replace('fi', '\ufb01');
}

/** Numbered words in any order, or bare words on one line. */
function written(random: Random, words: readonly string[]): string {
  const spelled = words.map((word) => respell(random, word));
  if (random.oneIn(3)) return spelled.join(random.pick([' ', ',', '\t', '\u3000']));
  const style = random.pick(NUMBERINGS);
  const cells = spelled.map((word, i) => style.replace('N', `${i + 1}`) + word + random.pick(BLANKS));
  return random.shuffle(cells).join('');
}

function phrases(random: Random): Trial {
  const entropy = random.bytes(4 * random.int(4, 8));
  const sound = written(random, entropyToMnemonic(entropy, wordlist).split(' '));
  const text = random.oneIn(3) ? sound : mutateText(random, sound);
  const input = random.oneIn(2) ? text : Buffer.from(text);
  return trial({
    inputs: [input],
    sound: text === sound,
    run: () => bip39.decode(input),
    accepted(read) {
      if (text === sound) ensureSame(read, entropy, 'every way to write a phrase gives the same entropy');
      ensureSame(mnemonicToEntropy(bip39.encode(read), wordlist), read, 'what is accepted is valid entropy');
    },
    refused: ({ position = 0 }) => ensure(position <= input.length, 'a position lies in the input'),
  });
}

/** Any words of the list, mostly with a wrong checksum or count. */
function listedWords(random: Random): Trial {
  const count = random.oneIn(4) ? random.int(0, 40) : 3 * random.int(4, 8);
  const text = Array.from({ length: count }, () => random.pick(wordlist)).join(' ');
  const input = eitherForm(random, text);
  let expected: Uint8Array | undefined;
  try {
    expected = mnemonicToEntropy(text, wordlist);
  } catch {
    // The peer refuses it, and so must the codec.
  }
  return trial({
    inputs: [input],
    sound: expected !== undefined,
    run: () => bip39.decode(input),
    accepted: (read) => ensureSame(read, expected, 'canonical text is read as @scure/bip39 reads it'),
  });
}

export const BIP39_TARGETS: Record<string, Target> = { 'bip39-written': phrases, 'bip39-words': listedWords };
