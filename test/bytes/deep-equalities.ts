import assert from 'node:assert';
import { expect } from 'vitest';

export const DEEP_EQUALITIES = [
  ['deepStrictEqual', assert.deepStrictEqual],
  ['deepEqual', assert.deepEqual],
  ['toEqual', (a, b) => expect(a).toEqual(b)],
  ['toStrictEqual', (a, b) => expect(a).toStrictEqual(b)],
  ['toMatchObject', (a, b) => expect({ key: a }).toMatchObject({ key: b })],
];
