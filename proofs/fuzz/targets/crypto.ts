import { checkPrimeSync, createPrivateKey } from 'node:crypto';
import {
  cipher,
  importPrivateKey,
  importPublicKey,
  type KeyFormat,
  type KeyType,
  open,
  openSecret,
  type PrivateKey,
  sign,
  verify,
} from '../../../src/crypto/index.ts';
import { describeKeyFile } from '../../../src/crypto/key-files/describe.ts';
import { parseJson } from '../../../src/crypto/key-files/json.ts';
import { armor, certificate, sshFiles } from '../../../test/crypto/key-makers.ts';
import { concat, latin1, mutateBytes, mutateText } from '../mutate.ts';
import { Random } from '../random.ts';
import { drain, ENCODES_BACK, ensure, ensureSame, type Target, type Trial, trial } from '../trial.ts';

const TYPES = ['ed25519', 'x25519', 'p256', 'p384', 'secp256k1', 'rsa'] as const;
const EXPONENT = 65_537n;

function inverse(value: bigint, modulus: bigint): bigint {
  const rest = value % modulus;
  return rest === 1n ? 1n : (1n + modulus * (rest - inverse(modulus, rest))) / rest;
}

/** A short RSA key that is the same in every run, which OpenSSL's generator cannot give. */
function rsaJwk(random: Random): Uint8Array {
  const [p, q] = [0, 1].map(() => {
    let candidate = BigInt(`0xf${Buffer.from(random.noise(64)).toString('hex').slice(1)}`) | 1n;
    while (candidate % EXPONENT === 1n || !checkPrimeSync(candidate)) candidate += 2n;
    return candidate;
  });
  const d = inverse(EXPONENT, (p - 1n) * (q - 1n));
  const numbers = { n: p * q, e: EXPONENT, d, p, q, dp: d % (p - 1n), dq: d % (q - 1n), qi: inverse(q, p) };
  const spell = (_: string, value: unknown): unknown =>
    typeof value === 'bigint'
      ? Buffer.from(value.toString(16).replace(/^(?=.(..)*$)/, '0'), 'hex').toString('base64url')
      : value;
  return Buffer.from(JSON.stringify({ kty: 'RSA', ...numbers }, spell));
}

const keys = new Map<KeyType, PrivateKey>();

function keyOf(type: KeyType): PrivateKey {
  const random = new Random(type);
  const key =
    keys.get(type) ??
    (type === 'rsa'
      ? importPrivateKey(rsaJwk(random), { format: 'jwk', legacy: true })
      : importPrivateKey(random.noise(type === 'p384' ? 48 : 32), { format: 'raw', type }));
  keys.set(type, key);
  return key;
}

/** Damages a key file, or what lies inside its armour or one of its fields. */
function damageFile(random: Random, file: Uint8Array, format: KeyFormat): Uint8Array {
  if (format === 'der' || format === 'raw') return mutateBytes(random, file);
  const text = latin1(file);
  if (random.oneIn(2)) return Buffer.from(mutateText(random, text));
  const inner = (digits: string, encoding: BufferEncoding): string =>
    Buffer.from(mutateBytes(random, Buffer.from(digits, encoding))).toString(encoding);
  if (format === 'pem')
    return Buffer.from(text.replace(/(?<=-\n)[^-]+/, (body) => `${inner(body, 'base64')}\n`));
  const jwk = JSON.parse(text);
  const field = random.pick([...Object.keys(jwk), 'key_ops', 'oth']);
  const changed = inner(jwk[field] ?? '', 'base64url');
  jwk[field] = random.pick([
    changed,
    changed,
    changed,
    undefined,
    null,
    -1.5e3,
    [{ a: ['\\"'] }],
    '\u00e9\n',
  ]);
  return Buffer.from(JSON.stringify(jwk, null, random.int(0, 2)));
}

function privateFile(random: Random, key: PrivateKey, format: KeyFormat): Uint8Array {
  if (format === 'jwk' || format === 'raw' || key.type.endsWith('25519') || random.oneIn(2)) {
    return drain(key.export({ format }));
  }
  const theirs = createPrivateKey(latin1(drain(key.export({ format: 'pem' }))));
  return Buffer.from(theirs.export({ type: key.type === 'rsa' ? 'pkcs1' : 'sec1', format: format as 'der' }));
}

function publicFile(random: Random, { publicKey, type }: PrivateKey, format: KeyFormat): Uint8Array {
  if (format === 'pem') return Buffer.from(publicKey.export({ format }));
  if (format === 'jwk') return Buffer.from(JSON.stringify(publicKey.export({ format })));
  const compressed = format === 'raw' && !type.endsWith('25519') && random.oneIn(2);
  return publicKey.export(compressed ? { format, compressed } : { format });
}

function keyFiles(half: 'private' | 'public'): Target {
  return (random) => {
    const type = random.pick(TYPES);
    const format: KeyFormat = random.pick(['pem', 'der', 'jwk', type === 'rsa' ? 'der' : 'raw']);
    const sound = (half === 'private' ? privateFile : publicFile)(random, keyOf(type), format);
    const file = random.oneIn(10) ? sound : damageFile(random, sound, format);
    const options = { format, type, legacy: true };
    function rewrite(source: Uint8Array, as: typeof options): Uint8Array {
      if (half === 'public') return importPublicKey(source, as).export({ format: 'der' });
      const key = importPrivateKey(source, as);
      const der = drain(key.export({ format: 'der' }));
      key.wipe();
      return der;
    }
    return trial({
      inputs: [file],
      setting: options,
      sound: file === sound,
      run: () => rewrite(file, options),
      // A key has many lawful files, so it is the key that must come back.
      accepted: (der) =>
        ensureSame(rewrite(der, { ...options, format: 'der' }), der, 'a key survives being written again'),
    });
  };
}

/** Each keeps the key that the text holds. */
const WRAPPINGS: readonly ((text: string) => string)[] = [
  (text) => text,
  (text) => JSON.stringify(text),
  (text) => `'${text.replaceAll('\n', '\r\n')}'`,
  (text) => text.replaceAll('\n', ' '),
  (text) => text.replaceAll('-----', '\u2014\u2013'),
  (text) => Buffer.from(text).toString('base64'),
];

/** The text of a key in another tool's container, whose binary contents go through `damage`. */
function container(
  random: Random,
  key: PrivateKey,
  damage: (bytes: Uint8Array) => Uint8Array,
): [string, boolean] {
  const jwk = JSON.parse(latin1(drain(key.export({ format: 'jwk' }))));
  const der = (): Uint8Array => damage(drain(key.export({ format: 'der' })));
  const signed = (): Uint8Array =>
    damage(certificate(key.publicKey.export({ format: 'der' }), 'leaf', 'root'));
  const root = (): Uint8Array => certificate(keyOf('p384').publicKey.export({ format: 'der' }), 'root');
  const pair = (): Uint8Array => Buffer.concat([jwk.d, jwk.x].map((text) => Buffer.from(text, 'base64url')));
  const blob = (): Buffer => Buffer.from(damage(sshFiles(jwk).blob));
  const forms: (() => [text: string, isPrivate: boolean])[] = [
    () => [armor('OPENSSH PRIVATE KEY', damage(sshFiles(jwk).binary)), true],
    () => [`no-pty ${sshFiles(jwk).line.split(' ')[0]} ${blob().toString('base64')} laptop\n`, false],
    () => [armor('SSH2 PUBLIC KEY', blob()).replace('\n', '\nComment: "laptop"\n'), false],
    () => [armor('CERTIFICATE', signed()) + armor('CERTIFICATE', root()), false],
    () => [Buffer.from(signed()).toString('base64'), false],
    () => [JSON.stringify({ type: 'service_account', private_key: armor('PRIVATE KEY', der()) }), true],
    () => [JSON.stringify({ keys: [jwk] }, null, 1), true],
    () => [key.type === 'ed25519' ? `[${damage(pair()).join()}]` : Buffer.from(der()).toString('hex'), true],
  ];
  return random.pick(forms)();
}

/** Files as people hold them, with damage inside the container, in its text, or in the bytes around it all. */
function heldKeys(random: Random): Trial {
  const key = keyOf(random.pick(['ed25519', 'p256', 'p384', 'rsa']));
  const stage = random.int(0, 3);
  const [text, isPrivate] = container(random, key, (bytes) =>
    stage === 1 ? mutateBytes(random, bytes) : bytes,
  );
  const wrapped = random.pick(WRAPPINGS)(stage === 2 ? mutateText(random, text) : text);
  const saved = Buffer.from(`\ufeff${wrapped}`, random.pick(['utf8', 'utf16le'] as const));
  const file = stage === 3 ? mutateBytes(random, saved) : saved;
  function run(): string {
    const items = describeKeyFile(file);
    const held = isPrivate ? importPrivateKey(file, { legacy: true }) : undefined;
    held?.wipe();
    const found = held?.publicKey ?? importPublicKey(file, { legacy: true });
    ensure(
      items.some(({ publicKey }) => publicKey?.equals(found)),
      'a description has the key that import gives',
    );
    return found.export({ format: 'pem' });
  }
  return trial({
    inputs: [file],
    sound: stage === 0,
    run,
    // Damage can make another valid key, where the file has no second half to check it by.
    accepted: (pem) =>
      ensure(stage > 0 || pem === key.publicKey.export({ format: 'pem' }), 'the key comes back'),
  });
}

function jsonTexts(random: Random): Trial {
  const value = { a: [random.int(0, 999), -1.5e-7, true, null, {}], '\u00e9\n': latin1(random.bytes(8)) };
  const file = Buffer.from(mutateText(random, JSON.stringify(value, null, random.int(0, 1))));
  function isJson(): boolean {
    try {
      return JSON.parse(file.toString()) !== undefined;
    } catch {
      return false;
    }
  }
  return trial({
    inputs: [file],
    run: () => parseJson(file).kind,
    accepted: () => ensure(isJson(), 'what JSON.parse refuses is refused'),
    refused: () => ensure(!isJson(), 'what JSON.parse takes is taken'),
  });
}

function signatures(random: Random): Trial {
  // The two kinds whose signatures depend on the message alone; for ECDSA the damage is done to random numbers.
  const key = keyOf(random.pick(['ed25519', 'p256', 'secp256k1'])) as PrivateKey<'ed25519'>;
  const message = random.bytes(random.size(200));
  const number = (): Uint8Array => concat([Uint8Array.of(2, 32, 1), random.bytes(31)]);
  const sound =
    key.type === 'ed25519' ? sign(key, message) : concat([Uint8Array.of(0x30, 68), number(), number()]);
  const signature = random.oneIn(5) ? sound : mutateBytes(random, sound);
  const options = key.type === 'ed25519' ? {} : random.options({ format: ['der', 'raw'] });
  const genuine = key.type === 'ed25519' && Buffer.compare(signature, sound) === 0;
  return trial({
    inputs: [message, signature],
    setting: [key.type, options],
    sound: true,
    run: () => verify(key.publicKey, message, signature, options),
    accepted: (valid) => ensure(valid === genuine, 'only the genuine signature verifies'),
  });
}

function boxes(random: Random): Trial {
  const [key, iv, aad] = [random.noise(32), random.noise(12), random.bytes(random.int(0, 20))];
  const plaintext = random.bytes(random.size());
  const { ciphertext, tag } = cipher('aes-256-gcm').encrypt(plaintext, { key, iv, aad });
  const sound = concat([iv, ciphertext, tag]);
  const box = random.oneIn(4) ? sound : mutateBytes(random, sound);
  const intoSecret = random.oneIn(2);
  return trial({
    inputs: [box, key, aad, plaintext],
    sound: box === sound,
    run: () => (intoSecret ? drain(openSecret(key, box, { aad })) : open(key, box, { aad })),
    accepted: (opened) => ensureSame([box, opened], [sound, plaintext], 'only the genuine box opens'),
  });
}

function paddings(random: Random): Trial {
  const cbc = cipher('aes-128-cbc');
  const options = { key: random.noise(16), iv: random.noise(16) };
  const length = random.size(5000);
  const sound = concat([random.bytes(length), new Uint8Array(16 - (length % 16)).fill(16 - (length % 16))]);
  const padded = sound.slice();
  padded.set(mutateBytes(random, sound.subarray(-16)).subarray(0, 16), sound.length - 16);
  const { ciphertext } = cbc.encrypt(padded, { ...options, padding: false });
  const intoSecret = random.oneIn(2);
  return trial({
    inputs: [ciphertext, options.key, padded],
    run: () =>
      intoSecret ? drain(cbc.decryptSecret(ciphertext, options)) : cbc.decrypt(ciphertext, options),
    accepted: (plaintext) => ensureSame(cbc.encrypt(plaintext, options).ciphertext, ciphertext, ENCODES_BACK),
  });
}

export const CRYPTO_TARGETS: Record<string, Target> = {
  'key-private': keyFiles('private'),
  'key-public': keyFiles('public'),
  'key-held': heldKeys,
  'key-json': jsonTexts,
  signature: signatures,
  box: boxes,
  'cbc-padding': paddings,
};
