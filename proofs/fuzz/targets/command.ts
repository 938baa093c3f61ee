import { createECDH, createHash, createHmac, createPrivateKey, createPublicKey, sign } from 'node:crypto';
import { bip39 } from '../../../src/bip39/index.ts';
import { base58check, base64, bech32, cashaddr, codex32, hex, segwit, wif } from '../../../src/index.ts';
import { runCommand } from '../command.ts';
import { mutateBytes, mutateText } from '../mutate.ts';
import type { Random } from '../random.ts';
import { drain, ensure, type Target, type Trial, trial } from '../trial.ts';
import { makeCard, makeShares } from './backup.ts';
import { saved } from './files.ts';

/** `strings` as people keep them: numbered or labelled, in groups, in either case. */
function asPage(random: Random, strings: readonly string[]): string {
  const lines = strings.map((text, i) => {
    const label = random.pick(['', '', `${i + 1}. `, `Share ${i + 1}: `, '# the next one\n']);
    const grouped = text.replace(/.{4}(?=.)/g, `$&${random.pick(['', ' ', '-'])}`);
    return label + (random.oneIn(2) ? grouped.toUpperCase() : grouped);
  });
  return lines.join(random.pick(['\n', '\r\n', '\n\n']));
}

function damagedFile(random: Random, page: string): Uint8Array {
  return random.oneIn(2) ? saved(random, mutateText(random, page)) : mutateBytes(random, saved(random, page));
}

function combining(random: Random): Trial {
  const shares = makeShares(random);
  const seed = hex.encode(drain(codex32.combine(shares)));
  const page = asPage(random, shares);
  const sound = random.oneIn(3);
  const file = sound ? saved(random, page) : damagedFile(random, page);
  return trial({
    inputs: [file, seed, ...shares],
    sound,
    run: () => runCommand(['combine', 'FILE'], file),
    accepted: (output) => ensure(output.includes(seed), 'a page gives its own seed or none'),
  });
}

/** A key with a checksum, as people keep one. Whatever happens to the file, no other key may come out. */
function decoding(random: Random): Trial {
  const key = random.noise(32);
  const fields = { version: random.pick([0x80, 0xef, 0xb0]), privateKey: key, compressed: random.oneIn(2) };
  const [name, text] = random.pick([
    ['wif', wif.encode(fields)],
    ['bech32', bech32.encode('nsec', key)],
    ['base58check', base58check.encode(key)],
  ]);
  const inVariable = random.oneIn(3);
  const page = inVariable
    ? random.pick([`KEY=${text}`, `A=1\nexport KEY="${text}" # ours\nB='2'`])
    : random.pick([
        text,
        `"${text}"`,
        `#old\n${text}\n# end`,
        `'${text}\\n'`,
        text.replace(/.{20}/g, '$&\n'),
      ]);
  const sound = random.oneIn(2);
  const file = sound ? Buffer.from(page) : damagedFile(random, page);
  return trial({
    inputs: [file, text],
    sound,
    run: () =>
      runCommand(['decode', name, 'FILE', '--to', name, ...(inVariable ? ['--variable', 'KEY'] : [])], file),
    accepted: (output) =>
      ensure(
        JSON.parse(output).data.toLowerCase() === text.toLowerCase(),
        'a key keeps its bytes and its label',
      ),
  });
}

/** RFC 8410, section 7. */
function ed25519Pem(seed: Uint8Array): string {
  const key = Buffer.concat([hex.decode('302e020100300506032b657004220420'), seed]);
  return createPrivateKey({ key, format: 'der', type: 'pkcs8' }).export({
    type: 'pkcs8',
    format: 'pem',
  }) as string;
}

function ageFile(random: Random): string {
  const header = `age-encryption.org/v1\n-> ${random.pick(['X25519 AAAA', 'scrypt AAAA 18'])}\nAAAA\n--- AAAA\n`;
  return random.pick([header, `-----BEGIN AGE ENCRYPTED FILE-----\n${btoa(header)}\n`]);
}

function inspecting(random: Random): Trial {
  const key = random.noise(32);
  const anyLength = random.bytes(random.pick([0, 1, 21, 22, 33, 34, 78, random.size(100)]));
  // Each text, and whether it is a secret.
  const [page, secret] = random.pick<() => [string, boolean]>([
    () => [asPage(random, makeShares(random)), true],
    () => [wif.encode({ version: 0x80, privateKey: key, compressed: true }), true],
    () => [bech32.encode(random.pick(['nsec', 'age-secret-key-']), key), true],
    () => [random.pick([hex, base64]).encode(key), true],
    () => [bip39.encode(key), true],
    () => [`PORT=80\nAPP_KEY=${hex.encode(key)}`, true],
    () => [`nostr:${bech32.encode('nsec', key)}`, true],
    () => [ed25519Pem(key), true],
    () => [ageFile(random), false],
    () => [
      `bitcoin:${segwit.encode({ prefix: 'bc', version: 1, program: key })}?amount=1&label=a%20b`,
      false,
    ],
    () => [asPage(random, makeCard(random)), false],
    () => [bech32.encode(random.pick(['npub', 'nsec', 'bc', 'age']), anyLength, { limit: 999 }), false],
    () => [base58check.encode(anyLength.fill(random.pick([0, 4, 5, 0x80]), 0, 1)), false],
    () => [segwit.encode({ prefix: 'bc', version: random.int(0, 16), program: key }), false],
    () => [cashaddr.encode({ prefix: 'bitcoincash', type: random.int(0, 15), hash: key }), false],
  ])();
  const sound = random.oneIn(2);
  const file = sound ? saved(random, page) : damagedFile(random, page);
  return trial({
    inputs: [file, page],
    sound: sound && secret,
    run: () => runCommand(['inspect', 'FILE'], file),
    accepted(output) {
      JSON.parse(output);
      const shown = [hex.encode(key.subarray(8, 16)), page.slice(-20)].some((part) => output.includes(part));
      ensure(!(secret && shown), 'inspect shows no secret');
    },
  });
}

/** A private key with a checksum gives its own public key or none. */
function derivingPublicKey(random: Random): Trial {
  const key = random.noise(32);
  const curve = createECDH('secp256k1');
  curve.setPrivateKey(key);
  const text = random.pick([
    bech32.encode('nsec', key),
    wif.encode({ version: random.pick([0x80, 0xef]), privateKey: key, compressed: random.oneIn(2) }),
  ]);
  const page = random.pick([text, `"${text}"`, `# ours\n${text}\n`, text.replace(/.{20}/g, '$&\n')]);
  const sound = random.oneIn(3);
  const file = sound ? saved(random, page) : damagedFile(random, page);
  return trial({
    inputs: [file, text],
    sound,
    run: () => runCommand(['pubkey', 'FILE', '--to', 'xonly'], file),
    accepted: (output) =>
      ensure(
        output.includes(curve.getPublicKey('hex', 'compressed').slice(2)),
        'a key gives its own public key',
      ),
  });
}

/** Whatever happens to a signature's file, it never holds for another message. */
function verifying(random: Random): Trial {
  const privateKey = createPrivateKey(ed25519Pem(random.noise(32)));
  const KEY = createPublicKey(privateKey).export({ type: 'spki', format: 'pem' });
  const message = random.bytes(random.size(100));
  const signature = sign(null, message, privateKey);
  const text = signature.toString(random.pick(['hex', 'base64', 'base64url'] as const));
  const [intact, isSame] = [random.oneIn(2), random.oneIn(2)];
  const whole = random.oneIn(3) ? signature : saved(random, text);
  const file = intact ? whole : mutateBytes(random, whole);
  const DATA = isSame ? message : Uint8Array.of(...message, 0);
  return trial({
    inputs: [file],
    sound: intact && isSame,
    run: () => runCommand(['verify', '-k', 'KEY', '-s', 'FILE', 'DATA'], file, { KEY, DATA }),
    accepted: () => ensure(isSame, 'a signature holds for one message'),
  });
}

/** A list names standard input alone. A damaged one gets no slash or dot, so that it names no other file. */
function checking(random: Random): Trial {
  const data = random.bytes(random.size(100));
  const algorithm = random.pick(['sha1', 'sha256', 'sha512']);
  const digest = createHash(algorithm).update(data).digest('hex');
  const page = random.pick([
    `${digest}  -\n`,
    `# ours\n${digest} *-\n`,
    `${algorithm.toUpperCase()} (-) = ${digest}\n`,
    `\\${digest}  -\n`,
  ]);
  const [intact, isSame] = [random.oneIn(2), random.oneIn(2)];
  const LIST = intact ? saved(random, page) : saved(random, mutateText(random, page).replace(/[/.]/g, ''));
  return trial({
    inputs: [LIST],
    sound: intact && isSame,
    run: () => runCommand(['hash', '--check', 'LIST'], isSame ? data : Uint8Array.of(...data, 0), { LIST }),
    accepted: () => ensure(isSame, 'a list holds for one file'),
  });
}

function expecting(random: Random): Trial {
  const [KEY, body] = [random.noise(32), random.bytes(random.size(100))];
  const mac = createHmac('sha256', KEY)
    .update(body)
    .digest(random.pick(['hex', 'base64'] as const));
  const header = random.pick(['', 'sha256=', 't=1,v1=', 'v1,']) + mac;
  const [intact, isSame] = [random.oneIn(2), random.oneIn(2)];
  const text = intact ? header : mutateText(random, header);
  return trial({
    inputs: [KEY, text, mac],
    sound: intact && isSame,
    run: () =>
      runCommand(
        ['hmac', 'sha256', '-k', 'KEY', '--from', 'raw', `--expect=${text}`],
        isSame ? body : Uint8Array.of(...body, 0),
        { KEY },
      ),
    accepted: () => ensure(isSame, 'a MAC holds for one message'),
  });
}

export const COMMAND_TARGETS: Record<string, Target> = {
  'command-inspect': inspecting,
  'command-decode': decoding,
  'command-combine': combining,
  'command-pubkey': derivingPublicKey,
  'command-verify': verifying,
  'command-check': checking,
  'command-expect': expecting,
};
