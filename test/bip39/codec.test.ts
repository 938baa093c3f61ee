import { createHash, createHmac } from 'node:crypto';
import { createRequire } from 'node:module';
import { entropyToMnemonic, validateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { describe, expect, it } from 'vitest';
import { buildWords } from '../../scripts/build-words.ts';
import { bip39 } from '../../src/bip39/index.ts';
import { looksLikeSeedWords } from '../../src/bip39/phrase.ts';
import { findWord, spellWord } from '../../src/bip39/word-list.ts';
import { Secret } from '../../src/secret/index.ts';
import { conformance, fromHex, toHex, vectors } from '../support/index.ts';

const entropyOf = (n, length = 16) =>
  new Uint8Array(createHash('sha256').update(`${n}`).digest().subarray(0, length));
const wordsOf = (n, length) => entropyToMnemonic(entropyOf(n, length), wordlist).split(' ');
const isValid = (words) => validateMnemonic(words.join(' '), wordlist);
const rows = (cells, width, gap = '  ') =>
  Array.from({ length: Math.ceil(cells.length / width) }, (_, r) =>
    cells.slice(r * width, (r + 1) * width).join(gap),
  ).join('\n');
/** The cells in reading order when they are written down `width` columns. */
const down = (cells, width) =>
  cells.map((_, i) => cells[(i % width) * (cells.length / width) + Math.floor(i / width)]);
const numbered = (words, style = (n, word) => `${n}. ${word}`) => words.map((word, i) => style(i + 1, word));

function search(make, holds) {
  for (let n = 0; ; n++) if (holds(make(n))) return make(n);
}

function refusal(text) {
  try {
    bip39.decode(text);
  } catch (error) {
    return error;
  }
  throw new Error('the text was accepted');
}

conformance('agrees with the reference vectors', () => {
  for (const { entropy, phrase } of vectors('bip39/english.json')) {
    expect(bip39.encode(fromHex(entropy)), entropy).toBe(phrase);
    expect(toHex(bip39.decode(phrase)), entropy).toBe(entropy);
  }
});

it('agrees with @scure/bip39 at every length', () => {
  for (let n = 0; n < 100; n++) {
    const entropy = entropyOf(n, 16 + 4 * (n % 5));
    const phrase = entropyToMnemonic(entropy, wordlist);
    expect(bip39.encode(entropy), `case ${n}`).toBe(phrase);
    expect(bip39.decode(Buffer.from(phrase)), `case ${n}`).toEqual(entropy);
    const changed = phrase.split(' ').with(n % 12, wordlist[n]);
    expect(bip39.tryDecode(changed.join(' ')) !== undefined, `case ${n}, changed`).toBe(isValid(changed));
  }
});

it('finds every word, whole and by four letters', () => {
  const halves = new Int32Array(2);
  for (const [index, word] of wordlist.entries()) {
    expect(spellWord(index, halves, 0), word).toBe(word.length);
    expect([findWord(halves[0], halves[1], word.length), findWord(halves[0], 0, 4)], word).toEqual([
      index,
      index,
    ]);
  }
});

it('builds from no other list', () => {
  expect(() => buildWords(wordlist.with(7, 'absent'))).toThrow(/not the English list/);
});

it('goes through secrets, and checks its arguments', () => {
  const phrase = Secret.from(entropyOf(1)).encode(bip39);
  expect(phrase.exposeText()).toBe(wordsOf(1).join(' '));
  expect(Secret.decode(bip39, phrase, { limit: 16 }).equals(entropyOf(1))).toBe(true);
  expect(() => bip39.encode(new Uint8Array(64))).toThrow(/seed cannot be turned back/);
  expect(() => bip39.encode(new Uint8Array(17))).toThrow(/not 17/);
  expect(() => bip39.encodeInto(entropyOf(1), new Uint8Array(20))).toThrow(/out must hold/);
  expect(() => bip39.decodeInto(wordsOf(1).join(' '), new Uint8Array(15))).toThrow(/out must hold/);
  expect(() => bip39.with({ case: 'upper' })).toThrow(/no options/);
  expect(refusal(' '.repeat(16_385)).code).toBe('too-long');
});

const FORMS = {
  capitals: (w) => w.join(' ').toUpperCase(),
  'one a line': (w) => `\ufeff${w.join('\r\n')}\r\n`,
  commas: (w) => w.join(', '),
  bullets: (w) => w.map((word) => `\u2022 ${word}`).join('\n'),
  JSON: (w) => JSON.stringify(w),
  'indented JSON': (w) => JSON.stringify(w, null, 2),
  'a JSON field': (w) => JSON.stringify({ mnemonic: w.join(' ') }),
  'numbers from 0': (w) => JSON.stringify({ ...w }),
  'four letters': (w) => w.map((word) => word.slice(0, 4)).join(' '),
  'five letters': (w) => w.map((word) => word.slice(0, 5)).join('-'),
  '1.': (w) => numbered(w).join(' '),
  '1)': (w) => numbered(w, (n, word) => `${n})${word}`).join('\n'),
  '#1': (w) => numbered(w, (n, word) => `#${n} ${word}`).join('\n'),
  '01 -': (w) => numbered(w, (n, word) => `${`${n}`.padStart(2, '0')} \u2013 ${word}`).join('\n'),
  '1:': (w) => numbered(w, (n, word) => `${n}: ${word}`).join('\n'),
  'numbers with no space': (w) => numbered(w, (n, word) => n + word).join(''),
  'numbers on their own lines': (w) => numbered(w, (n, word) => `${n}\n${word}`).join('\n'),
  'numbers after the words': (w) => numbered(w, (n, word) => `${word} (${n})`).join('\n'),
  'numbers along rows': (w) => rows(numbered(w), 3),
  'numbers down columns': (w) => rows(down(numbered(w), 3), 3, '\t'),
  'a number for each row': (w) =>
    rows(
      numbered(w, (n, word) => (n % 3 === 1 ? `${n}. ${word}` : word)),
      3,
    ),
  'a Markdown table': (w) =>
    `| No | Word |\n|---|---|\n${numbered(w, (n, word) => `| ${n} | ${word} |`).join('\n')}`,
  'a title with a colon': (w) => `Seed phrase: ${w.join(' ')}`,
  'a title with a number': (w) => `Wallet 2:\n${w.join(' ')}`,
  'a title of a listed word and a number': (w) => `Account 1: ${w.join(' ')}`,
  'a title above numbers': (w) => `Secret seed phrase\n${numbered(w).join('\n')}`,
  'a table with the numbers last': (w) =>
    `word,number\n${numbered(w, (n, word) => `${word},${n}`).join('\n')}`,
  'a // comment': (w) => `// secret seed phrase\n${JSON.stringify(w)}`,
  comments: (w) => `# caf\u00e9 wallet, 2024!\n${w.join(' ')}\n  # the end`,
  'a PDF': (w) =>
    w.join('\u00a0').replaceAll('fi', '\ufb01').replaceAll('fl', '\ufb02').replaceAll('e', 'e\u00ad'),
  'full width': (w) =>
    w.join('\u3000').replace(/[a-z]/g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0)),
};

it.each(Object.entries(FORMS))('reads %s', (_, write) => {
  for (const length of [16, 20, 32]) {
    const words = search(
      (n) => wordsOf(n, length),
      (w) => /f[il]/.test(w.join(' ')),
    );
    const expected = bip39.decode(words.join(' '));
    const text = write(words);
    for (const form of [text, Buffer.from(text), Buffer.from(`\ufeff${text}`, 'utf16le')]) {
      expect(Secret.decode(bip39, form).expose(), `${length} bytes`).toEqual(expected);
      expect(looksLikeSeedWords(form), `${length} bytes`).toBe(true);
    }
  }
});

describe('never picks one of two readings', () => {
  it('reads a table without numbers along its rows, or not at all', () => {
    let refused = 0;
    for (let n = 0; n < 50; n++) {
      for (const width of [2, 3, 4, 6]) {
        const words = wordsOf(n);
        expect(refusal(rows(down(words, width), width)).code, `case ${n}, down`).toBe('invalid-format');
        const read = bip39.tryDecode(rows(words, width));
        if (read === undefined) refused++;
        else expect(read, `case ${n}, along`).toEqual(entropyOf(n));
      }
    }
    expect(refused).toBeLessThan(25);
  });

  it('does not join two phrases, even if their joint checksum holds', () => {
    const both = search((n) => [...wordsOf('first'), ...wordsOf(n)], isValid);
    const [a, b] = [both.slice(0, 12), both.slice(12)];
    const texts = [
      rows(both, 12, ' '),
      both.join('\n'),
      JSON.stringify([a.join(' '), b.join(' ')]),
      rows(down(both, 2), 2),
    ];
    for (const text of texts) expect(refusal(text).message, text).toMatch(/two phrases/);
    expect(refusal([...numbered(a), ...numbered(b)].join(' ')).message).toMatch(
      /two words have the number 1/,
    );
    expect(refusal([...a, ...a].join(' ')).message).toMatch(/two phrases.*look for a wrong word/);
    for (const text of [both.join(' '), numbered(both).join('\n')])
      expect(bip39.decode(text)).toHaveLength(32);
  });

  it('does not take a title for three more words', () => {
    const words = search(wordsOf, (w) => isValid(['secret', 'seed', 'phrase', ...w])).join(' ');
    expect(refusal(`secret seed phrase\n${words}`).message).toMatch(/title/);
    expect(refusal(`secret seed phrase: ${words}`).message).toMatch(/label/);
  });
});

describe('errors', () => {
  const words = wordsOf(3);

  it('give the number and position of a word, and not the word', () => {
    for (const wrong of ['abandonn', 'abandoned', 'aba', 'abanx', 'qqqq']) {
      const text = `\u00a0${rows(down(numbered(words.with(6, wrong)), 2), 2)}`;
      const error = refusal(text);
      expect([error.code, error.position], wrong).toEqual(['invalid-character', text.indexOf(wrong)]);
      expect(error.message).toMatch(/^word 7 is not/);
      expect(error.message).not.toContain(wrong);
      expect(refusal(Buffer.from(text)).position, wrong).toBe(text.indexOf(wrong) + 1);
    }
  });

  it.each([
    ['nothing', '', /not 0/],
    ['a missing word', words.slice(1).join(' '), /not 11/],
    ['a passphrase', `${words.join(' ')} zoo`, /passphrase/],
    ['a labelled passphrase', `${words.join(' ')}\nPassphrase: zoo`, /word 13 ends with a colon/],
    [
      'a note with accents',
      `${words.join(' ')} d\u00e9j\u00e0 \u00e9t\u00e9 pay\u00e9e \u00e0 Zo\u00eb`,
      /^word 13 has a character/,
    ],
    ['many words', 'zoo '.repeat(48), /not 48/],
    ['a stray sign', words.with(4, 'z@o').join(' '), /^word 5 has a character/],
    ['empty places', `${numbered(words).join(' ')} 13. 14.`, /a number has no word/],
    ['a gap in the numbers', numbered(words, (n, word) => `${2 * n} ${word}`).join(' '), /too high/],
    ['numbered lines', numbered(rows(words, 4).split('\n')).join('\n'), /word 5 has another number/],
    ['a wrong checksum', 'abandon '.repeat(12), /checksum of the phrase/],
  ])('name %s', (_, text, message) => expect(refusal(text).message).toMatch(message));

  it.each([
    ['japanese', /Japanese/],
    ['korean', /Korean/],
    ['simplified-chinese', /Chinese/],
    ['spanish', /Spanish|another language/],
    ['french', /French|another language/],
    ['italian', /another language/],
    ['czech', /another language/],
    ['portuguese', /another language/],
  ])('name the %s list', (name, message) => {
    const other = createRequire(import.meta.url)(`@scure/bip39/wordlists/${name}.js`);
    for (let n = 0; n < 10; n++) {
      const phrase = entropyToMnemonic(entropyOf(n), other.wordlist);
      expect(refusal(phrase).message, `case ${n}`).toMatch(message);
    }
  });

  it('name an Electrum seed', () => {
    const version = (w) => createHmac('sha512', 'Seed version').update(w.join(' ')).digest('hex');
    const seed = search(
      (n) => wordsOf(n, 32).slice(0, 12),
      (w) => version(w).startsWith('01') && !isValid(w),
    );
    expect(refusal(seed.join(' ')).message).toMatch(/Electrum/);
  });
});

it('does not take other text for seed words', () => {
  const hex = toHex(entropyOf(1, 32));
  for (const text of [
    '',
    hex,
    'It was the best of times, it was the worst of times',
    entropyOf(2),
    Uint8Array.of(0, 1, 2),
  ]) {
    expect(looksLikeSeedWords(text), `${text}`).toBe(false);
  }
});
