// Hermes, the engine of React Native, with none of that framework's polyfills.

import { expect, it } from 'vitest';
import { linked } from '../runtimes/engines.ts';
import { folder, PORTABLE_PATHS, write } from '../runtimes/packed.ts';
import { describeSuite, NO_OPENSSL, unsupported } from '../runtimes/report.ts';
import { onHermes } from './hermes.ts';

/** Has the shape of react-native-get-random-values, and none of its security. */
const RANDOM = `globalThis.crypto = { getRandomValues: function (view) {
  for (var i = 0; i < view.length; i++) view[i] = Math.random() * 256;
  return view;
} };`;

describeSuite([
  {
    name: 'Hermes, with a source of randomness',
    column: 'Hermes',
    start() {
      const source = `${linked(PORTABLE_PATHS)} start().then(console.log, (error) => console.log(error.stack));`;
      return onHermes(folder, write('hermes-suite.js', source), [RANDOM])[0];
    },
    paths: PORTABLE_PATHS,
    backend: 'portable',
    facts: { globals: [] },
    gaps: {
      'hardbytes/age': unsupported('streams'),
      'hardbytes/codecs': unsupported('streams'),
      'hardbytes/crypto': NO_OPENSSL,
      'hardbytes/encoding': unsupported('streams'),
      'hardbytes/encoding-browser': unsupported('streams'),
      'hardbytes/encoding-lite': unsupported('streams'),
      // Nothing there can detach a buffer, so a view is zeroed and keeps its length.
      'hardbytes/secret': { revocation: expect.stringContaining('expected 0, got 32') },
    },
  },
]);

it('names the polyfill, and hides a secret although Babel turns private fields into properties', () => {
  const source = `import { attempt, Secret } from 'hardbytes';
    function reaches(value, seen = new Set()) {
      if (Object(value) !== value || seen.has(value)) return false;
      if (value instanceof Uint8Array) return value.includes(0x6b);
      seen.add(value);
      return Reflect.ownKeys(value).some((key) => reaches(Object.getOwnPropertyDescriptor(value, key).value, seen));
    }
    class Control { #bytes = Uint8Array.of(0x6b); first() { return this.#bytes[0]; } }
    const { message } = attempt(() => Secret.random(32)).error;
    console.log(JSON.stringify([message, reaches(Secret.fromText('key')), reaches(new Control())]));`;
  expect(JSON.parse(onHermes(folder, write('hermes-secret.js', source))[0])).toEqual([
    expect.stringContaining('react-native-get-random-values'),
    false,
    true,
  ]);
});
