// Keys as people hold them: each container, under each wrapping, and what is refused by name.

import { execFileSync, spawnSync } from 'node:child_process';
import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { attempt } from '../../src/core/attempt.ts';
import { importPrivateKey, importPublicKey } from '../../src/crypto/index.ts';
import { describeKeyFile } from '../../src/crypto/key-files/describe.ts';
import { parseJson } from '../../src/crypto/key-files/json.ts';
import { crtExponent } from '../../src/crypto/key-files/openssh.ts';
import { expectError, fromHex } from '../support/index.ts';
import { KEY_FILES } from './key-fixtures.ts';
import { armor, certificate, der, pkcs8Of, spkiOf, sshFiles, wire } from './key-makers.ts';

const PEM = { format: 'pem' };
const SSH_TYPES = ['ed25519', 'p256', 'p384', 'rsa'];
const base64 = (data) => Buffer.from(data).toString('base64');
const jwkOf = (type) => JSON.parse(KEY_FILES[type].jwk);
const publicJwk = (type) => createPublicKey(KEY_FILES[type].publicPem).export({ format: 'jwk' });
const sshOf = (type) => sshFiles(jwkOf(type));
const certificateOf = (type, ...names) => armor('CERTIFICATE', certificate(spkiOf(type), ...names));
const readPrivate = (file, options) => importPrivateKey(Buffer.from(file), options).export(PEM).exposeText();
const readPublic = (file, options) => importPublicKey(file, options).export(PEM);
const outcome = (read) => attempt(read).value ?? attempt(read).error.message;

const ESCAPES = {
  plain: (text) => text,
  'CR LF': (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  spaces: (text) => text.replaceAll('\n', ' '),
  indented: (text) => text.replace(/^/gm, '    '),
  'no-break spaces': (text) => text.replaceAll(' ', '\u00a0'),
  'single quotes': (text) => `'${text}'`,
  escaped: (text) => JSON.stringify(text).slice(1, -1),
  'a JSON string': (text) => JSON.stringify(text.replaceAll('\n', '\r\n')),
  'escaped twice': (text) => JSON.stringify(JSON.stringify(text)),
  'escaped slashes': (text) => JSON.stringify(text).replaceAll('/', '\\/').replaceAll('=', '\\u003d'),
  'a comment': (text) => `# the key\n${text}`,
};

const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'a BOM': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE without a BOM': (text) => Buffer.from(`\n${text}`, 'utf16le').swap16(),
  base64: (text) => Buffer.from(`"${base64(text).replace(/.{76}/g, '$&\n')}"\n`),
  'base64url of UTF-16': (text) => Buffer.from(Buffer.from(`\ufeff${text}`, 'utf16le').toString('base64url')),
};

const pretty = (value) => JSON.stringify(value, null, 2);
const account = (pem) => pretty({ type: 'service_account', private_key_id: 'a1', private_key: pem });

describe.each([
  ['PKCS #8', 'pem', KEY_FILES.p256.pem],
  ['long dashes', 'pem', KEY_FILES.p256.pem.replaceAll('-----', '\u2014\u2013')],
  ['OpenSSH', 'pem', sshOf('p256').pem],
  ['a service account', 'pem', account(KEY_FILES.p256.pem)],
  ['a JWK', 'jwk', pretty(jwkOf('p256'))],
  ['a JWK set', 'jwk', pretty({ keys: [jwkOf('p256')] })],
  ['DER in base64', 'der', base64(pkcs8Of('p256')).replace(/.{64}/g, '$&\n')],
  ['DER in hex', 'der', `0x${pkcs8Of('p256').toString('hex')}\n`],
  [
    'a dump of DER',
    'der',
    pkcs8Of('p256')
      .toString('hex')
      .toUpperCase()
      .replace(/..(?=.)/g, '$&:'),
  ],
  ['bare hex', 'raw', `${Buffer.from(jwkOf('p256').d, 'base64url').toString('hex')}\n`],
  ['bare base64', 'raw', `${base64(Buffer.from(jwkOf('p256').d, 'base64url'))}\n`],
])('a private key as %s', (_, format, text) => {
  it('is read under every wrapping, with and without its format', () => {
    for (const [first, wrap] of Object.entries(ESCAPES)) {
      for (const [second, encode] of Object.entries(ENCODINGS)) {
        for (const options of [format === 'raw' ? { type: 'p256' } : undefined, { format, type: 'p256' }]) {
          const result = outcome(() => readPrivate(encode(wrap(text)), options));
          expect(result, `${first}, ${second}`).toBe(KEY_FILES.p256.pem);
        }
      }
    }
  });
});

describe.each([
  ['a certificate', certificateOf('p256', 'leaf')],
  ['a .pub line', sshOf('p256').line],
  ['authorized_keys', `restrict,command="echo \\"hi there\\"" ${sshOf('p256').line}`],
  ['known_hosts', `example.test,192.0.2.1 ${sshOf('p256').line}`],
  [
    'RFC 4716',
    `---- BEGIN SSH2 PUBLIC KEY ----\nComment: "256-bit, AAAA - by \\\nme"\n${base64(sshOf('p256').blob)}\n---- END SSH2 PUBLIC KEY ----\n`,
  ],
  ["SSH's blob", base64(sshOf('p256').blob)],
])('a public key as %s', (_, text) => {
  it('is read under every wrapping', () => {
    for (const [first, wrap] of Object.entries(ESCAPES)) {
      for (const [second, encode] of Object.entries({ ...ENCODINGS, string: (same) => same })) {
        const result = outcome(() => readPublic(encode(wrap(text))));
        expect(result, `${first}, ${second}`).toBe(KEY_FILES.p256.publicPem);
      }
    }
  });
});

describe('PEM', () => {
  const { pem } = KEY_FILES.rsa;

  it.each(
    Object.entries({
      'one line': pem.replaceAll('\n', ''),
      'small letters': pem.replace(/-[A-Z ]+-/g, (line) => line.toLowerCase()),
      'lost dashes': pem.slice(1, -3),
      'Windows-1252 dashes': Buffer.from(pem.replaceAll('-----', '\x97\x96'), 'latin1'),
      'a URL': encodeURIComponent(pem),
      YAML: `tls:\n  key: |\n${pem.replace(/^/gm, '    ')}`,
      'a .env file': `PORT=1\nexport KEY=${JSON.stringify(pem)}\n`,
      'source code': pem.replace(/.+\n/g, (line) => `  ${JSON.stringify(line)} +\n`),
      'a JWK in Markdown': `\`\`\`json\n${KEY_FILES.rsa.jwk}\n\`\`\`\n`,
      'a Kubernetes secret': pretty({ data: { 'key.json': base64(account(pem)) } }),
      'a service account with raw line ends': account(pem).replaceAll('\\n', '\n'),
      "a Buffer's JSON": JSON.stringify(pkcs8Of('rsa')),
      'a file with its certificate': certificateOf('rsa', 'leaf') + pem,
    }),
  )('is read as %s', (_, file) => expect(readPrivate(file)).toBe(pem));

  it('gives the place of a wrong character in the file', () => {
    const file = Buffer.from(`\ufeff${pem.slice(0, 100)}!${pem.slice(101)}`, 'utf16le');
    expect(expectError(() => readPrivate(file), 'invalid-format', 202).message).toContain('line 3');
    expect(expectError(() => readPrivate(base64(file)), 'invalid-format').position).toBeUndefined();
  });

  it('is refused under another format', () => {
    for (const format of ['der', 'jwk']) {
      expect(expectError(() => readPrivate(pem, { format }), 'invalid-format').message).toContain('is PEM');
    }
  });
});

describe('several keys', () => {
  const chain = [
    certificateOf('p256', 'leaf', 'middle'),
    certificateOf('p384', 'middle', 'root'),
    certificateOf('rsa', 'root'),
  ];
  const set = { keys: ['p256', 'rsa'].map((type) => ({ ...publicJwk(type), kid: `clé ${type} \u{1f511}` })) };

  it('of a chain give its leaf, in any order and in DER', () => {
    const inDer = Buffer.concat(chain.map((block) => Buffer.from(block.split('-----')[2], 'base64')));
    for (const file of [chain.join(''), chain.toReversed().join(''), inDer]) {
      expect(readPublic(file)).toBe(KEY_FILES.p256.publicPem);
    }
  });

  it('are one if they are the same public key', () => {
    const { publicPem } = KEY_FILES.p256;
    expect(readPublic(publicPem + chain.join('') + sshOf('p256').line)).toBe(publicPem);
  });

  it.each(
    Object.entries({
      'unrelated certificates': () => readPublic(chain[0] + chain[2]),
      'two leaves': () => readPublic(chain.join('') + certificateOf('ed25519', 'other', 'middle')),
      'two roots of one name': () => readPublic(chain[2] + certificateOf('p256', 'root')),
      'a key and a certificate': () => readPublic(KEY_FILES.rsa.publicPem + chain[0]),
      'two lines': () => readPublic(sshOf('rsa').line + sshOf('p256').line),
      'a key in an option': () => readPublic(`command="${sshOf('rsa').line.trim()}" ${sshOf('p256').line}`),
      'PKCS #8 and OpenSSH': () => readPrivate(KEY_FILES.p256.pem + sshOf('rsa').pem),
      'a key and one without its first line': () =>
        readPrivate(KEY_FILES.p256.pem + KEY_FILES.rsa.pem.slice(28)),
      'two in DER': () => readPrivate(Buffer.concat([pkcs8Of('p256'), pkcs8Of('rsa')])),
      'a set, even with a type': () => readPublic(set, { type: 'rsa' }),
      'a set with a key of another type': () => readPublic({ keys: [set.keys[0], { kty: 'oct', k: 'AA' }] }),
      'a repeated kid': () =>
        readPublic({ keys: set.keys.map((key) => ({ ...key, kid: 'a' })) }, { kid: 'a' }),
    }),
  )('are refused: %s', (_, read) => {
    expect(expectError(read, 'invalid-format').message).toMatch(/holds \d keys/);
  });

  it("give the one standard block under format 'pem', with a warning", () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    expect(readPublic(KEY_FILES.rsa.publicPem + chain[0], PEM)).toBe(KEY_FILES.rsa.publicPem);
    expect(warn.mock.calls[0][1].code).toBe('HARDBYTES_SEVERAL_KEYS');
  });

  it('are chosen by kid', () => {
    const escaped = JSON.stringify(set).replace(
      /[^ -~]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
    for (const file of [set, set.keys, escaped, Buffer.from(JSON.stringify(set), 'utf16le')]) {
      expect(readPublic(file, { kid: set.keys[1].kid })).toBe(KEY_FILES.rsa.publicPem);
    }
    expect(readPublic({ a: chain[0], b: chain[2] }, { kid: 'b' })).toBe(KEY_FILES.rsa.publicPem);
    expect(readPrivate(account(KEY_FILES.p256.pem), { kid: 'a1' })).toBe(KEY_FILES.p256.pem);
    expect(expectError(() => readPublic(set), 'invalid-format').message).toContain('kid');
    for (const file of [set, set.keys[0], chain[0]])
      expectError(() => readPublic(file, { kid: 'b' }), 'invalid-key');
  });
});

describe('OpenSSH', () => {
  it.each(SSH_TYPES)('%s keys are those of PKCS #8, and every cut or changed byte is noticed', (type) => {
    const { pem, line, binary } = sshOf(type);
    expect([readPrivate(pem), readPublic(line)]).toEqual([KEY_FILES[type].pem, KEY_FILES[type].publicPem]);
    for (let at = 0; at < binary.length; at += type === 'rsa' ? 41 : 3) {
      expect(attempt(() => readPrivate(binary.subarray(0, at))).ok, `cut at ${at}`).toBe(false);
      const result = attempt(() => readPrivate(Buffer.from(binary.with(at, binary[at] ^ 4))));
      // The comment and the name of the unused key derivation are not the key.
      if (result.ok) expect(result.value, `changed at ${at}`).toBe(KEY_FILES[type].pem);
    }
  });

  it.skipIf(spawnSync('ssh-keygen', ['-?']).error).each(['ed25519', 'ecdsa', 'rsa'])(
    'agrees with ssh-keygen on %s',
    (type) => {
      const folder = mkdtempSync(join(tmpdir(), 'hardbytes-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      const run = (...args) => execFileSync('ssh-keygen', args, { cwd: folder, encoding: 'utf8' });
      const file = (name) => readFileSync(join(folder, name));
      run('-q', '-t', type, ...(type === 'rsa' ? ['-b', '2048'] : []), '-N', '', '-f', 'key');
      run('-q', '-s', 'key', '-I', 'id', 'key.pub');
      const { publicKey } = importPrivateKey(file('key'));
      for (const source of [file('key.pub'), file('key-cert.pub'), run('-e', '-f', 'key.pub')]) {
        expect(importPublicKey(source)).toEqual(publicKey);
      }
      expect(describeKeyFile(file('key'))[0].sshFingerprint).toBe(run('-l', '-f', 'key.pub').split(' ')[1]);
    },
  );

  it('finds the exponents of RSA as BigInt does', () => {
    const number = (bytes) => BigInt(`0x0${Buffer.from(bytes).toString('hex')}`);
    const bytes = fc.uint8Array({ minLength: 1, maxLength: 40 });
    fc.assert(
      fc.property(bytes, bytes, (d, start) => {
        const prime = start.with(-1, start.at(-1) | 3);
        const found = crtExponent(d, prime, (length) => new Uint8Array(length));
        expect(number(found)).toBe(number(d) % (number(prime) - 1n));
      }),
    );
  });
});

describe('bare keys', () => {
  const [seed, point] = ['d', 'x'].map((name) => Buffer.from(jwkOf('ed25519')[name], 'base64url'));
  const pair = Buffer.concat([seed, point]);
  const type = 'ed25519';

  it('of 64 bytes are read once their halves match', () => {
    expect(readPrivate(JSON.stringify([...pair]))).toBe(KEY_FILES.ed25519.pem);
    for (const file of [seed, pair, pair.toString('hex'), base64(pair), pretty([...seed])]) {
      for (const format of [undefined, 'raw'])
        expect(readPrivate(file, { type, format })).toBe(KEY_FILES.ed25519.pem);
      expect(expectError(() => readPrivate(file), 'invalid-argument').message).toContain('type');
    }
    expectError(() => readPrivate(Buffer.concat([point, seed]), { type }), 'invalid-key');
    expectError(() => readPrivate(JSON.stringify([...seed, ...seed])), 'invalid-key');
    expectError(() => readPublic(JSON.stringify([...pair])), 'invalid-key');
    expectError(() => readPrivate(JSON.stringify([...pair.subarray(1), 256])), 'invalid-format');
  });

  it.each(
    Object.entries({
      'a path': '/home/someone/keys/signing-1.pem',
      'a password': 'thirty-two bytes of a pässword!',
      'hex of 16 bytes': '00112233445566778899aabbccddeeff',
      'cut DER': pkcs8Of('ed25519').subarray(0, 32),
      'cut OpenSSH': sshOf('ed25519').binary.subarray(0, 32),
    }),
  )('are not made of %s, unless the format says so', (_, file) => {
    expect(Buffer.from(file)).toHaveLength(32);
    expectError(() => readPrivate(file, { type }), 'invalid-format');
    expect(importPrivateKey(Buffer.from(file), { type, format: 'raw' }).type).toBe(type);
  });

  it('are not made of a word that any codec could read, or of a key of another type', () => {
    expect(
      expectError(() => readPrivate(seed.toString('base64url'), { type }), 'unsupported').message,
    ).toContain('codec');
    expectError(() => readPrivate(pkcs8Of('ed25519'), { type: 'p384' }), 'invalid-key');
    expectError(() => readPrivate(seed.toString('hex'), { type: 'p384' }), 'invalid-length');
    expectError(() => readPrivate(seed.toString('hex').slice(2), { type }), 'invalid-length');
  });
});

describe('JSON', () => {
  it('takes public numbers that are short, zero-extended, padded or in plain base64', () => {
    // 379 times the generator of P-256 has an x that starts with a zero byte.
    const { publicKey } = importPrivateKey(fromHex('17b'.padStart(64, '0')), { type: 'p256' });
    const jwk = publicKey.export({ format: 'jwk' });
    const x = Buffer.from(jwk.x, 'base64url');
    expect(x[0]).toBe(0);
    for (const number of [x.subarray(1), Buffer.concat([Buffer.alloc(1), x])]) {
      for (const encoding of ['base64', 'base64url']) {
        expect(importPublicKey({ ...jwk, x: number.toString(encoding) })).toEqual(publicKey);
      }
    }
    const rsa = publicJwk('rsa');
    const n = base64(Buffer.concat([Buffer.alloc(1), Buffer.from(rsa.n, 'base64url')]));
    expect(readPublic({ ...rsa, n, e: 'AAEAAQ==' })).toBe(KEY_FILES.rsa.publicPem);
    expectError(() => readPublic({ ...jwk, x: base64([1, ...x]) }), 'invalid-format');
    expectError(() => readPublic({ ...publicJwk('x25519'), x: base64(x.subarray(1)) }), 'invalid-format');
  });

  it.each(['a\nb', 'a\\q', '\\u12g4', 'a\tb', '\0'])('refuses the string %j', (text) => {
    const file = KEY_FILES.p256.jwk.replace('{', `{"kid":"${text}",`);
    for (const format of [undefined, 'jwk']) {
      expect(expectError(() => readPrivate(file, { format }), 'invalid-format').message).toContain('JSON');
    }
  });

  it('takes just what JSON.parse takes', () => {
    const tokens = [...'{}[]:,"\\ \n-+.01eEu', '"a"', '"a":', 'true', 'null', '\\u00e9', '12', '[1]'];
    const texts = fc.array(fc.constantFrom(...tokens), { maxLength: 6 }).map((parts) => parts.join(''));
    const spliced = fc.tuple(fc.json(), fc.nat(), texts).map(([json, at, text]) => {
      const place = at % json.length;
      return json.slice(0, place) + text.slice(0, 1) + json.slice(place + (at & 1));
    });
    fc.assert(
      fc.property(fc.oneof(texts, spliced), (text) => {
        const ours = attempt(() => parseJson(Buffer.from(text))).ok;
        if (ours) JSON.parse(text);
        else expect(() => JSON.parse(text)).toThrow();
      }),
      { numRuns: 1000 },
    );
  });
});

describe('what is not read', () => {
  const block = (label) => armor(label, Buffer.alloc(60, 1));
  const sshLine = (name) => `${name} ${base64(wire(name, 'x'))}`;
  const other = (...args) => generateKeyPairSync(...args).privateKey.export({ format: 'pem', type: 'pkcs8' });
  const one = der(2, Buffer.of(1));

  it.each([
    ['ssh-keygen -p', sshFiles(jwkOf('ed25519'), 'aes256-ctr').pem],
    ['puttygen', 'PuTTY-User-Key-File-3: ssh-ed25519\nEncryption: none\n'],
    ['ssh-keygen -i', block('SSH2 ENCRYPTED PRIVATE KEY')],
    ['openssl pkcs12', der(0x30, der(2, Buffer.of(3)), der(0x30, one))],
    ['openssl pkcs12', base64(der(0x30, der(2, Buffer.of(3)), der(0x30, one)))],
    ['openssl pkcs7', block('PKCS7')],
    ['keytool', fromHex('feedfeed00000002')],
    ['openssl req', block('CERTIFICATE REQUEST')],
    ['openssl req', der(0x30, der(0x30, one, der(0x30), der(0x30), der(0xa0)), der(0x30), der(3, one))],
    ['PGP private', block('PGP PRIVATE KEY BLOCK')],
    ['gpg --export-ssh-key', block('PGP PUBLIC KEY BLOCK')],
    ['DSA', block('DSA PRIVATE KEY')],
    ['DSA', der(0x30, der(2, Buffer.of(0)), one, one, one, one, one)],
    ['DSA', sshLine('ssh-dss')],
    ['P-521', other('ec', { namedCurve: 'P-521' })],
    ['Ed448', other('ed448')],
    ['named_curve', other('ec', { namedCurve: 'P-256', paramEncoding: 'explicit' })],
    ['security key', sshLine('sk-ssh-ed25519@openssh.com')],
    ['revoked', `@revoked * ${sshOf('ed25519').line}`],
    ['age identity', `# created: today\nAGE-SECRET-KEY-1${'Q'.repeat(58)}\n`],
    ['age recipient', `age1${'q'.repeat(58)}`],
    ['WIF', `K${'w'.repeat(51)}\n`],
    ['WIF', `5${'J'.repeat(50)}\n`],
    ['BIP 32', `xprv${'9s'.repeat(53)}A`],
    ['Nostr', `nsec1${'q'.repeat(58)}`],
    ['BIP 39', `${'abandon '.repeat(11)}about`],
    ['symmetric', '{"kty":"oct","k":"AA"}'],
    ['Ethereum keystore', '{"version":3,"crypto":{}}'],
    ['.NET', '<RSAKeyValue><Modulus>AA==</Modulus></RSAKeyValue>'],
  ])('is named: %s', (words, file) => {
    const errors = [readPrivate, readPublic].map((read) => attempt(() => read(Buffer.from(file))).error);
    expect(errors.find(({ code }) => code === 'unsupported')?.message).toContain(words);
  });

  it.each([
    ['path', './key.pem'],
    ['path', 'C:\\keys\\id'],
    ['path', '/etc/ssh/hostkey'],
    ['path', 'https://example.test/jwks'],
    ['variable', `APP_KEY=${'ab'.repeat(32)}`],
    ['dashes', KEY_FILES.p256.publicPem.replaceAll('-', '')],
    ['Web Token', 'eyJhbGciOiJub25lIn0.e30.'],
    ['jwks_uri', '{"jwks_uri":""}'],
    ['0 to 255', '[1.0,2]'],
    ['comment', '// keys\n{}'],
    ['empty', ''],
  ])('is a slip: %s', (words, source) => {
    expect(expectError(() => readPublic(source), 'invalid-format').message).toContain(words);
  });

  it('includes sources that are no file', () => {
    const messageOf = (read) => expectError(read, 'invalid-argument').message;
    expect(messageOf(() => importPrivateKey('key.pem'))).toContain('readSecret');
    expect(messageOf(() => importPublicKey(new URL('file:///key.pem')))).toContain('readSecret');
    expect(messageOf(() => importPublicKey(createPublicKey(KEY_FILES.p256.pem)))).toContain('KeyObject');
    expect(messageOf(() => importPublicKey(importPrivateKey(pkcs8Of('p256'))))).toContain('publicKey');
  });

  it('includes JSON with more than 1,024 strings that look like keys', () => {
    const file = (count) => [KEY_FILES.p256.publicPem, ...Array(count - 1).fill('kty')];
    expect(readPublic(file(1024))).toBe(KEY_FILES.p256.publicPem);
    expectError(() => readPublic(file(1025)), 'too-long');
  });

  it('includes a key under more than 8 layers', () => {
    const wrapped = (layers) => Array.from({ length: layers }).reduce(base64, KEY_FILES.p256.pem);
    expect(readPrivate(wrapped(8))).toBe(KEY_FILES.p256.pem);
    expectError(() => readPrivate(wrapped(9)), 'invalid-format');
  });
});

describe('a description', () => {
  it('tells each item of a file, and holds nothing private', () => {
    const file =
      KEY_FILES.rsa.pem +
      certificateOf('rsa', 'a\x1b[0m', 'root') +
      sshFiles(jwkOf('p384'), 'aes256-ctr').pem;
    const items = describeKeyFile(Buffer.from(file));
    const dates = { notBefore: '1999-01-02T03:04:05Z', notAfter: '2051-06-07T08:09:10Z' };
    expect(items).toMatchObject([
      { container: 'PKCS #8', half: 'private', type: 'rsa', bits: 2048, encrypted: false },
      { half: 'public', certificate: { subject: 'CN=a?[0m', issuer: 'CN=root', ...dates } },
      { container: 'OpenSSH', half: 'private', type: 'p384', encrypted: true },
    ]);
    expect(items[0].publicKey.export(PEM)).toBe(KEY_FILES.rsa.publicPem);
    expect(JSON.stringify(items)).not.toContain(KEY_FILES.rsa.pem.split('\n')[10].slice(0, 16));
  });

  it.each(['', 'ab'.repeat(32), '{"a":1}', '[1', `age1${'q'.repeat(58)}`])('is empty for %j', (text) => {
    expect(describeKeyFile(Buffer.from(text))).toEqual([]);
  });
});
