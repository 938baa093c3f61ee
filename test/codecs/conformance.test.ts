import { expect } from 'vitest';
import { conformance, errorOf, fromHex, onEveryBackend, toHex, vectors } from '../support/index.ts';
import { OURS } from './all.ts';

const { base58, base58check, base58xmr, base64, wif } = OURS;

function expectPair(codec, hex, text) {
  expect(codec.encode(fromHex(hex))).toBe(text);
  expect(toHex(codec.decode(text))).toBe(hex.toLowerCase());
}

onEveryBackend('public vectors', () => {
  conformance('RFC 4648', () => {
    for (const row of vectors('base/rfc4648.json')) {
      for (const name of ['base16', 'base32', 'base32hex', 'base64'])
        expectPair(OURS[name], row.hex, row[name]);
    }
  });

  conformance('valid and invalid strings of @scure/base', () => {
    for (const [key, rows] of Object.entries(vectors('base/scure-rfc4648.json'))) {
      const codec = OURS[key.replace(/Invalid|DecodeOnly/, '').toLowerCase()];
      for (const row of rows) {
        if (key.endsWith('Invalid')) expect(codec.tryDecode(row)).toBeUndefined();
        else if (codec === OURS.base32crockford) expect(toHex(codec.decode(row.string))).toBe(row.hex);
        else expectPair(codec, row.hex, row.string);
      }
    }
  });

  conformance('base58', () => {
    for (const [hex, text] of vectors('base/base58_encode_decode.json')) expectPair(base58, hex, text);
    for (const row of vectors('base/scure-base58.json')) expectPair(base58, row.decodedHex, row.encoded);
  });

  conformance('base58check', () => {
    const { valid, invalid } = vectors('base/scure-base58_check.json');
    for (const row of valid) expectPair(base58check, row.payload, row.string);
    for (const row of invalid) expect(base58check.tryDecode(row.string)).toBeUndefined();
  });

  conformance('Monero addresses', () => {
    const { validAddrs, decodedAddrs } = vectors('base/scure-base58_xmr.json');
    for (const [i, text] of validAddrs.entries()) expectPair(base58xmr, decodedAddrs[i], text);
  });

  conformance('the forgiving base64 of the web, but for spare bits', () => {
    const lenient = base64.with({ padding: 'optional', whitespace: 'ignore' });
    for (const [text, bytes] of vectors('base/wpt-forgiving-base64.json')) {
      const canonical = bytes && Buffer.from(bytes).toString('base64');
      if (bytes === null) expect(lenient.tryDecode(text)).toBeUndefined();
      else if (canonical.startsWith(text.replace(/\s/g, '')))
        expect([...lenient.decode(text)]).toEqual(bytes);
      else expect(errorOf(() => lenient.decode(text)).message).toContain('spare bits');
      expect(base64.tryDecode(text) !== undefined).toBe(text === canonical);
    }
  });

  conformance('WIF keys of Bitcoin Core', () => {
    const rows = vectors('bech32/key_io_valid.json');
    for (const [text, hex, { chain, isPrivkey, isCompressed }] of rows) {
      const version = chain === 'main' ? 0x80 : 0xef;
      if (isPrivkey) {
        const key = { version, privateKey: fromHex(hex), compressed: isCompressed };
        expect(wif.decode(text, { version })).toEqual(key);
        expect(wif.encode(key)).toBe(text);
      } else {
        errorOf(() => wif.decode(text));
      }
    }
    for (const [text] of vectors('bech32/key_io_invalid.json')) {
      for (const version of [0x80, 0xef]) errorOf(() => wif.decode(text, { version }));
    }
  });
});
