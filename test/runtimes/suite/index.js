// The suite that every engine runs. It uses nothing but the language and the library.

import { age } from './age.js';
import { same, throws } from './assert.js';
import { crypto } from './crypto.js';
import { bech32, bytes, codecs, scure } from './data.js';
import { parallel } from './parallel.js';
import { backup, bip39, guarded, io, secret } from './secrets.js';
import { charsets, encoding, encodingLite, text } from './text.js';

const root = {
  'holds the portable paths'({ base32, equals, utf8 }) {
    same(equals(base32.decode('NBSWY3DP'), utf8.toBytes('hello')), true);
  },
  async 'is one copy with the other paths'({ attempt, HardbytesError, hex, Secret }, load) {
    same(hex.decode, (await load('hardbytes/codecs')).hex.decode);
    same(Secret, (await load('hardbytes/secret')).Secret);
    const { error } = attempt(() => hex.decode('c0zz11'));
    same([error instanceof HardbytesError, error.code, error.position], [true, 'invalid-character', 2]);
  },
};

const engine = {
  'chooses a back end'({ activeBackend, setBackend }) {
    throws(() => setBackend('fast'), 'invalid-argument');
    setBackend('portable');
    same(activeBackend(), 'portable');
  },
};

const CHECKS = {
  hardbytes: root,
  'hardbytes/age': age,
  'hardbytes/backup': backup,
  'hardbytes/bech32': bech32,
  'hardbytes/bip39': bip39,
  'hardbytes/bytes': bytes,
  'hardbytes/charsets': charsets,
  'hardbytes/codecs': codecs,
  'hardbytes/compat/scure': scure,
  'hardbytes/crypto': crypto,
  'hardbytes/encoding': encoding,
  'hardbytes/encoding-browser': encoding,
  'hardbytes/encoding-lite': encodingLite,
  'hardbytes/engine': engine,
  'hardbytes/guarded': guarded,
  'hardbytes/io': io,
  'hardbytes/parallel': parallel,
  'hardbytes/secret': secret,
  'hardbytes/text': text,
};

/** `ok`, the code of a `HardbytesError`, or all that is known of any other error. */
async function outcomeOf(check) {
  try {
    await check();
    return 'ok';
  } catch (error) {
    return error.name === 'HardbytesError' ? error.code : `${error}\n${error.stack}`;
  }
}

/** Counts the kernels that start, so that a report does not rest on the library's word alone. */
function countKernels(report) {
  if (typeof WebAssembly !== 'object') return;
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, args) {
      const instance = new Instance(...args);
      report.kernels++;
      return instance;
    },
  });
}

/** Runs the checks of `paths` on each of `backends` that the engine allows, and gives a report as JSON. */
export async function run(paths, load, backends = ['auto', 'simd', 'portable']) {
  const report = { kernels: 0, outcomes: {} };
  report.globals = ['Buffer', 'TextDecoder', 'WebAssembly'].filter((name) => name in globalThis);
  countKernels(report);
  const { activeBackend, setBackend } = await load('hardbytes/engine');
  report.backend = activeBackend();
  report.simd = await outcomeOf(() => setBackend('simd'));
  for (const backend of report.simd === 'ok' ? backends : ['auto']) {
    for (const path of paths) {
      report.outcomes[path] ??= {};
      const outcomes = report.outcomes[path];
      for (const [name, check] of Object.entries(CHECKS[path])) {
        setBackend(backend);
        const outcome = await outcomeOf(async () => check(await load(path), load));
        const before = outcomes[name] ?? outcome;
        outcomes[name] = before === outcome ? outcome : `${before}, but under ${backend} ${outcome}`;
      }
    }
  }
  report.control = await outcomeOf(() => same(Uint8Array.of(1, 2), [1, 3]));
  return JSON.stringify(report);
}
