import { bech32 } from '@scure/base';
import { describe, expect, it, vi } from 'vitest';
import { decrypt, decryptSecret, encrypt, generateIdentity, recipientOf } from '../../src/age/index.ts';
import { generateKeyPair, importPrivateKey } from '../../src/crypto/index.ts';
import { lockedMemory } from '../../src/guarded/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { SAVED } from '../cli/support.ts';
import { identityText, recipientText } from './model.ts';
import { expectBytes, expectError, fileOf, IDENTITY, KEYS, noise, RECIPIENT, SCALAR } from './support.ts';

const LOCKED = lockedMemory({ bestEffort: process.platform !== 'linux' });
const SECOND = noise(32, 'second');
const KEYGEN = `# created: 2026-01-01T00:00:00Z\n# public key: ${RECIPIENT}\n${IDENTITY}\n`;
const held = (text) => Secret.from(Buffer.from(text));
const encoded = (prefix, bytes) => bech32.encode(prefix, bech32.toWords(bytes), false);

describe('identities', () => {
  it.each([
    ['a path', '/home/deploy/.config/age/key.txt'],
    ['a password', 'correct horse battery staple 123'],
    ['hex digits', '0123456789abcdef'.repeat(2)],
  ])('refuses %s of 32 bytes, unless it was imported as a key', (_, text) => {
    expect(text).toHaveLength(32);
    expect(expectError(() => recipientOf(held(text)), 'invalid-key').message).toContain('look like text');
    const key = importPrivateKey(held(text), { format: 'raw', type: 'x25519' });
    expect(recipientOf(key)).toBe(recipientOf(key.publicKey));
  });

  it('reads the example of the specification', () => {
    const identity = held('AGE-SECRET-KEY-1GFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPQ4EGAEX');
    expect(recipientOf(identity)).toBe('age1zvkyg2lqzraa2lnjvqej32nkuu0ues2s82hzrye869xeexvn73equnujwj');
  });

  it.each([
    ...Object.entries(SAVED).map(([name, save]) => [name, save(KEYGEN)]),
    ['lower case', IDENTITY.toLowerCase()],
    ['quotes', `"${IDENTITY}"`],
    ['a JSON string', JSON.stringify(KEYGEN)],
    ['a comment after it', `${IDENTITY} # laptop\n`],
    ['a path in a comment', `# from C:\\new\\key.txt\n${IDENTITY}`],
    ["age-keygen's standard error", `Public key: ${RECIPIENT}\n${KEYGEN}`],
    ['32 bytes', SCALAR],
  ])('reads one saved with %s', (_, contents) => {
    const identity = held(contents);
    expect(recipientOf(identity)).toBe(RECIPIENT);
    expectBytes(decrypt(fileOf('hello'), { identities: identity }), 'hello');
    expectBytes(identity.expose(), contents, 'the contents');
  });

  it('tries each one of a file and of a list', () => {
    const both = held(`${identityText(SECOND)}\n\n${KEYGEN}`);
    expect(recipientOf(both)).toBe(`${recipientText(SECOND)}\n${RECIPIENT}`);
    for (const identities of [both, [SECOND, held(KEYGEN)]])
      expectBytes(decrypt(fileOf('a'), { identities }), 'a');
  });

  it('takes an X25519 key pair, even one that cannot be exported', () => {
    const privateKey = importPrivateKey(Secret.kind('Fixed').from(SCALAR), { format: 'raw', type: 'x25519' });
    expect([recipientOf(privateKey), recipientOf(privateKey.publicKey)]).toEqual([RECIPIENT, RECIPIENT]);
    expectBytes(decrypt(encrypt('a', { recipients: privateKey.publicKey }), { identities: privateKey }), 'a');
    privateKey.wipe();
    expectError(() => recipientOf(privateKey), 'wiped', /wiped/);
  });

  it('makes a new one in the form of age-keygen, in the memory that is asked for', () => {
    const identity = generateIdentity({ memory: LOCKED });
    const [, recipient] = identity
      .exposeText()
      .match(/^# created: [\d-]+T[\d:]+Z\n# public key: (age1\w{58})\nAGE-SECRET-KEY-1\w{58}\n$/);
    expect(recipientOf(identity)).toBe(recipient);
    expect(recipientOf(generateIdentity())).not.toBe(recipient);
    expect(identity.protections.locked).toBe(true);
  });

  it.each([
    ['nothing', '\n', 'invalid-key', /is empty/],
    ['a file whose line ends were lost', KEYGEN.replaceAll('\n', ' '), 'invalid-key', /only comments/],
    ['zeros', Buffer.alloc(32), 'invalid-key', /all zeros/],
    [
      'a typo',
      KEYGEN.replace(/.\n$/, (end) => (end[0] === 'Q' ? 'P' : 'Q')),
      'invalid-checksum',
      /^line 3: the identity is mistyped/,
    ],
    ['a cut one', IDENTITY.slice(0, -1), 'invalid-length', /74 characters, not 73/],
    ['a recipient', RECIPIENT, 'invalid-key', /is a recipient/],
    ['a path', '/home/me/key.txt', 'invalid-key', /not a path/],
    ['a .env file', `AGE_KEY=${IDENTITY}`, 'invalid-key', /variable option/],
    ['an encrypted file', fileOf(KEYGEN), 'invalid-key', /decryptSecret/],
    ['PEM', '-----BEGIN PRIVATE KEY-----\nMC4CAQAw\n', 'invalid-key', /importPrivateKey/],
    ['an SSH key', '-----BEGIN OPENSSH PRIVATE KEY-----\nb3Bl\n', 'unsupported', /SSH private key/],
    [
      'a post-quantum one',
      encoded('age-secret-key-pq-', SCALAR).toUpperCase(),
      'unsupported',
      /post-quantum/,
    ],
    ["a plugin's", encoded('age-plugin-yubikey-', SCALAR).toUpperCase(), 'unsupported', /of a plugin/],
    ['a huge file', Buffer.alloc(2 ** 20 + 1, '#'), 'too-long', /1048576/],
    ['too many', `${IDENTITY}\n`.repeat(1025), 'too-long', /1024/],
  ])('names %s', (_, contents, code, pattern) => {
    const { message } = expectError(() => decrypt(fileOf(''), { identities: held(contents) }), code, pattern);
    expect(message.toUpperCase()).not.toContain(IDENTITY.slice(16, 24));
  });
});

describe('recipients', () => {
  const list = `# the team\n${recipientText(SECOND)}\n\n${RECIPIENT}\n`;

  it.each([
    ...Object.entries(SAVED).map(([name, save]) => [name, save(list)]),
    ['a Secret', held(list)],
    ['commas', `${recipientText(SECOND)}, ${RECIPIENT}`],
    ['a list', [recipientText(SECOND), `Public key: ${RECIPIENT}\n`]],
  ])('reads them from %s', (_, recipients) => {
    const file = encrypt('hello', { recipients });
    for (const identities of [SCALAR, SECOND]) expectBytes(decrypt(file, { identities }), 'hello');
  });

  it.each([
    ['CR', '\r'],
    ['U+0085', '\u0085'],
    ['U+2028', '\u2028'],
    ['an escaped line feed', '\\n'],
  ])('takes no recipient from a comment, after %s', (_, mark) => {
    const file = encrypt('', { recipients: `# gone:${mark}${recipientText(SECOND)}\n${RECIPIENT}\n` });
    expectError(() => decrypt(file, { identities: SECOND }), 'authentication-failed', /not encrypted to/);
  });

  it.each([
    ['an unset variable', '', 'invalid-key', /is empty/],
    ['an empty list', [], 'invalid-argument', /empty list/],
    ['a hole in a list', [RECIPIENT, undefined], 'invalid-argument', /^recipients\[1\]/],
    ['a 1 for an l', `${RECIPIENT.slice(0, 20)}1${RECIPIENT.slice(21)}`, 'wrong-prefix', /mistyped/],
    ['a cut one', RECIPIENT.slice(0, -1), 'invalid-length', /62 characters/],
    ['an identity', held(KEYGEN), 'invalid-key', /recipientOf/],
    ['32 bytes', SCALAR, 'invalid-argument', /either half/],
    ['a private key', generateKeyPair('x25519').privateKey, 'invalid-argument', /public key/],
    ['an Ed25519 key', generateKeyPair('ed25519').publicKey, 'invalid-key', /x25519/],
    ['a point of small order', encoded('age', Buffer.alloc(32)), 'invalid-key', /small order/],
    ['ssh-ed25519', `${RECIPIENT}\nssh-ed25519 AAAAC3Nz me@host`, 'unsupported', /^line 2: .*ssh-ed25519/],
    ['ssh-rsa', 'ssh-rsa AAAAB3Nz', 'unsupported', /ssh-rsa/],
    ['a post-quantum one', encoded('age1pq', noise(1216)), 'unsupported', /post-quantum/],
    ['a tagged one', encoded('age1tag', noise(33)), 'unsupported', /p256tag/],
    ["a plugin's", encoded('age1yubikey', noise(33)), 'unsupported', /of a plugin/],
    ['too many', Array(1025).fill(RECIPIENT), 'too-long', /1024/],
  ])('names %s', (_, recipients, code, pattern) => {
    expectError(() => encrypt('', { recipients }), code, pattern);
  });
});

describe('options', () => {
  const { passphrase } = KEYS;

  it.each([
    ['no options', () => encrypt(''), /either recipients or passphrase/],
    ['both kinds of key', () => encrypt('', { recipients: RECIPIENT, passphrase }), /cannot have both/],
    ['an unknown option', () => encrypt('', { recipient: RECIPIENT }), /unknown option/],
    ['a stray work factor', () => encrypt('', { recipients: RECIPIENT, workFactor: 10 }), /for a passphrase/],
    ['a work factor that decrypt would refuse', () => encrypt('', { passphrase, workFactor: 21 }), /1 to 20/],
    ['a passphrase in a string', () => encrypt('', { passphrase: 'a' }), /Secret.fromText/],
    ['an identity in a string', () => decrypt(fileOf(''), { identities: IDENTITY }), /Secret.fromText/],
    ['no key', () => decrypt(fileOf(''), {}), /identities or passphrase/],
    ['no limit', () => decrypt(fileOf(''), { passphrase, maxWorkFactor: 25 }), /1 to 24/],
  ])('refuses %s', (_, call, pattern) => void expectError(call, 'invalid-argument', pattern));

  it.each([1, 28, 64])('refuses a passphrase of %i bytes that were wiped', (length) => {
    const passphrase = new Uint8Array(length);
    expect(expectError(() => encrypt('m', { passphrase }), 'invalid-length').message).toContain('wiped');
  });

  it('refuses an empty passphrase, and warns of one that cannot be typed', () => {
    expectError(() => encrypt('', { passphrase: held('') }), 'invalid-length', /empty/);
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    encrypt('', { passphrase, workFactor: 1 });
    expect(warn).not.toHaveBeenCalled();
    encrypt('', { passphrase: held('open sesame\n'), workFactor: 1 });
    expect(warn.mock.calls[0][1].code).toBe('HARDBYTES_AGE_PASSPHRASE_FROM_FILE');
    warn.mockRestore();
  });

  it.each([32, 70_000])('carries a Secret of %i bytes into the memory that is asked for', (size) => {
    const key = Secret.random(size);
    const again = decryptSecret(encrypt(key, { recipients: RECIPIENT }), { ...KEYS, memory: LOCKED });
    expect(again.equals(key)).toBe(true);
    expect(again.protections.locked).toBe(true);
  });
});
