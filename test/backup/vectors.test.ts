import { expect } from 'vitest';
import { codex32, mk1 } from '../../src/backup/index.ts';
import { conformance, errorOf, expectError, fromHex, toHex, vectors } from '../support/index.ts';

const subsets = (list, size) =>
  size === 0
    ? [[]]
    : list.flatMap((item, i) => subsets(list.slice(i + 1), size - 1).map((rest) => [item, ...rest]));

conformance('BIP 93: valid', () => {
  const rows = [...vectors('codex32/bip93.json').valid, ...vectors('codex32/bip93-2026-revision.json').valid];
  for (const {
    threshold,
    identifier,
    secret,
    seed,
    shares = [],
    derivedShares = [],
    alternateSecrets = [],
  } of rows) {
    for (const text of [secret, ...alternateSecrets]) {
      expect(codex32.decode(text)).toMatchObject({
        threshold,
        id: identifier,
        index: 's',
        length: seed.length / 2,
      });
      expect(toHex(codex32.combine(text).expose())).toBe(seed);
    }
    // The vectors choose their padding bits freely, so the last payload symbol and the checksum may differ.
    const written = codex32.encode(fromHex(seed), { id: identifier, threshold }).exposeText();
    expect(written.slice(0, -16)).toBe(secret.toLowerCase().slice(0, -16));
    if (alternateSecrets.length > 0) expect(written).toBe(alternateSecrets[0]);
    if (threshold === 0) continue;

    const all = [secret, ...shares, ...derivedShares];
    expect(toHex(codex32.combine(all).expose())).toBe(seed);
    for (const quorum of subsets(all, threshold)) {
      for (const share of all) {
        expect(codex32.derive(quorum, { index: share[8] }).exposeText()).toBe(share.toLowerCase());
      }
    }
  }
});

conformance('BIP 93: invalid', () => {
  const codes = {
    'bad-checksum': /invalid-(checksum|length)/,
    'wrong-checksum-for-length': /invalid-(checksum|length)/,
    'bad-length': /invalid-length|too-long/,
    'zero-threshold-non-s-index': /invalid-format/,
    'threshold-not-digit': /invalid-format/,
    'bad-prefix-or-separator': /wrong-prefix|invalid-format/,
    'mixed-case': /mixed-case/,
  };
  for (const { string, reason } of vectors('codex32/bip93.json').invalid) {
    expect(errorOf(() => codex32.decode(string)).code, string).toMatch(
      string.length > 127 ? /too-long/ : codes[reason],
    );
  }
});

conformance('sizes from before the revision are read, and not written', () => {
  for (const { string, seed } of vectors('codex32/bip93-2026-revision.json').validOnlyBeforeRevision) {
    expect(toHex(codex32.combine([string]).expose())).toBe(seed);
    expect(codex32.repair(`ms1?${string.slice(4, -4)}qqq${string.at(-1)}`)[0]).toMatchObject({
      text: string,
      certain: true,
    });
    expectError(() => codex32.encode(fromHex(seed), { id: 'test' }), 'invalid-length');
  }
});

const MK1_CODES = {
  N1: 'wrong-prefix',
  N2: 'mixed-case',
  N3: 'invalid-length',
  N4: 'invalid-character',
  N5: 'invalid-checksum',
  N6: 'wrong-version',
  N7: 'invalid-padding',
  N8: 'invalid-shares',
  N9: 'invalid-format',
  N10: 'invalid-shares',
  N11: 'invalid-checksum',
  N12: 'wrong-version',
  N13: 'invalid-format',
  N14: 'invalid-format',
  N15: 'invalid-format',
  N16: 'invalid-format',
  N17: 'invalid-format',
  N18: 'wrong-version',
  N19: 'invalid-key',
  N20: 'invalid-length',
  N21: 'invalid-length',
  N23: 'invalid-shares',
};

conformance('mk1 cards', () => {
  for (const { name, input, expected, expected_error } of ['v0.1', 'v0.1-additions'].flatMap(
    (file) => vectors(`mk1/${file}.json`).vectors,
  )) {
    if (expected_error) {
      const row = name.split('_')[0];
      expectError(() => mk1.decode(input.strings), MK1_CODES[row]);
      if (Number(row.slice(1)) >= 5)
        expectError(() => mk1.decode(input.strings, { repair: true }), MK1_CODES[row]);
      continue;
    }
    const card = {
      xpub: input.xpub,
      path: input.origin_path,
      fingerprint: input.origin_fingerprint ? fromHex(input.origin_fingerprint) : undefined,
      stubs: input.policy_id_stubs.map(fromHex),
    };
    const id = input.chunk_set_id;
    expect(mk1.encode(card, { id })).toEqual(expected.strings);
    expect(mk1.decode(expected.strings.toReversed())).toEqual({
      ...card,
      path: card.path.replace(/\/$/, ''),
      id,
      repairs: [],
    });
    expect(toHex(mk1.decodeBytes(expected.strings).bytes)).toBe(expected.canonical_bytecode_hex);
  }
});

conformance('mk1 set ids', () => {
  for (const { canonical_bytecode_hex, declared_csid, derived_csid, strings } of vectors(
    'mk1/derived-chunk-set-id.json',
  )) {
    const card = mk1.decode(strings);
    expect(card.id).toBe(Number.parseInt(declared_csid, 16));
    expect(mk1.decodeChunk(mk1.encode(card)[0]).id).toBe(Number.parseInt(derived_csid, 16));
    expect(mk1.encodeBytes(fromHex(canonical_bytecode_hex), { id: card.id })).toEqual(strings);
  }
});
