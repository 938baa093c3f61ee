// Checks of secrets, backups, protected memory and files.

import answers from './answers.js';
import { forEach, same, throws } from './assert.js';
import { fromHex, sample } from './samples.js';

/** The life of a secret in `memory`. */
async function lives(load, memory) {
  const [{ Secret }, { base64, hex }] = [await load('hardbytes/secret'), await load('hardbytes/codecs')];
  for (const length of [32, 5000]) {
    const key = Secret.decode(hex, hex.encode(sample(length)), { memory });
    same(key.encode(base64).exposeText(), base64.encode(sample(length)));
    key.edit((view) => view.reverse());
    key.append(Uint8Array.of(7));
    same(key.expose(), [...sample(length).reverse(), 7]);
    same(key.equals(key.clone({ memory })), true);
    const kept = key.use((view) => view);
    same(kept, key.protections.revocable ? [] : new Uint8Array(length + 1));
    key.wipe();
    throws(() => key.expose(), 'wiped');
  }
}

export const secret = {
  'decode, lend, encode and wipe': ({ pinnedMemory }, load) => lives(load, pinnedMemory()),
  'never printed'({ Secret }) {
    const key = Secret.fromText('hunter2');
    same(`${key}`, 'Secret(7 bytes)');
    same(JSON.stringify({ key }), '{"key":"Secret(7 bytes)"}');
  },
  'take wipes its source'({ Secret }) {
    const source = sample(32);
    same(Secret.kind('Key', { length: 32 }).take(source).equals(sample(32)), true);
    same(source, new Uint8Array(32));
  },
  revocation({ Secret }) {
    same(Secret.from(sample(32)).use((view) => view).length, 0);
  },
  equalsHashed({ Secret }) {
    const key = Secret.from(sample(32));
    same([key.equalsHashed(sample(32)), key.equalsHashed(sample(31))], [true, false]);
  },
  random({ Secret }) {
    same(Secret.random(32).equals(Secret.random(32)), false);
  },
};

export const backup = {
  'codex32 strings and repair'({ codex32 }) {
    const text = codex32.encode(sample(16), { id: 'test' }).exposeText();
    same(text.slice(0, 9), 'ms10tests');
    same(codex32.combine(text).expose(), sample(16));
    const [best] = codex32.repair(`${text.slice(0, 12)}????${text.slice(16)}`);
    same([best.text, best.certain], [text, true]);
  },
  'codex32 shares'({ codex32 }) {
    const [a, , c] = codex32.split(sample(32), { id: 'test', threshold: 2, count: 3 });
    same(codex32.combine([c, a]).expose(), sample(32));
    throws(() => codex32.combine([a]), 'invalid-shares');
  },
  mk1({ mk1 }) {
    same(mk1.decodeBytes(mk1.encodeBytes(sample(200)).reverse()).bytes, sample(200));
  },
};

export const bip39 = {
  phrases({ bip39 }) {
    same(bip39.encode(sample(32)), answers.bip39.phrase);
    same(bip39.decode(answers.bip39.phrase), sample(32));
    throws(() => bip39.decode('zoo '.repeat(12).trim()), 'invalid-checksum');
  },
  seeds({ bip39Seed }) {
    same(bip39Seed(answers.bip39.phrase, { passphrase: 'pâté ①' }).expose(), fromHex(answers.bip39.seed));
  },
};

const GRANTS = {
  lockedMemory: ['locked', 'revocable'],
  guardedMemory: ['locked', 'revocable', 'guarded'],
  sealedMemory: ['locked', 'revocable', 'sealed'],
};

export const guarded = {
  ...forEach(GRANTS, '', async (memories, name, grants, load) => {
    const memory = memories[name]();
    const { protections } = (await load('hardbytes/secret')).Secret.random(32, { memory });
    for (const grant of grants) same(`${grant} ${protections[grant]}`, `${grant} true`);
    await lives(load, memory);
  }),
  ...forEach(GRANTS, ' at best effort', (memories, name, _, load) =>
    lives(load, memories[name]({ bestEffort: true })),
  ),
};

/** A check that is also given `node:fs`, the codecs and a path in an empty folder. */
const withFile = (check) => async (module, load) => {
  const [fs, { tmpdir }] = [await load('node:fs'), await load('node:os')];
  const folder = fs.mkdtempSync(`${tmpdir()}/hardbytes-`);
  try {
    check(module, await load('hardbytes/codecs'), fs, `${folder}/key`);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
};

export const io = {
  'key files': withFile(({ readSecret, writeSecret }, { base64 }, fs, path) => {
    throws(() => readSecret(path), 'io-failed');
    fs.writeFileSync(`${path}.txt`, `\ufeff${base64.encode(sample(32))}\r\n`, 'utf16le');
    const key = readSecret(`${path}.txt`, { codec: base64 });
    writeSecret(path, key);
    same(fs.readFileSync(path), sample(32));
    throws(() => writeSecret(path, key), 'file-exists');
    writeSecret(path, key, { codec: base64, overwrite: true });
    same(fs.readFileSync(path, 'utf8'), `${base64.encode(sample(32))}\n`);
  }),
  'mode 0600': withFile(({ writeSecret }, _, fs, path) => {
    writeSecret(path, sample(32));
    same((fs.statSync(path).mode & 0o777).toString(8), '600');
  }),
};
