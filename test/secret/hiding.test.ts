import assert from 'node:assert';
import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { format, inspect } from 'node:util';
import { serialize } from 'node:v8';
import pino from 'pino';
import { expect, it } from 'vitest';
import { Secret } from '../../src/secret/index.ts';

// Every byte is 218, or da, so that any way of showing it repeats a short pattern.
const key = () => new Uint8Array(16).fill(218);
const SHOWN = /218\D+(\d+\D+)?218|da ?da|2tra|ÚÚ/i;

const PRYING = { showHidden: true, getters: true, showProxy: true, depth: 6 };

function written(write) {
  let text = '';
  write(
    new Writable({
      write(chunk, _, done) {
        text += chunk;
        done();
      },
    }),
  );
  return text;
}

function failure(check) {
  try {
    return check();
  } catch (error) {
    return inspect(error, PRYING);
  }
}

const PRINTERS = {
  inspect: (value) => inspect(value),
  'inspect, prying': (value) => inspect({ value }, { ...PRYING, customInspect: false }),
  format: (value) => format('%s %o %O %j', value, value, value, value),
  'console.log': (value) => written((out) => new Console(out).log(value)),
  'console.dir': (value) => written((out) => new Console(out).dir(value, PRYING)),
  template: (value) => `${value}`,
  JSON: (value) => JSON.stringify({ value }),
  spread: (value) => inspect({ ...value }, PRYING),
  structuredClone: (value) => failure(() => inspect(structuredClone(value))),
  'v8.serialize': (value) => failure(() => serialize(value).toString('hex')),
  pino: (value) => written((out) => pino(out).info({ value }, 'key %o', value)),
  'node:assert': (value) => failure(() => assert.deepStrictEqual(value, Secret.random(16))),
  Vitest: (value) => failure(() => expect(value).toEqual(Secret.random(16))),
};

it.each(Object.entries(PRINTERS))('%s shows plain bytes, and never those of a secret', (_, print) => {
  expect(print(key())).toMatch(SHOWN);
  const secret = Secret.from(key());
  expect(print(secret)).not.toMatch(SHOWN);
  secret.use(() => expect(print(secret)).not.toMatch(SHOWN));
  secret.wipe();
  expect(print(secret)).not.toMatch(SHOWN);
});

it('prints the kind and the length, and nothing of a loan', () => {
  const secret = Secret.kind('AesKey').from(key());
  expect(inspect(secret)).toBe('Secret<AesKey>(16 bytes)');
  expect(JSON.stringify([Secret.random(2)])).toBe('["Secret(2 bytes)"]');
  using loan = secret.borrow();
  expect([inspect(loan), JSON.stringify(loan)]).toEqual(['Loan(hidden)', '"Loan(hidden)"']);
  expect(inspect(loan, { showHidden: true, customInspect: false })).not.toMatch(SHOWN);
});

it('never passes two secrets for deeply equal', () => {
  const [a, b] = [Secret.random(16), Secret.random(16)];
  expect(a).not.toEqual(b);
  expect({ a }).not.toStrictEqual({ a: b });
  expect(() => assert.deepStrictEqual(a, b)).toThrow(assert.AssertionError);
  expect(() => assert.deepEqual(a, b)).toThrow(assert.AssertionError);
  expect({ a }).toEqual({ a });
});
