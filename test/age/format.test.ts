// The rules of the specification, each broken in a file that is otherwise valid.

import { hkdfSync } from 'node:crypto';
import { x25519 } from '@noble/curves/ed25519.js';
import { describe, expect, it } from 'vitest';
import { decrypt, decryptSecret, decryptStream, encrypt } from '../../src/age/index.ts';
import { Secret } from '../../src/secret/index.ts';
import * as model from './model.ts';
import {
  errorOf,
  expectBytes,
  expectError,
  FILE_KEY,
  fileOf,
  KEYS,
  NONCE,
  noise,
  opens,
  RECIPIENT,
  refuses,
  SCALAR,
  SIZES,
  STANZA,
  through,
} from './support.ts';

const { CHUNK, stanza, unpadded } = model;
const SCRYPT = model.scryptStanza('open sesame', noise(16), 2, FILE_KEY).text;
const [, SHARE, BODY] = STANZA.match(/-> X25519 (.*)\n(.*)\n/);
const [, SALT] = SCRYPT.match(/-> scrypt (\S*)/);
const OTHER = model.x25519Stanza(noise(32, 'other'), noise(32), FILE_KEY).text;

/** The same bytes, with a spare bit set in the last character. */
const spare = (text) => text.slice(0, -1) + String.fromCharCode(text.charCodeAt(text.length - 1) + 1);
const edited = (file, from, to) => Buffer.from(file.toString('latin1').replace(from, to), 'latin1');

describe('the header', () => {
  it.each([
    ['X25519', STANZA],
    ['scrypt', SCRYPT],
    ['another recipient first', OTHER + STANZA],
    ['an unknown stanza with an empty body', stanza('x-grease !~ }', noise(0)) + STANZA],
    ['a body of one full line, and so an empty one', stanza('example.com/a', noise(48)) + STANZA],
    ['a long body', STANZA + stanza('ssh-rsa AAAA', noise(256))],
    ['the limit of stanzas', stanza('a', noise(0)).repeat(1023) + STANZA],
  ])('is read with %s', (_, stanzas) => opens(fileOf('hello', stanzas), 'hello'));

  it.each([
    ['no stanza', '', /no recipient/],
    ['no argument', `-> \n\n${STANZA}`, /arguments/],
    ['two spaces', STANZA.replace('X25519 ', 'X25519  '), /arguments/],
    ['a space at the end of the arguments', `-> a \n\n${STANZA}`, /arguments/],
    ['an argument beyond ASCII', `-> \xe9\n\n${STANZA}`, /arguments/],
    ['a carriage return', STANZA.replace('\n', '\r\n'), /arguments/],
    ['an empty line between stanzas', `${OTHER}\n${STANZA}`, /neither a stanza/],
    ['no body', `-> a\n${STANZA}`, /body/],
    ['no short last line', `${STANZA}-> a\n${'A'.repeat(64)}\n`, /body/],
    ['a line of 68 columns', `-> a\n${'A'.repeat(68)}\n\n${STANZA}`, /body/],
    ['a padded body', STANZA.replace(BODY, `${BODY}=`), /body/],
    ['spare bits in a body', STANZA.replace(BODY, spare(BODY)), /body/],
    ['a padded share', STANZA.replace(SHARE, `${SHARE}=`), /X25519 stanza/],
    ['spare bits in a share', STANZA.replace(SHARE, spare(SHARE)), /X25519 stanza/],
    ['a short share', STANZA.replace(SHARE, unpadded(noise(31))), /X25519 stanza/],
    ['a long share', STANZA.replace(SHARE, unpadded(noise(33))), /X25519 stanza/],
    ['no share', STANZA.replace(` ${SHARE}`, ''), /X25519 stanza/],
    ['a third X25519 argument', STANZA.replace(SHARE, `${SHARE} a`), /X25519 stanza/],
    ['a long X25519 body', STANZA.replace(BODY, unpadded(noise(33))), /X25519 stanza/],
    ['a bad X25519 stanza after the right one', STANZA + stanza('X25519', noise(32)), /X25519 stanza/],
    ['scrypt and X25519', STANZA + SCRYPT, /only recipient/],
    ['scrypt twice', SCRYPT + SCRYPT, /only recipient/],
    ['scrypt and grease', SCRYPT + stanza('a-grease', noise(1)), /only recipient/],
    ['a short salt', SCRYPT.replace(SALT, unpadded(noise(15))), /scrypt stanza/],
    ['spare bits in a salt', SCRYPT.replace(SALT, spare(SALT)), /scrypt stanza/],
    ['a long scrypt body', stanza(`scrypt ${SALT} 2`, noise(33)), /scrypt stanza/],
    ...['', ' 0', ' 02', ' +2', ' -2', ' 2.0', ' 0x2', ' 2e0', ' 2 2'].map((factor) => [
      `the work factor "${factor}"`,
      SCRYPT.replace(' 2\n', `${factor}\n`),
      /scrypt stanza/,
    ]),
  ])('is refused with %s', (_, stanzas, pattern) =>
    refuses(fileOf('hello', stanzas), 'invalid-format', pattern),
  );

  it.each([
    ['zero', '00'.repeat(32)],
    ['one', `01${'00'.repeat(31)}`],
    ['p - 1', `ec${'ff'.repeat(30)}7f`],
    ['p', `ed${'ff'.repeat(30)}7f`],
  ])('is refused with the share %s, whose secret is all zeros', (_, hex) => {
    const share = Buffer.from(hex, 'hex');
    const salt = Buffer.concat([share, x25519.getPublicKey(SCALAR)]);
    const key = Buffer.from(hkdfSync('sha256', Buffer.alloc(32), salt, 'age-encryption.org/v1/X25519', 32));
    const forged = stanza(`X25519 ${unpadded(share)}`, model.seal(key, Buffer.alloc(12), FILE_KEY));
    return refuses(fileOf('hello', forged), 'invalid-format', /small order/);
  });

  it('has a canonical MAC that covers every stanza', async () => {
    const file = fileOf('hello', OTHER + STANZA);
    const [, mac] = file.toString('latin1').match(/--- (.{43})/);
    for (const wrong of [spare(mac), `${mac}=`, `${mac} `, ` ${mac}`, mac.slice(0, -3)])
      await refuses(edited(file, mac, wrong), 'invalid-format', /MAC/);
    await refuses(edited(file, OTHER, ''), 'authentication-failed', /header .* was changed/);
    await refuses(edited(file, mac, unpadded(noise(32))), 'authentication-failed', /header .* was changed/);
  });

  it('is of version 1', async () => {
    await refuses(edited(fileOf(''), 'v1', 'v2'), 'wrong-version', /other than v1/);
    await refuses(edited(fileOf(''), 'v1', 'v1 '), 'invalid-format', /first line/);
  });

  it('has limits', async () => {
    await refuses(fileOf('', stanza('a', noise(0)).repeat(1024) + STANZA), 'too-long', /1024 recipients/);
    expectError(
      () => decrypt(fileOf('', `-> ${'a'.repeat(2 ** 21)}\n\n`), KEYS),
      'too-long',
      /2097152 bytes/,
    );
    const costing = (factor) => fileOf('', SCRYPT.replace(' 2\n', ` ${factor}\n`));
    await refuses(costing(21), 'too-long', /limit of 20: .*raise maxWorkFactor/);
    await refuses(costing('9'.repeat(400)), 'too-long', /limit of 20 \(/);
    await refuses(costing(2), 'too-long', /limit of 1/, { ...KEYS, maxWorkFactor: 1 });
    await opens(costing(2), '', { ...KEYS, maxWorkFactor: 2 });
  });
});

describe('a key that does not fit', () => {
  it.each([
    ['ssh-ed25519 AAAA', /an SSH key \(ssh-ed25519\)/],
    ['ssh-rsa AAAA', /an SSH key \(ssh-rsa\)/],
    ['mlkem768x25519 AAAA', /post-quantum/],
    ['p256tag AAAA', /hardware key/],
    ['hunter2hunter2', /the key of a plugin/],
    ['x25519 AAAA', /the key of a plugin/],
    ['constructor', /the key of a plugin/],
  ])('names the type of the stanza %s', async (words, pattern) => {
    const foreign = stanza(words, noise(32));
    const { message } = await refuses(fileOf('', foreign), 'unsupported', pattern);
    expect(message).not.toMatch(/hunter|AAAA/);
    await refuses(fileOf('', OTHER + foreign), 'authentication-failed', pattern);
  });

  it('says which kind the file needs', async () => {
    const { identities, passphrase } = KEYS;
    await refuses(fileOf('', SCRYPT), 'invalid-key', /with a passphrase: pass passphrase/, { identities });
    await refuses(fileOf(''), 'invalid-key', /to a public key: pass identities/, { passphrase });
    await refuses(
      fileOf('', OTHER + stanza('a-grease', noise(1))),
      'authentication-failed',
      /these identities$/,
    );
  });

  it('points to a line end that came with the passphrase', async () => {
    const trying = (text) => ({ passphrase: Secret.fromText(text) });
    await refuses(fileOf('', SCRYPT), 'authentication-failed', /does not open the age file$/, trying('open'));
    await refuses(fileOf('', SCRYPT), 'authentication-failed', /text: true/, trying('open sesame\n'));
  });
});

describe('the payload', () => {
  const key = model.payloadKey(FILE_KEY, NONCE);
  const head = Buffer.concat([model.header(STANZA, FILE_KEY), NONCE]);
  const message = noise(2 * CHUNK + 5);
  const [a, b, c] = model.chunks(key, message);
  const full = message.subarray(0, CHUNK);
  const joined = (...parts) => Buffer.concat([head, ...parts]);

  it.each(SIZES)('holds %i bytes', async (size) => {
    await opens(fileOf(noise(size)), noise(size));
    expectBytes(decryptSecret(fileOf(noise(size)), KEYS).expose(), noise(size));
  });

  it('counts chunks past one byte', () => {
    const long = Buffer.alloc(257 * CHUNK, 'age');
    expectBytes(decrypt(fileOf(long), KEYS), long);
  });

  it.each([
    ['no chunk', [], /cut short/],
    ['no last chunk', [a, b], /is cut short/],
    ['a cut chunk', [a, b.subarray(0, 100)], /cut short/],
    ['less than a tag', [a, b, c.subarray(0, 15)], /is cut short/],
    ['a dropped chunk', [a, c], /changed/],
    ['swapped chunks', [b, a, c], /was changed \(/],
    ['a repeated chunk', [a, a, b, c], /was changed \(/],
    ['a line feed added', [a, b, c, Buffer.from('\n')], /extended/],
    ['data after a full last chunk', [model.chunk(key, 0, true, full), Buffer.of(0)], /data follows the end/],
    ['a short chunk that is not marked last', [model.chunk(key, 0, false, noise(5))], /cut short/],
  ])('is refused with %s', async (_, parts, pattern) => {
    await refuses(joined(...parts), 'authentication-failed', pattern);
    expectError(() => decryptSecret(joined(...parts), KEYS), 'authentication-failed', pattern);
  });

  it('is refused with an empty last chunk after others', () =>
    refuses(joined(a, model.chunk(key, 1, true, noise(0))), 'invalid-format', /last chunk .* is empty/));

  it('releases nothing of a chunk that does not verify, and gives its place', async () => {
    const file = joined(a, b, c);
    file[head.length + a.length + CHUNK - 1] ^= 1;
    const { bytes, error } = await through(decryptStream(KEYS), file, 4096);
    expectBytes(bytes, full);
    expect(error).toMatchObject({ code: 'authentication-failed', position: head.length + a.length });
  });

  it('refuses every cut and every changed byte of a short file', () => {
    const file = fileOf('hello');
    for (let at = 0; at < file.length; at++) {
      errorOf(() => decrypt(file.subarray(0, at), KEYS));
      errorOf(() => decrypt(file.with(at, file[at] ^ 1), KEYS));
    }
  });
});

describe('what is written', () => {
  it('has a new share for each stanza, and a new salt and nonce for each file', () => {
    const twice = (options) => [0, 1].map(() => Buffer.from(encrypt('', options)));
    const files = [
      ...twice({ recipients: [RECIPIENT, RECIPIENT] }),
      ...twice({ passphrase: KEYS.passphrase, workFactor: 1 }),
    ];
    const values = files.flatMap((file) => [
      ...file.toString('latin1').match(/^-> .*/gm),
      file.subarray(-32, -16).toString('hex'),
    ]);
    expect(new Set(values).size).toBe(10);
  });
});
