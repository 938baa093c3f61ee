import { expect, it } from 'vitest';
import { Secret } from '../../src/secret/index.ts';
import { appendInto, checkSerializable, fillSecret, withBytes } from '../../src/secret/trusted.ts';
import { expectError } from '../support/index.ts';

const contents = (source) => withBytes(source, 'key', 'test', (view) => [...view]);

it('reads secrets and plain bytes alike, and points a string to Secret.decode', () => {
  expect(contents(Secret.from(Uint8Array.of(1, 2)))).toEqual([1, 2]);
  expect(contents(Buffer.of(3))).toEqual([3]);
  const { message } = expectError(() => contents('c0ffee'), 'invalid-argument');
  expect(message).toMatch(/^key .*Secret\.decode or Secret\.fromText/);
});

it('honours the writer, and refuses a result that was made across a wipe', () => {
  const secret = Secret.random(4);
  secret.edit(() => expectError(() => contents(secret), 'borrowed'));
  expectError(() => withBytes(secret, 'key', 'test', () => secret.wipe()), 'wiped');
  expectError(() => contents(secret), 'wiped');
});

it('truncates to the count that a fill returns, and wipes when it throws', () => {
  let kept = new Uint8Array();
  const fill = (finish) => (view) => {
    kept = view.fill(7);
    return finish();
  };
  expect(
    contents(
      fillSecret(
        4,
        fill(() => 2),
      ),
    ),
  ).toEqual([7, 7]);
  expect([...kept]).toEqual([7, 7, 0, 0]);
  expectError(
    () =>
      fillSecret(
        4,
        fill(() => 5),
      ),
    'invalid-argument',
  );
  expect([...kept]).toEqual([0, 0, 0, 0]);
});

it('appends in place, and keeps nothing from a fill that throws', () => {
  const secret = Secret.from(Uint8Array.of(1));
  expect(appendInto(secret, 8, (view) => view.fill(2).length - 6)).toBe(2);
  expectError(() => appendInto(secret, 4, (view) => view.fill(3).length + 1), 'invalid-argument');
  appendInto(secret, 2, () => 2);
  expect(contents(secret)).toEqual([1, 2, 2, 0, 0]);
});

it('lets only a serializable kind be written out', () => {
  checkSerializable(Secret.random(1));
  expectError(() => checkSerializable(Secret.kind('Key').random(1)), 'not-allowed');
});
