import { expect, it } from 'vitest';
import { base64, bech32, chain, createCodec, hex } from '../../src/index.ts';
import { onEveryBackend, seededBytes } from '../support/index.ts';
import { BLOCK } from './all.ts';

onEveryBackend('1 MB', () => {
  const others = {
    bech32: bech32.codec('a', { limit: Number.POSITIVE_INFINITY }),
    'a custom codec': createCodec('01234567'),
    'a chain': chain(hex, base64),
  };
  const bytes = seededBytes(1_000_000);
  it.each([...BLOCK.map(({ name, codec }) => [name, codec]), ...Object.entries(others)])(
    'goes through %s',
    (_, codec) => {
      expect(Buffer.compare(codec.decode(codec.encode(bytes)), bytes)).toBe(0);
    },
  );
});
