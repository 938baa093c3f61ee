import { describe, expect, it } from 'vitest';
import { codex32, mk1 } from '../../src/backup/index.ts';
import { findInUri } from '../../src/bech32/formats/uri.ts';
import { bech32, bolt12, cashaddr, detectBech32, parseBech32, segwit } from '../../src/bech32/index.ts';
import { detailOf } from '../../src/core/errors.ts';
import { ascii, errorOf, onEveryBackend, seededBytes } from '../support/index.ts';
import { miscopy, put } from './support.ts';

const KEY = bech32.encode('nsec', seededBytes(32));
const ADDRESS = segwit.encode({ prefix: 'bc', version: 0, program: seededBytes(20) });
const CASH = cashaddr.encode({ prefix: 'bitcoincash', type: 0, hash: seededBytes(20) });
const SHARE = codex32.encode(seededBytes(16), { id: 'test' }).exposeText();
const [CHUNK] = mk1.encodeBytes(seededBytes(20));
const OFFER = bolt12.encode('lno', seededBytes(20));
const fullWidth = (text) =>
  text.replace(/./g, (letter) => String.fromCharCode(letter.charCodeAt(0) + 0xfee0));

onEveryBackend('a refused text', () => {
  it.each([
    [segwit.decode, `bitcoin:${ADDRESS}`, 'invalid-checksum', /bitcoin: scheme/],
    [segwit.decode, `bitcoin:${ADDRESS}?amount=1`, 'invalid-length', /bitcoin: scheme/],
    [segwit.decode, `BITCOIN:${ADDRESS.toUpperCase()}?amount=2`, 'mixed-case', /bitcoin: scheme/],
    [segwit.decode, `bitcoin:${ADDRESS}?label=${'x'.repeat(60)}`, 'too-long', /bitcoin: scheme/],
    [cashaddr.decode, `${CASH}?amount=1`, 'invalid-character', /bitcoincash: scheme/],
    [bech32.decode, `lightning:${KEY}`, 'invalid-checksum', /lightning: scheme/],
    [bech32.codec('nsec').decode, `nostr:${KEY}`, 'wrong-prefix', /nostr: scheme/],
    [(text) => parseBech32(text).verify(), `nostr:${KEY}`, 'invalid-checksum', /nostr: scheme/],
    [detectBech32, `"${KEY}"`, 'invalid-character', /quotes/],
    [bech32.decodeSymbols, `${KEY}\n`, 'invalid-character', /whitespace: remove it/],
    [bech32.decode, put(KEY, 9, '\u0441'), 'invalid-character', /look-alike/],
    [bolt12.decode, `'${OFFER}'`, 'invalid-character', /quotes/],
    [codex32.decode, `'${SHARE}'`, 'wrong-prefix', /quotes/],
    [codex32.combine, put(SHARE, 9, '\u00ad'), 'invalid-character', /^shares\[0\]: .*invisible/],
    [mk1.decodeChunk, ` ${CHUNK}`, 'invalid-character', /whitespace/],
  ])('has its cause named (%#)', (decode, text, code, cause) => {
    for (const given of [text, new TextEncoder().encode(text)]) {
      const error = errorOf(() => decode(given));
      expect([error.code, error.message], text).toEqual([code, expect.stringMatching(cause)]);
      expect(error.message).not.toContain(text.slice(14, 22));
    }
  });
});

it('keeps advice apart from the problem, under a label too', () => {
  const about = (fn) => detailOf(errorOf(fn)).advice?.about;
  expect(about(() => bech32.decode(KEY, { limit: 9 }))).toBe('limit');
  expect(about(() => bech32.decode(ADDRESS))).toBe('decodeSymbols');
  expect(about(() => codex32.combine([SHARE.slice(0, -1)]))).toBe('codex32.repair');
});

it.each([
  [`bitcoin:${ADDRESS}`, ADDRESS],
  [`BITCOIN://${ADDRESS}?amount=1&label=why?`, ADDRESS],
  [`bitcoin:${put(ADDRESS, 9, '?')}?amount=1`, put(ADDRESS, 9, '?')],
  [`bitcoin:?amount=1&lno=${OFFER}&label=x`, OFFER],
  [`${CASH}?amount=1`, CASH],
  [CASH, undefined],
  ['bitcoin:?amount=1', undefined],
  [KEY, undefined],
])('finds the address in %s', (text, address) => {
  const found = findInUri(text);
  expect(found && text.slice(found.start, found.end)).toBe(address);
  expect(findInUri(ascii(text))).toEqual(found);
});

describe.each([
  ['bech32', KEY, bech32.repair],
  ['codex32', SHARE, codex32.repair],
  ['mk1', CHUNK, mk1.repair],
])('repair of %s', (_, original, repair) => {
  it.each([
    ['a soft hyphen', (text) => put(text, 9, `\u00ad${text[9]}`)],
    ['a mark of direction', (text) => `\u200e${text}\u200e`],
    ['full-width letters', fullWidth],
    ['Cyrillic letters', (text) => text.replaceAll('c', '\u0441').replaceAll('s', '\u0455')],
    ['curly quotes', (text) => ` \u201c${text}\u201d\n`],
    ['a URI in quotes', (text) => `"NOSTR:${text}?relay=${'x'.repeat(1100)}"`],
  ])('charges nothing for %s', (_, dress) => {
    expect(repair(dress(original))).toMatchObject([{ text: original, edits: [], certain: true }]);
    for (const encoding of ['utf8', 'utf16le']) {
      const typed = Buffer.from(`\ufeff${dress(miscopy(original, 20))}`, encoding);
      expect(repair(typed)[0], encoding).toMatchObject({
        text: ascii(original),
        edits: [{ kind: 'replace' }],
      });
    }
  });
});

it('counts positions in the whole URI, and takes the case of the address', () => {
  expect(bech32.repair(`nostr:${miscopy(KEY, 20).toUpperCase()}`)).toMatchObject([
    { text: KEY.toUpperCase(), edits: [{ position: 26 }], certain: true },
  ]);
});

it('still repairs a string whose own prefix looks like a scheme', () => {
  const text = bech32.encode('nostr:x', seededBytes(20));
  expect(bech32.repair(miscopy(text, 20))[0].text).toBe(text);
});
