// The calls that the sweep interrupts. Each is made ready with as little of the library as can be, so that its first
// run is cold. `key` is a secret that must outlive every failure, and `keep` notes a view that must end up revoked.

import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const KEY = new Uint8Array(createHash('sha256').update('the key of the sweep').digest());

const HEX = Buffer.from(KEY).toString('hex');
const LONG = new Uint8Array(Buffer.concat(Array(40).fill(KEY)));
const ZEROS = new Uint8Array(KEY.length);
const ascii = (text) => new Uint8Array(Buffer.from(text));
const out = new Uint8Array(0x4000);

/** Calls on a secret, which run in every memory. */
export function secretCalls({ Secret, hex, hmac }, memory, keep) {
  const options = { memory };
  const text = ascii(HEX);
  const nested = (key, levels) => key.use((view) => keep(view) && levels > 0 && nested(key, levels - 1));
  const borrowed = (key, levels) => {
    const loan = key.borrow();
    try {
      return keep(loan.view) && levels > 0 && borrowed(key, levels - 1);
    } finally {
      loan.release();
    }
  };
  return {
    'nested use': (key) => () => nested(key, 8),
    'nested borrow': (key) => () => borrowed(key, 8),
    use: (key) => () => key.use(keep),
    'use that writes': (key) => () => key.use((view) => keep(view.reverse())),
    edit: (key) => () => key.edit(keep),
    borrow: (key) => () => borrowed(key, 0),
    expose: (key) => () => key.expose(),
    equals: (key) => () => key.equals(key),
    equalsHashed: (key) => () => key.equalsHashed(key),
    clone: (key) => () => key.clone(),
    from: () => () => Secret.from(KEY, options),
    create: () => () => Secret.create(32, (view) => keep(view) && view.set(KEY), options),
    decode: () => () => Secret.decode(hex, text, options),
    encode: (key) => () => key.encode(hex),
    take: (key) => () => Secret.take(key),
    append: (key) => () => void key.append(KEY),
    'append, taking': (key) => () => void key.append(Uint8Array.of(1), { take: true }),
    'append, taking a secret': (key) => {
      const joined = Secret.from(new Uint8Array(0), options);
      return () => joined.append(key, { take: true });
    },
    xor: (key) => () => key.xor(ZEROS),
    truncate: (key) => () => void key.truncate(1),
    wipe: (key) => () => key.wipe(),
    hmac: (key) => () => hmac('sha256', key, 'message'),
  };
}

/** Calls of the other layers, by layer. */
export function layerCalls(library, folder, keep) {
  const { hex, base64, base58, bech32, codex32, utf8, utf16le, latin1 } = library;
  const both = (name) => ({
    [`${name}.encodeInto`]: () => () => library[name].encodeInto(KEY, out),
    [`${name}.decodeInto`]: () => {
      const text = ascii(library[name].encode(KEY));
      return () => library[name].decodeInto(text, out);
    },
    [`${name}.encode`]: () => () => library[name].encode(KEY),
  });
  const then = (prepare, call) => (key) => {
    const prepared = prepare(key);
    return () => call(prepared, key);
  };
  const now = (call) => (key) => () => call(key);
  const nsec = () => bech32.codec('nsec');
  const shares = (key) =>
    codex32.split(key, { id: 'cash', threshold: 2, count: 2 }).map((share) => {
      const text = share.exposeText();
      share.wipe();
      return text;
    });
  const signing = (type) => (key) => library.importPrivateKey(key, { format: 'raw', type });
  const hashing = (bytes) => keep(bytes) && createHash('sha256').update(bytes).digest();
  const file = join(folder, 'key');
  return {
    codecs: {
      ...Object.assign(...['hex', 'base64', 'base32', 'base58', 'base58check', 'base58xmr'].map(both)),
      'hex.encodeInto, long': now(() => hex.encodeInto(LONG, out)),
      'base64.decodeInto, long': then(
        () => ascii(Buffer.from(LONG).toString('base64')),
        (text) => base64.decodeInto(text, out),
      ),
      chain: then(
        () => library.chain(library.checksum(4, hashing), base58),
        (codec) => codec.encodeInto(KEY, out),
      ),
    },
    bytes: {
      equals: now(() => library.equals(LONG, LONG)),
      xor: now(() => library.xor(LONG, new Uint8Array(LONG.length), { out: out.subarray(0, LONG.length) })),
      reverse: now(() => library.reverse(LONG)),
      swap32: now(() => library.swap32(LONG)),
      rotateLeft: now(() => library.rotateLeft(LONG, 8)),
      crc32: now(() => library.crc32(LONG)),
      popCount: now(() => library.popCount(LONG)),
      indexOf: now(() => library.indexOf(LONG, KEY, { start: 1 })),
      toBigInt: now(() => library.toBigInt(KEY, { endian: 'little' })),
    },
    text: {
      'utf8.toBytesInto': now(() => utf8.toBytesInto(`é${HEX}`, out)),
      'utf8.toBytesInto, long': then(
        () => `é${HEX}`.repeat(40),
        (text) => utf8.toBytesInto(text, out),
      ),
      'utf8.fromBytes': then(
        () => ascii(`é${HEX}`),
        (bytes) => utf8.fromBytes(bytes),
      ),
      'utf8.fromBytes, long': then(
        () => ascii(`é${HEX}`.repeat(40)),
        (bytes) => utf8.fromBytes(bytes),
      ),
      'utf8.isValid': then(
        () => ascii(`é${HEX}`.repeat(40)),
        (bytes) => utf8.isValid(bytes),
      ),
      'utf16le.toBytesInto': now(() => utf16le.toBytesInto(HEX, out)),
      'latin1.fromBytes': now(() => latin1.fromBytes(LONG)),
    },
    bech32: {
      encodeInto: then(nsec, (codec) => codec.encodeInto(KEY, out)),
      decodeInto: then(
        () => [nsec(), ascii(nsec().encode(KEY))],
        ([codec, text]) => codec.decodeInto(text, out),
      ),
      decode: then(
        () => nsec().encode(KEY),
        (text) => bech32.decode(text),
      ),
      repair: then(
        () => ascii(nsec().encode(KEY)).fill(0x3f, 20, 21),
        (text) => bech32.repair(text),
      ),
    },
    backup: {
      split: now((key) => codex32.split(key, { id: 'cash', threshold: 2, count: 2 })),
      combine: then(shares, (texts) => codex32.combine(texts)),
    },
    crypto: {
      hkdf: now((key) => library.hkdf('sha256', key, { length: 32 })),
      pbkdf2: now((key) =>
        library.pbkdf2('sha256', key, { salt: 'sixteen letters.', iterations: 1, length: 32 }),
      ),
      cmac: now((key) => library.cmac(key, 'message')),
      seal: now((key) => library.seal(key, key)),
      openSecret: then(
        (key) => library.seal(key, key),
        (box, key) => library.openSecret(key, box),
      ),
    },
    keys: {
      importPrivateKey: now(signing('ed25519')),
      sign: then(signing('ed25519'), (key) => library.sign(key, 'message')),
      export: then(signing('p256'), (key) => key.export({ format: 'pem' })),
    },
    io: {
      readSecret: then(
        () => writeFileSync(file, HEX, { mode: 0o600 }),
        () => library.readSecret(file, { codec: hex }),
      ),
      writeSecret: now((key) => library.writeSecret(file, key, { codec: hex, overwrite: true })),
    },
  };
}
