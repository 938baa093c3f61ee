import { expect, it } from 'vitest';
import {
  bech32,
  bech32m,
  bolt12,
  cashaddr,
  detectBech32,
  kaspa,
  parseBech32,
  segwit,
} from '../../src/bech32/index.ts';
import { attempt } from '../../src/core/index.ts';
import {
  ascii,
  conformance,
  errorOf,
  expectError,
  fromHex,
  onEveryBackend,
  toHex,
  vectors,
} from '../support/index.ts';

const CODES = {
  'hrp-char-range': 'invalid-character',
  'too-long': 'too-long',
  'no-separator': 'invalid-format',
  'empty-hrp': 'invalid-format',
  'bad-char': 'invalid-character',
  'short-checksum': 'invalid-length',
  'checksum-over-uppercase-hrp': 'invalid-checksum',
  'unknown-hrp': 'wrong-prefix',
  'bad-checksum': 'invalid-checksum',
  'wrong-checksum-variant': 'invalid-checksum',
  'bad-witness-version': 'wrong-version',
  'bad-program-length': 'invalid-length',
  'bad-v0-program-length': 'invalid-length',
  'mixed-case': 'mixed-case',
  'excess-padding': 'invalid-padding',
  'nonzero-padding': 'invalid-padding',
  'empty-data': 'invalid-length',
};
const caseOf = (text) => ({ case: text === text.toLowerCase() ? 'lower' : 'upper' });
const limit = Number.POSITIVE_INFINITY;

onEveryBackend('public vectors', () => {
  for (const [file, format, other] of [
    ['bip173', bech32, bech32m],
    ['bip350', bech32m, bech32],
  ]) {
    conformance(`${file}: strings`, () => {
      const { valid, invalid } = vectors(`bech32/${file}.json`);
      for (const text of valid) {
        const { prefix, symbols } = format.decodeSymbols(text);
        expect(format.encodeSymbols(prefix, symbols, caseOf(text))).toBe(text);
        expect(parseBech32(text).verify().variant).toBe(format.name);
        expectError(() => other.decodeSymbols(text), 'invalid-checksum');
      }
      for (const { string, reason } of invalid) {
        expectError(() => format.decodeSymbols(string), CODES[reason]);
        expectError(() => format.decode(string), CODES[reason]);
      }
    });

    conformance(`${file}: addresses`, () => {
      const { validAddresses, invalidAddresses } = vectors(`bech32/${file}.json`);
      const legacyChecksum = file === 'bip173';
      for (const { address, scriptPubKey, invalidUnderBip350 } of validAddresses) {
        const fields = segwit.decode(address, { legacyChecksum });
        expect(toHex(segwit.toScript(fields))).toBe(scriptPubKey);
        expect(segwit.fromScript(fromHex(scriptPubKey), { prefix: fields.prefix })).toEqual(fields);
        expect(segwit.fromChecked(parseBech32(address).verify(), { legacyChecksum })).toEqual(fields);
        if (invalidUnderBip350) expectError(() => segwit.decode(address), 'invalid-checksum');
        else expect(segwit.encode(fields, caseOf(address))).toBe(address);
      }
      for (const { address, reason } of invalidAddresses) {
        expectError(() => segwit.decode(address, { legacyChecksum }), CODES[reason]);
      }
    });
  }

  conformance('BOLT 11 invoices', () => {
    const { valid, invalid } = vectors('bech32/bolt11.json');
    for (const { string, hrp, dataWords } of valid) {
      const { prefix, symbols } = bech32.decodeSymbols(string, { limit });
      expect([prefix, symbols.length]).toEqual([hrp.toLowerCase(), dataWords]);
      expect(bech32.encodeSymbols(prefix, symbols, { limit, ...caseOf(string) })).toBe(string);
    }
    for (const { string, reason } of invalid)
      expectError(() => bech32.decodeSymbols(string, { limit }), CODES[reason]);
  });

  conformance('NIP-19 and age keys', () => {
    for (const { string, hrp, hex } of [...vectors('bech32/nip19.json'), ...vectors('bech32/age.json')]) {
      const bytes = fromHex(hex);
      expect(detectBech32(string, { limit })).toEqual({ prefix: hrp, bytes, variant: 'bech32' });
      expect(bech32.decode(string, { limit })).toEqual({ prefix: hrp, bytes });
      expect(bech32.codec(hrp, { limit }).decode(ascii(string))).toEqual(bytes);
      expect(bech32.encode(hrp, bytes, { limit, ...caseOf(string) })).toBe(string);
    }
  });
});

conformance("Bitcoin Core's addresses", () => {
  const prefixes = { main: 'bc', regtest: 'bcrt' };
  for (const [address, hex, { chain }] of vectors('bech32/key_io_valid.json')) {
    const prefix = prefixes[chain] ?? 'tb';
    if (!address.startsWith(`${prefix}1`)) {
      expect(attempt(() => segwit.decode(address)).ok).toBe(false);
      continue;
    }
    expect(toHex(segwit.toScript(segwit.decode(address.toUpperCase(), { prefix })))).toBe(hex);
    expect(segwit.encode(segwit.fromScript(fromHex(hex), { prefix }))).toBe(address);
  }
  for (const [text] of vectors('bech32/key_io_invalid.json')) errorOf(() => segwit.decode(text));
});

conformance("Bitcoin Core's error locations", () => {
  const { strings, addresses, validAddresses } = vectors('bech32/core-error-locations.json');
  for (const { string, positions, variant, corrected } of strings) {
    expect(segwit.locateErrors(string), string).toEqual(positions);
    if (corrected)
      expect({ bech32, bech32m }[variant].repair(string)[0]).toMatchObject({
        text: corrected,
        certain: true,
      });
  }
  for (const { string, positions } of addresses) {
    expect(segwit.locateErrors(string, { prefix: 'bcrt' }), string).toEqual(positions);
    errorOf(() => segwit.decode(string, { prefix: 'bcrt' }));
  }
  for (const address of validAddresses) expect(segwit.locateErrors(address, { prefix: 'bcrt' })).toEqual([]);
});

conformance('BOLT 12 strings', () => {
  const rows = vectors('bech32/bolt12-format-string-test.json');
  for (const { string, valid } of rows) {
    const result = attempt(() => bolt12.decode(string));
    expect(result.ok, string).toBe(valid);
    if (valid) expect(bolt12.encode(result.value.prefix, result.value.bytes)).toBe(rows[0].string);
  }
});

conformance('BOLT 12 offers, of which only one is invalid as text', () => {
  for (const { bolt12: text, description } of vectors('bech32/bolt12-offers-test.json')) {
    if (description.includes('padding')) expectError(() => bolt12.decode(text), 'invalid-padding');
    else expect(bolt12.encode('lno', bolt12.decode(text, { prefix: 'lno' }).bytes)).toBe(text);
  }
});

conformance('CashAddr', () => {
  const { checksumOnly, legacy, payloads } = vectors('cashaddr/cashaddr.json');
  for (const text of checksumOnly)
    expect(errorOf(() => cashaddr.decode(text)).code).not.toBe('invalid-checksum');
  for (const { address } of legacy) expect(cashaddr.encode(cashaddr.decode(address))).toBe(address);
  for (const { address, prefix, type, hex } of payloads) {
    expect(cashaddr.decode(address)).toEqual({ prefix, type, hash: fromHex(hex) });
    expect(cashaddr.encode({ prefix, type, hash: fromHex(hex) })).toBe(address);
  }
});

conformance('Kaspa', () => {
  const { valid, invalid } = vectors('cashaddr/kaspa.json');
  for (const { address, prefix, version, hex } of valid) {
    expect(kaspa.decode(address)).toEqual({ prefix, version, payload: fromHex(hex) });
    expect(kaspa.encode({ prefix, version, payload: fromHex(hex) })).toBe(address);
  }
  for (const { address, reason } of invalid) {
    const code = { 'unknown-prefix': 'wrong-prefix', 'no-prefix': 'invalid-format' }[reason] ?? CODES[reason];
    expectError(() => kaspa.decode(address, { prefix: 'kaspa' }), code);
    errorOf(() => kaspa.decode(address));
  }
});

it('splits a Kaspa address at its last colon', () => {
  const address = 'customprefix!:::::q:ppzxzarpyp6x7grzv5sx2mnrdajx2epqd9h8gmeqgfjkx6pnxgc3swlew4';
  const fields = {
    prefix: 'customprefix!:::::q',
    version: 8,
    payload: ascii('Data to be encoded into Bech32'),
  };
  expect(kaspa.decode(address)).toEqual(fields);
  expect(kaspa.encode(fields)).toBe(address);
});
