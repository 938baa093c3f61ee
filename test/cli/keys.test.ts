// keygen, pubkey, sign and verify, by themselves and both ways against openssl, ssh-keygen and age.

import { execFileSync } from 'node:child_process';
import { createHash, generateKeyPairSync } from 'node:crypto';
import { existsSync, linkSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { describe, expect, it } from 'vitest';
import { encrypt } from '../../src/age/index.ts';
import { bech32 } from '../../src/bech32/index.ts';
import { MAX_MESSAGE } from '../../src/cli/commands/keys/scheme.ts';
import { wif } from '../../src/codecs/index.ts';
import { seededBytes, toHex } from '../support/index.ts';
import { changed, cli, fails, folder, has, ON_TERMINAL, output, SAVED, warns } from './support.ts';

const DATA = Buffer.from(seededBytes(70_000, 3));
const SCALAR = seededBytes(32, 4);
const POINT = secp256k1.getPublicKey(SCALAR);
const NSEC = bech32.encode('nsec', SCALAR);
const NPUB = bech32.encode('npub', POINT.subarray(1));
const WIF = wif.encode({ version: 0x80, privateKey: SCALAR, compressed: true });
const RSA = generateKeyPairSync('rsa', { modulusLength: 2048 });
const sha256 = (bytes) => createHash('sha256').update(bytes).digest();

/** A folder with the file `data`. In the lines that `at` and `tool` take, `@name` is a file in it. */
function bench() {
  const path = folder();
  path('data', DATA);
  const at = (line) => line.split(' ').map((word) => word.replace(/@([\w.]+)/, (_, name) => path(name)));
  const tool = (line) => execFileSync(at(line)[0], at(line).slice(1), { stdio: 'pipe' }).toString();
  return { path, at, tool, read: (name) => readFileSync(path(name), 'utf8') };
}

/** A bench with the files `key` and `pub`. */
async function benchFor(type) {
  const made = bench();
  if (type === 'rsa') made.path('key', RSA.privateKey.export({ format: 'pem', type: 'pkcs8' }));
  else await output(made.at(`keygen ${type} -o @key`));
  await output(made.at('pubkey @key -o @pub'));
  return made;
}

describe('keygen', () => {
  it('makes a private identity that encrypt takes, and replaces no file in silence', async () => {
    const { at, read, path } = bench();
    const { err } = await cli(at('keygen -o @key'), '', ON_TERMINAL);
    const key = read('key');
    const recipient = (await output(at('pubkey @key'))).trim();
    expect(key).toMatch(
      new RegExp(`^# created: \\S+\n# public key: ${recipient}\nAGE-SECRET-KEY-1\\w{58}\n$`),
    );
    expect(err).toBe(`Public key: ${recipient}\n`);
    if (process.platform !== 'win32') expect(statSync(path('key')).mode & 0o777).toBe(0o600);
    await fails(at('keygen -o @key'), '', 2, /--force/);
    expect(read('key')).toBe(key);
    await output(at(`encrypt -r ${recipient} -o @box`), 'hello');
    expect(await output(at('decrypt -i @key @box'))).toBe('hello');
  });

  it.skipIf(!has('age-keygen'))('agrees with age-keygen, both ways', async () => {
    const { at, tool } = bench();
    await output(at('keygen -o @ours'));
    tool('age-keygen -o @theirs');
    for (const name of ['ours', 'theirs'])
      expect(await output(at(`pubkey @${name}`)), name).toBe(tool(`age-keygen -y @${name}`));
  });

  it('protects an identity with a passphrase that is typed twice', { timeout: 60_000 }, async () => {
    const { at, read } = bench();
    const { err } = await cli(at('keygen -p -o @key'), '', { ...ON_TERMINAL, typed: ['sésame', 'sésame'] });
    expect(read('key')).toMatch(/^-----BEGIN AGE ENCRYPTED FILE-----\n/);
    const { out } = await cli(at('pubkey @key'), '', { ...ON_TERMINAL, typed: ['sésame'] });
    expect(err).toBe(`Public key: ${out}`);
  });

  it.skipIf(!has('openssl'))('protects a PEM so that openssl opens it', { timeout: 60_000 }, async () => {
    const { at, path, tool } = bench();
    path('pass', 'sésame\n');
    await output(at('keygen ed25519 --passphrase-file @pass -o @key'));
    expect(await output(at('pubkey @key --passphrase-file @pass'))).toBe(
      tool('openssl pkey -in @key -passin file:@pass -pubout'),
    );
    expect(tool('openssl asn1parse -in @key')).toMatch(/PBKDF2.*:0927C0.*hmacWithSHA256.*aes-256-cbc/s);
    await fails(at('sign -k @key -o @sig'), '', 1, /passphrase is wrong/, {
      ...ON_TERMINAL,
      terminal: ['stderr'],
      typed: ['open'],
    });
    await fails(at('sign -k @key -o @sig'), '', 2, /no terminal.*--passphrase-file/);
    expect(existsSync(path('sig'))).toBe(false);
  });

  it.each([
    ['entries that differ', ['a', 'b'], /differ/],
    ['an empty passphrase', ['', ''], /empty/],
    ['a passphrase that could not be read again', Array(2).fill('a'.repeat(1025)), /1024 bytes/],
  ])('leaves nothing after %s', async (_, typed, pattern) => {
    const { at, path } = bench();
    await fails(at('keygen ed25519 -p -o @key'), '', 1, pattern, { ...ON_TERMINAL, typed });
    expect(existsSync(path('key'))).toBe(false);
  });

  it.each([
    ['P-256 --to jwk', ''],
    ['ed25519 --to hex', ' --type ed25519'],
    ['secp256k1 --to nsec', ''],
    ['secp256k1 --to wif --network testnet --uncompressed', ''],
    ['rsa --bits 2048', ''],
  ])('makes %s, which signs', { timeout: 60_000 }, async (line, extra) => {
    const { at, path } = bench();
    const { publicKey, privateKey } = JSON.parse((await cli(`keygen ${line} --json`)).out);
    path('key', privateKey);
    expect(await output(at(`pubkey @key${extra}`))).toBe(`${publicKey}\n`);
    await output(at(`sign -k @key @data -o @sig${extra}`));
    const type = line.includes('wif') ? ' --type secp256k1' : extra;
    expect(await output(at(`verify -k - -s @sig @data${type}`), publicKey)).toMatch(/^Valid/);
  });

  it.skipIf(process.platform === 'win32')('warns of a redirection that others can read', async () => {
    await warns('keygen', '', /chmod 600/, { mode: 0o644 });
    expect(await cli('keygen', '', { mode: 0o600 })).toMatchObject({ status: 0, err: '' });
  });

  it.each([
    'dsa',
    '--to hex',
    'ed25519 --bits 2048',
    'rsa --bits 1024',
    'rsa --to hex',
    'p256 --to wif',
    'p256 --to jwk -p',
    'p256 --network testnet',
  ])('refuses `%s` before it asks for anything', async (line) =>
    expect(await cli(`keygen ${line}`, '', ON_TERMINAL)).toMatchObject({ status: 2, out: '', asked: [] }),
  );
});

describe('pubkey', () => {
  it.each(Object.keys(SAVED).filter((way) => !way.includes('line separator')))(
    'reads each kind of key saved with %s',
    async (way) => {
      const pair = generateKeyPairSync('ed25519');
      const rows = [
        ['', NSEC, NPUB],
        ['', WIF, toHex(POINT)],
        ['--type secp256k1', `0x${toHex(SCALAR)}`, toHex(POINT)],
        [
          '',
          pair.privateKey.export({ format: 'pem', type: 'pkcs8' }),
          pair.publicKey.export({ format: 'pem', type: 'spki' }).trim(),
        ],
      ];
      for (const [options, key, expected] of rows)
        expect(await output(`pubkey ${options}`, SAVED[way](`${key}\n`)), expected).toBe(`${expected}\n`);
    },
  );

  it('keeps what a format says of its public key, and writes other forms', async () => {
    const whole = `${toHex(secp256k1.getPublicKey(SCALAR, false))}\n`;
    expect(await output('pubkey', wif.encode({ version: 0xb0, privateKey: SCALAR, compressed: false }))).toBe(
      whole,
    );
    expect(await output('pubkey --type secp256k1 --uncompressed', toHex(POINT))).toBe(whole);
    expect(await output('pubkey --to npub', WIF)).toBe(`${NPUB}\n`);
    expect(await output('pubkey --to xonly', NSEC.toUpperCase())).toBe(`${toHex(POINT.subarray(1))}\n`);
    expect(toHex((await cli('pubkey --to raw --type secp256k1', SCALAR)).bytes)).toBe(toHex(POINT));
    const names = { kid: 'spring', alg: 'RS384' };
    const jwk = await output(
      'pubkey',
      JSON.stringify({ ...RSA.privateKey.export({ format: 'jwk' }), ...names }),
    );
    expect(JSON.parse(jwk)).toEqual({ ...RSA.publicKey.export({ format: 'jwk' }), ...names });
  });

  it('gives a line for each identity, and converts a recipient', async () => {
    const files = [await output('keygen'), await output('keygen')];
    const recipients = files.map((file) => `${file.match(/age1\w+/)[0]}\n`);
    expect(await output('pubkey', files.join(''))).toBe(recipients.join(''));
    expect(await output('pubkey --to age', await output('pubkey --to pem', `# me\n${recipients[0]}`))).toBe(
      recipients[0],
    );
    await fails('pubkey --to der', files.join(''), 2, /2 keys/);
    await fails('pubkey', encrypt('', { recipients: recipients[0] }), 1, /hardbytes decrypt/, {
      terminal: ['stderr'],
      env: { NO_COLOR: '1' },
      typed: ['a'],
    });
  });

  it
    .skipIf(!has('ssh-keygen'))
    .each(['ed25519 -N ', 'ecdsa -N ', 'rsa -b 2048 -N ', 'ed25519 -a 1 -N secret'])(
    'agrees with ssh-keygen -t %s',
    async (options) => {
      const { at, tool, read } = bench();
      tool(`ssh-keygen -q -f @key -t ${options}`);
      const line = `${read('key.pub').split(' ', 2).join(' ')}\n`;
      expect(await output(at('pubkey @key'))).toBe(line);
      expect(await output('pubkey --to ssh', await output(at('pubkey @key.pub --to pem')))).toBe(line);
    },
  );

  it.each([
    ['hex with no type', '', toHex(SCALAR), 2, /--type/],
    ['a mistyped nsec', '', changed(NSEC, 20, NSEC[20] === 'q' ? 'p' : 'q'), 1, /checksum/],
    ['a mistyped WIF', '', changed(WIF, 20, WIF[20] === 'q' ? 'p' : 'q'), 1, /checksum/],
    ['a key of zeros', '--type secp256k1', '00'.repeat(32), 1, /above 0/],
    ['another type', '--type ed25519', NSEC, 1, /secp256k1, not ed25519/],
    ['a form that the type lacks', '--to ssh', NSEC, 2, /only for/],
    ['compression for npub', '--compressed', NSEC, 2, /--to hex/],
    ['another prefix', '', bech32.encode('note', SCALAR), 1, /inspect/],
    ['nothing', '', '', 1, /empty/],
  ])('refuses %s, and repeats none of it', async (_, options, key, status, pattern) => {
    expect(await fails(`pubkey ${options}`, key, status, pattern)).not.toMatch(/\w{20}|import|\{/);
  });
});

describe.skipIf(!has('openssl'))('against openssl', () => {
  it('Ed25519', async () => {
    const { at, tool, path } = await benchFor('ed25519');
    await output(at('sign -k @key @data -o @ours'));
    tool('openssl pkeyutl -verify -rawin -pubin -inkey @pub -sigfile @ours -in @data');
    tool('openssl pkeyutl -sign -rawin -inkey @key -in @data -out @theirs');
    expect(readFileSync(path('ours'))).toEqual(readFileSync(path('theirs')));
    expect(await output(at('verify -k @pub -s @theirs'), DATA)).toBe('Valid signature (ed25519)\n');
  });

  it.each([
    ['p256', '', '-sha256'],
    ['p256', ' --hash SHA-512', '-sha512'],
    ['p384', '', '-sha384'],
    ['secp256k1', '', '-sha256'],
    ['secp256k1', ' --hash sha512', '-sha512'],
    ['secp256k1', ' --hash sha224', '-sha224'],
    ['rsa', '', '-sha256 -sigopt rsa_padding_mode:pss'],
    ['rsa', ' --padding pkcs1', '-sha256'],
    ['rsa', ' --padding pkcs1 --hash sha1 --legacy', '-sha1'],
  ])('%s%s', async (type, ours, theirs) => {
    const { at, tool } = await benchFor(type);
    await output(at(`sign -k @key @data -o @ours${ours}`));
    tool(`openssl dgst ${theirs} -verify @pub -signature @ours @data`);
    // Half of OpenSSL's ECDSA signatures have a high s.
    for (let round = 0; round < (type === 'secp256k1' ? 4 : 1); round++) {
      tool(`openssl dgst ${theirs} -sign @key -out @theirs @data`);
      await output(at(`verify -k @pub -s @theirs @data${ours.replace(' --padding pkcs1', '')}`));
    }
    await fails(at(`verify -k @pub -s @theirs${ours}`), DATA.subarray(1), 1, /NOT valid: /);
  });

  it.each([
    '',
    ' -pkeyopt rsa_pss_keygen_md:sha384 -pkeyopt rsa_pss_keygen_mgf1_md:sha384 -pkeyopt rsa_pss_keygen_saltlen:48',
  ])('a key that is bound to PSS%s', { timeout: 60_000 }, async (options) => {
    const { at, tool } = bench();
    const hash = options ? '-sha384' : '-sha256';
    tool(`openssl genpkey -algorithm RSA-PSS -pkeyopt rsa_keygen_bits:2048${options} -out @key`);
    await output(at('pubkey @key -o @pub'));
    await output(at('sign -k @key @data -o @ours'));
    tool(`openssl dgst ${hash} -verify @pub -signature @ours @data`);
    tool(`openssl dgst ${hash} -sign @key -out @theirs @data`);
    await output(at('verify -k @pub -s @theirs @data'));
  });

  it('a certificate, and a hash that is not the default', async () => {
    const { at, tool } = await benchFor('p384');
    tool('openssl req -x509 -key @key -subj /CN=test -out @cert');
    tool('openssl dgst -sha256 -sign @key -out @sig @data');
    await fails(
      at('verify -k @cert -s @sig @data'),
      '',
      1,
      /NOT valid, though it would be with --hash sha256/,
    );
    await output(at('verify -k @cert -s @sig @data --hash sha256'));
  });
});

describe('on secp256k1', () => {
  it('an nsec signs the SHA-256 of the file with Schnorr', async () => {
    const { at, path } = bench();
    const { bytes } = await cli(at('sign -k - @data'), NSEC);
    expect(schnorr.verify(bytes, sha256(DATA), POINT.subarray(1))).toBe(true);
    path('sig', toHex(schnorr.sign(sha256(DATA), SCALAR)));
    path('id', `${toHex(sha256(DATA))}\n`);
    expect(await output(at('verify -k - -s @sig @data'), NPUB)).toBe('Valid signature (schnorr)\n');
    await output(at('verify -k - -s @sig --prehashed @id'), NPUB);
    await fails(at('verify -k - -s @sig @data --type secp256k1'), toHex(POINT), 1, /with --scheme schnorr/);
    await fails(at('sign -k - --prehashed @sig'), NSEC, 1, /32 bytes/);
  });

  it('a recoverable signature gives its key', async () => {
    const { at, path } = bench();
    const { bytes } = await cli(at('sign -k - @data --hash keccak256 --format recoverable'), WIF);
    const theirs = secp256k1.sign(keccak_256(DATA), SCALAR, { prehash: false, format: 'recovered' });
    expect(toHex(bytes)).toBe(toHex(Uint8Array.of(...theirs.subarray(1), theirs[0])));
    for (const offset of [0, 27]) {
      path('sig', `0x${toHex(Uint8Array.of(...bytes.subarray(0, 64), bytes[64] + offset))}`);
      expect(await output(at('pubkey --recover @sig --hash keccak256 @data'))).toBe(`${toHex(POINT)}\n`);
      await output(at('verify -k - --type secp256k1 -s @sig --hash keccak256 @data'), toHex(POINT));
    }
  });

  it('--low-s refuses the twin of a signature', async () => {
    const { at, path } = bench();
    const { r, s } = secp256k1.Signature.fromBytes(secp256k1.sign(DATA, SCALAR));
    path('sig', new secp256k1.Signature(r, secp256k1.Point.Fn.ORDER - s).toBytes('der'));
    await output(at('verify -k - --type secp256k1 -s @sig @data'), toHex(POINT));
    await fails(at('verify -k - --type secp256k1 -s @sig @data --low-s'), toHex(POINT), 1, /without --low-s/);
  });
});

describe('verify', () => {
  it.each(['raw', 'hex', 'base64', 'base64urlnopad'])('reads a signature in %s', async (form) => {
    const { at, path, read } = await benchFor('p256');
    await output(at(`sign -k @key @data --format raw --to ${form} -o @sig`));
    expect(JSON.parse(await output(at('verify -k @pub -s @sig @data --json')))).toEqual({
      valid: true,
      type: 'p256',
      scheme: 'ecdsa',
    });
    if (form === 'raw') return;
    for (const [way, save] of Object.entries(SAVED)) {
      path('saved', save(read('sig')));
      expect(await cli(at('verify -q -k @pub -s @saved @data')), way).toMatchObject({ status: 0, out: '' });
    }
  });

  it.each([
    ['another file', '-k @pub -s @sig @pub', 1, /NOT valid/],
    ['an empty signature', '-k @pub -s @empty @data', 1, /NOT valid/],
    ['a signature that is no signature', '-k @pub -s @pub @data', 1, /NOT valid/],
    ['a signature of GnuPG', '-k @pub -s @pgp @data', 2, /gpg --verify/],
    ['a private key', '-k @key -s @sig @data', 2, /the key: .*hardbytes pubkey/],
    ['an empty key', '-k @empty -s @sig @data', 2, /the key: .*empty/],
    ['an age recipient', '-k @age -s @sig @data', 2, /only encrypts/],
    ['a missing signature', '-k @pub -s @absent @data', 2, /the signature: .*does not exist/],
    ['no signature', '-k @pub @data', 2, /--signature/],
    ['an option of RSA', '-k @pub -s @sig @data --padding pss', 2, /is for rsa/],
    ['standard input twice', '-k @pub -s -', 2, /cannot both/],
    ['a file past the limit', '-k @pub -s @sig @huge', 2, /limit of 1073741824 bytes/],
  ])('given %s', async (_, line, status, pattern) => {
    const { at, path } = await benchFor('ed25519');
    await output(at('sign -k @key @data -o @sig'));
    path('empty', '');
    path('pgp', '-----BEGIN PGP SIGNATURE-----\n');
    path('age', bech32.encode('age', SCALAR));
    if (line.includes('huge')) truncateSync(path('huge', ''), MAX_MESSAGE + 1);
    await fails(at(`verify ${line} -o @report`), '', status, pattern);
    expect(existsSync(path('report'))).toBe(false);
  });
});

describe('sign', () => {
  it('asks for a key that is not in a file, and shows hex on a terminal', async () => {
    const { out, asked } = await cli(bench().at('sign @data'), '', { ...ON_TERMINAL, typed: [NSEC] });
    expect([out, asked]).toEqual([expect.stringMatching(/^[\da-f]{128}\n$/), ['Private key (hidden): ']]);
  });

  it('gives a JWK for RS256 its padding', async () => {
    const { at } = await benchFor('rsa');
    await output(
      at('sign -k - @data -o @sig'),
      JSON.stringify({ ...RSA.privateKey.export({ format: 'jwk' }), alg: 'RS256' }),
    );
    expect(await output(at('verify -k @pub -s @sig @data'))).toBe('Valid signature (rsa-pkcs1)\n');
    await fails(at('verify -k @pub -s @sig @data --padding pss'), '', 1, /with --padding pkcs1/);
  });

  it('gives a JWK for PS384 its hash', async () => {
    const { at } = await benchFor('rsa');
    const jwk = JSON.stringify({ ...RSA.privateKey.export({ format: 'jwk' }), alg: 'PS384' });
    await output(at('sign -k - @data -o @sig'), jwk);
    expect(await output(at('verify -k @pub -s @sig @data --hash sha384'))).toMatch(/^Valid signature/);
    expect(JSON.parse(await output('pubkey', jwk)).alg).toBe('PS384');
  });

  it.each([
    ['an npub', '', NPUB, 1, /public key/],
    ['a public PEM', '', RSA.publicKey.export({ format: 'pem', type: 'spki' }), 1, /needs the private key/],
    ['an age identity', '', bech32.encode('age-secret-key-', SCALAR, { case: 'upper' }), 1, /keygen ed25519/],
    ['SHA-1', ' --hash sha1', WIF, 2, /--legacy/],
    ['a format for Schnorr', ' --format der', NSEC, 2, /--scheme ecdsa/],
    ['a long hash for Schnorr', ' --hash sha512', NSEC, 2, /32 bytes/],
    [
      'a short RSA key',
      '',
      generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey.export({ format: 'pem', type: 'pkcs8' }),
      2,
      /pass --legacy/,
    ],
  ])('refuses %s', (_, options, key, status, pattern) =>
    fails(bench().at(`sign -k - @data${options}`), key, status, pattern),
  );
});

it.each([
  'sign -k @key @data',
  'sign -k @pub --passphrase-file @key @data',
  'pubkey @key',
  'pubkey @link',
  'verify -k @key -s @data @data',
  'keygen --passphrase-file @key',
  'encrypt -i @pub -i @key @data',
  'encrypt -R @key @data',
  'decrypt -i @key @data',
])('`%s` never replaces the key that it reads', async (line) => {
  const { at, path, read } = await benchFor('ed25519');
  linkSync(path('key'), path('link'));
  const key = read('key');
  for (const force of ['', ' -f'])
    await fails(at(`${line} -o @key${force}`), '', 2, /--output is the file of a key/);
  expect(read('key')).toBe(key);
});

it('verify says that ECDSA needs more than an x-only key', async () => {
  const { at, path } = bench();
  const scalar = Array.from({ length: 16 }, (_, seed) => seededBytes(32, seed)).find(
    (key) => secp256k1.getPublicKey(key)[0] === 3,
  );
  const x = secp256k1.getPublicKey(scalar).subarray(1);
  path('sig', secp256k1.sign(DATA, scalar, { format: 'der' }));
  await fails(at('verify -k - --type secp256k1 -s @sig @data'), toHex(x), 1, /odd y.*x-only/);
  await fails(at('verify -k - -s @sig @data'), bech32.encode('npub', x), 1, /--scheme ecdsa.*odd y/);
});
