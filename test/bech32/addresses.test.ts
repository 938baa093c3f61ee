import { describe, expect, it } from 'vitest';
import {
  bech32,
  bolt12,
  bytesToSymbols,
  cashaddr,
  kaspa,
  parseBech32,
  segwit,
} from '../../src/bech32/index.ts';
import { attempt } from '../../src/core/index.ts';
import { ascii, expectError, seededBytes } from '../support/index.ts';
import { miscopy, put } from './support.ts';

describe('segwit', () => {
  it('takes exactly the versions and lengths of BIP 141', () => {
    for (let version = 0; version <= 16; version++) {
      for (let length = 0; length <= 42; length++) {
        const fields = { prefix: 'tb', version, program: seededBytes(length) };
        const { ok, value } = attempt(() => segwit.encode(fields, { case: 'upper' }));
        expect(ok).toBe(version === 0 ? length === 20 || length === 32 : length >= 2 && length <= 40);
        if (!ok) continue;
        expect(segwit.decode(ascii(value))).toEqual(fields);
        expect(segwit.fromScript(segwit.toScript(fields), { prefix: 'TB' })).toEqual(fields);
      }
    }
    expectError(
      () => segwit.encode({ prefix: 'bc', version: 17, program: seededBytes(20) }),
      'invalid-argument',
    );
    expectError(() => segwit.encode(null), 'invalid-argument');
    expectError(
      () => segwit.encode({ prefix: 'a'.repeat(40), version: 1, program: seededBytes(40) }),
      'too-long',
    );
  });

  it('takes another chain, or one network alone, by its prefix', () => {
    const make = (prefix) => segwit.encode({ prefix, version: 0, program: seededBytes(20) });
    for (const prefix of Object.values(segwit.prefixes))
      expect(segwit.decode(make(prefix)).prefix).toBe(prefix);
    expectError(() => segwit.decode(make('ltc')), 'wrong-prefix');
    expect(segwit.decode(make('ltc'), { prefix: 'ltc' }).prefix).toBe('ltc');
    expectError(() => segwit.decode(make('tb'), { prefix: 'bc' }), 'wrong-prefix');
    expectError(() => segwit.fromChecked(parseBech32(make('tb')).verify(), { prefix: 'bc' }), 'wrong-prefix');
  });

  it('reads a version 1 address with the older checksum only when asked', () => {
    const address = bech32.encodeSymbols('bc', [1, ...bytesToSymbols(seededBytes(32))]);
    expect(expectError(() => segwit.decode(address), 'invalid-checksum').message).toContain('legacyChecksum');
    expect(segwit.decode(address, { legacyChecksum: true }).version).toBe(1);
  });

  it('refuses a script of another kind', () => {
    for (const script of [[], [0x51], [0x50, 2, 1, 1], [0x61, 2, 1, 1], [0x51, 2, 1], [0x51, 2, 1, 1, 1]]) {
      expectError(() => segwit.fromScript(Uint8Array.from(script), { prefix: 'bc' }), 'invalid-format');
    }
  });
});

describe('cashaddr', () => {
  const fields = { prefix: 'bitcoincash', type: 1, hash: seededBytes(20) };
  const address = cashaddr.encode(fields);
  const bare = address.split(':')[1];

  it('reads upper case, and an address without its prefix when that is given', () => {
    expect(cashaddr.encode(fields, { case: 'upper' })).toBe(address.toUpperCase());
    expect(cashaddr.decode(address.toUpperCase())).toEqual(fields);
    for (const text of [bare, bare.toUpperCase(), address])
      expect(cashaddr.decode(text, { prefix: 'bitcoincash' })).toEqual(fields);
    expect(expectError(() => cashaddr.decode(bare), 'invalid-format').message).toContain('prefix option');
    expectError(() => cashaddr.decode(bare, { prefix: 'bchtest' }), 'invalid-checksum');
    expectError(() => cashaddr.decode(address, { prefix: 'bchtest' }), 'wrong-prefix');
    expectError(() => cashaddr.decode(miscopy(address, 20)), 'invalid-checksum');
  });

  it('holds the version byte to the hash', () => {
    const withVersion = (version) => kaspa.encode({ prefix: 'bitcoincash', version, payload: fields.hash });
    expectError(() => cashaddr.decode(withVersion(1)), 'invalid-length');
    expectError(() => cashaddr.decode(withVersion(0x80)), 'wrong-version');
    expectError(() => cashaddr.encode({ ...fields, hash: seededBytes(21) }), 'invalid-length');
    expectError(() => cashaddr.encode({ ...fields, type: 16 }), 'invalid-argument');
    expectError(() => kaspa.decode(bare, { prefix: 'bitcoincash' }), 'invalid-format');
  });
});

describe('bolt12', () => {
  const bytes = seededBytes(200);
  const whole = bolt12.encode('lno', bytes);

  it('breaks a string at any width, and joins it again', () => {
    for (const wrap of [1, 2, 60, whole.length - 1, whole.length]) {
      const text = bolt12.encode('lno', bytes, { wrap });
      expect(text.split('+\n').join('')).toBe(whole);
      expect(text.split('+\n')[0]).toHaveLength(wrap);
      expect(bolt12.decode(ascii(text))).toEqual({ prefix: 'lno', bytes });
    }
    expect(bolt12.decodeSymbols(bolt12.encodeSymbols('x', [1, 2, 3])).symbols).toEqual(
      Uint8Array.of(1, 2, 3),
    );
  });

  it('places an error in the text as given', () => {
    const text = bolt12.encode('lno', bytes, { wrap: 10 });
    for (const character of ['b', ' ', '\u0171'])
      expectError(() => bolt12.decode(put(text, 50, character)), 'invalid-character', 50);
    expectError(() => bolt12.decode(`${whole}+ `), 'invalid-format', whole.length);
    expectError(() => bolt12.decode(`+${whole}`), 'invalid-format', 0);
    expectError(() => bolt12.decode(whole, { limit: 90 }), 'too-long');
    expectError(() => bolt12.encode('a+b', bytes), 'invalid-argument');
  });
});
