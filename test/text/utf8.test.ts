import { expect, it } from 'vitest';
import { utf8 } from '../../src/text/index.ts';
import { expectError, fromHex } from '../support/index.ts';

it('converts every width, keeps a BOM and places errors', () => {
  const text = '\ufeffaé日😀';
  expect(utf8.toBytes(text)).toEqual(new TextEncoder().encode(text));
  expect(utf8.fromBytes(utf8.toBytes(text))).toBe(text);
  expectError(() => utf8.fromBytes(fromHex('4180')), 'invalid-character', 1);
  expectError(() => utf8.toBytes('a\ud800'), 'invalid-character', 1);
});
