// The command on keys as people hold them.

import { generateKeyPairSync } from 'node:crypto';
import { mnemonicToSeedSync } from '@scure/bip39';
import { describe, expect, it } from 'vitest';
import { armor } from '../../src/age/armor.ts';
import { encrypt, generateIdentity, recipientOf } from '../../src/age/index.ts';
import { bech32, cashaddr } from '../../src/bech32/index.ts';
import { bip39 } from '../../src/bip39/index.ts';
import { PIECE } from '../../src/cli/io/input.ts';
import { base58, base64, hex, wif } from '../../src/codecs/index.ts';
import { readSecret } from '../../src/io/index.ts';
import { Secret } from '../../src/secret/index.ts';
import { seededBytes, toHex } from '../support/index.ts';
import {
  ADDRESS,
  changed,
  cli,
  fails,
  folder,
  ON_TERMINAL,
  output,
  SAVED,
  SHARE_A,
  warns,
} from './support.ts';

const KEY = seededBytes(32, 21);
const HEX = toHex(KEY);
const WORDS = bip39.encode(KEY);
const results = async (line, text) => JSON.parse((await cli(`${line} --json`, text)).out).results;
const fullWidth = (text) => text.replace(/./g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0));

describe('what readSecret reads', () => {
  const WRAPPED = {
    quotes: (text) => `"${text}"\n`,
    'curly quotes': (text) => `\u201c${text}\u201d`,
    'a fence': (text) => `\`\`\`\n${text}\n\`\`\`\n`,
    'comments on both sides': (text) => `# new\n## key\n${text}\n# end\n`,
    'a comment with no space': (text) => `#old\n${text}\n`,
    'an escaped line end': (text) => `"${text}\\n"`,
    'full-width letters': fullWidth,
    'a direction mark': (text) => `${text.slice(0, 9)}\u200e${text.slice(9)}`,
  };
  it.each(Object.entries(WRAPPED))('gives the same key with %s', async (_, wrap) => {
    for (const [name, codec] of Object.entries({ hex, base58, base64 })) {
      for (const save of [SAVED['as it is'], SAVED['UTF-16 from PowerShell']]) {
        const file = save(wrap(codec.encode(KEY)));
        expect(readSecret(folder()('key', file), { codec }).equals(KEY), name).toBe(true);
        expect(toHex((await cli(`decode ${name}`, file)).bytes), name).toBe(HEX);
      }
    }
    const text = wif.encode({ version: 0x80, privateKey: KEY, compressed: true });
    expect(toHex((await cli('decode wif', wrap(text))).bytes)).toBe(HEX);
  });

  it('warns of a comment that could be a damaged line', () =>
    warns('decode base64', '#GVs\nbG8=\n', /comment/));

  it('takes quotes around a long text, and a label', async () => {
    const long = seededBytes(PIECE, 1);
    expect(await output('decode base64 --to hex', `"${base64.encode(long)}"`)).toBe(`${toHex(long)}\n`);
    expect(await output('decode base64 --to hex', `base64:${base64.encode(KEY)}`)).toBe(`${HEX}\n`);
  });

  it('takes an authenticator secret with --lenient', async () => {
    await fails('decode base32nopad', 'KQ7ZP2MXW5HD3RT6BNVC4YLGJF', 1, /--lenient/);
    expect((await cli('decode base32 --lenient', 'KQ7ZP2MXW5HD3RT6BNVC4YLGJF')).bytes).toHaveLength(16);
  });
});

describe('a .env file', () => {
  const ENV = `PORT=80\nexport APP_KEY="${HEX}" # ours\nEMPTY=\nWORDS='${WORDS}'\n`;

  it.each(Object.entries(SAVED).filter(([name]) => name !== 'no-break spaces'))(
    'gives one value when saved with %s',
    async (_, save) => {
      expect(await output('decode hex --variable APP_KEY --to hex', save(ENV))).toBe(`${HEX}\n`);
    },
  );

  it('serves split and inspect', async () => {
    expect(await output('combine', await output('split -k 2 -n 2 --variable APP_KEY', ENV))).toBe(`${HEX}\n`);
    expect(await results('inspect --variable WORDS', ENV)).toMatchObject([{ type: 'bip39' }]);
    expect(await results('inspect', ENV)).toMatchObject([{ fields: { variables: 'PORT APP_KEY WORDS' } }]);
  });

  it('never shows a padded key as a name', async () => {
    const text = base64.encode(KEY.subarray(0, 20)).replace(/[+/]/g, 'A');
    expect(await output('inspect', `${text} laptop`)).not.toContain(text.slice(0, 8));
  });

  it('says what is wrong', async () => {
    await fails('split -k 2 -n 2', ENV, 1, /\.env file does: name the one to read with --variable\n/);
    await fails('decode hex --variable OTHER', ENV, 1, /does not set/);
    await fails('decode hex --variable EMPTY', ENV, 1, /line 3.*empty/);
    await fails('decode hex --variable PORT', `${ENV}PORT=81`, 1, /line 5.*twice/);
    expect(await fails(`decode hex --variable A=${HEX}`, ENV, 2, /must be a name/)).not.toContain(HEX);
  });
});

describe('seed words', () => {
  const split = 'split -k 2 -n 2 --from bip39';
  const seedOf = (passphrase) => `${toHex(mnemonicToSeedSync(WORDS, passphrase))}\n`;
  const numbered = WORDS.split(' ')
    .map((word, at) => `${at + 1}. ${word.toUpperCase()}\n`)
    .join('');

  it('are a codec', async () => {
    expect(await output('encode bip39', KEY)).toBe(`${WORDS}\n`);
    expect(await output('decode bip39 --to bip39', numbered)).toBe(`${WORDS}\n`);
    expect(await warns('decode bip39 --to hex', WORDS, /entropy.*not the wallet's seed/)).toBe(`${HEX}\n`);
    await warns('decode bech32 --to bip39', bech32.encode('nsec', KEY), /do not open the wallet/);
    expect((await output('random 16 --to bip39')).split(' ')).toHaveLength(12);
  });

  it.each(Object.entries(SAVED))('are split as their seed when saved with %s', async (_, save) => {
    const shares = await warns(split, save(numbered), /cannot be recovered.*No passphrase/);
    expect(await output('combine', shares)).toBe(seedOf(''));
  });

  it.each(['', ' --from text', ' --from raw', ' --from base58'])('are named when given to split%s', (from) =>
    fails(`split -k 2 -n 2${from}`, WORDS, 1, /BIP 39 seed words: pass --from bip39/),
  );

  it('get a warning where their text has the length of a seed', async () => {
    await warns('split -k 2 -n 2 --from raw', `${'zoo '.repeat(11)}wrong`.padEnd(64), /another wallet/);
  });

  it('take a passphrase from a file or a prompt', async () => {
    const withFile = (text) => [...split.split(' '), '--passphrase-file', folder()('passphrase', text)];
    for (const file of ['pässe\n', SAVED['UTF-16 from PowerShell']('pässe\n')]) {
      expect(await output('combine', await warns(withFile(file), WORDS, /without it/))).toBe(seedOf('pässe'));
    }
    const { out } = await cli(`${split} --ask-passphrase`, WORDS, { typed: [' a ', ' a '] });
    expect(await output('combine', out)).toBe(seedOf(' a '));
    await fails(`${split} --ask-passphrase`, WORDS, 1, /differ/, { typed: ['a', 'b'] });
    await fails(withFile('a \n'), WORDS, 1, /whitespace at an end/);
    await fails(withFile('\n'), WORDS, 1, /the passphrase: .*empty/);
    await fails(withFile(Buffer.from('café', 'latin1')), WORDS, 1, /Windows-1252/);
    await fails(`${split} --passphrase-file -`, WORDS, 2, /cannot both/);
    await fails('split -k 2 -n 2 --ask-passphrase', HEX, 2, /needs --from bip39/);
  });

  it('never come out of combine', async () => {
    await fails('combine --to bip39', '', 2, /another wallet/, ON_TERMINAL);
  });

  it('are described, and hidden', async () => {
    expect(await results('inspect', numbered)).toEqual([
      { type: 'bip39', fields: { language: 'English', words: 24, entropy: null } },
    ]);
    expect(await fails('inspect', WORDS.replace(/ \w+/, ' qqqq'), 1, /BIP 39.*word 2/)).not.toContain('qqqq');
  });
});

describe('inspect', () => {
  const { privateKey, publicKey } = generateKeyPairSync('ed25519');
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const jwk = privateKey.export({ format: 'jwk' });
  const [seed, point] = [jwk.d, jwk.x].map((text) => Buffer.from(text, 'base64url'));
  const ssh = Buffer.concat([Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20'), point]).toString('base64');

  it.each([
    ['private-key', pem],
    ['private-key', SAVED['UTF-16 from PowerShell'](pem)],
    ['private-key', btoa(pem)],
    ['private-key', JSON.stringify({ type: 'service_account', private_key: pem })],
    ['private-key', privateKey.export({ type: 'pkcs8', format: 'der' })],
    ['private-key', JSON.stringify(jwk)],
    ['private-key', JSON.stringify([...seed, ...point])],
    ['public-key', publicKey.export({ type: 'spki', format: 'pem' })],
    ['public-key', `ssh-ed25519 ${ssh} laptop\n`],
  ])('describes a %s, and shows no private part', async (type, file) => {
    const found = await results('inspect --reveal', file);
    expect(found).toMatchObject([{ type, fields: { type: 'ed25519', publicKey: toHex(point) } }]);
    expect(JSON.stringify(found)).not.toMatch(new RegExp(`${toHex(seed)}|${jwk.d}`));
  });

  it('says that a key is encrypted, or damaged', async () => {
    const locked = privateKey.export({
      type: 'pkcs8',
      format: 'pem',
      cipher: 'aes-256-cbc',
      passphrase: 'x',
    });
    expect(await results('inspect', locked)).toMatchObject([{ fields: { encrypted: true } }]);
    const { out, err } = await cli('inspect', pem.slice(0, 70));
    expect(out + err).toMatch(/END/);
  });

  it('lists recipients of both kinds', async () => {
    const found = await results('inspect', `# team\n${bech32.encode('age', KEY)}\nssh-ed25519 ${ssh}\n`);
    expect(found.map(({ type }) => type).sort()).toEqual(['age-recipient', 'public-key']);
  });
});

describe('inspect on an age file', () => {
  const recipient = recipientOf(generateIdentity());
  const long = new Uint8Array(2 << 20);
  const stanza = '-> ssh-ed25519 AAAA AAAA\nAAAA\n-> a-grease\n\n';
  const small = Buffer.from(encrypt('hello', { recipients: [recipient] })).toString('latin1');

  it('names the types of its recipients', async () => {
    const file = Buffer.from(small.replace('\n--- ', `\n${stanza}--- `), 'latin1');
    expect(await results('inspect', file)).toEqual([
      {
        type: 'age-file',
        fields: { armored: false, passphrase: false, recipients: 2, recipientTypes: 'X25519, ssh-ed25519' },
      },
    ]);
  });

  it('counts the recipients of a header of several pieces, before a payload of any size', async () => {
    const header = small.replace(/-> X25519.*\n.*\n/, (one) => one.repeat(1000));
    expect(header.length).toBeGreaterThan(PIECE);
    const file = Buffer.concat([Buffer.from(header, 'latin1'), long]);
    for (const saved of [file, armor(file)])
      expect(await results('inspect', saved)).toMatchObject([{ fields: { recipients: 1000 } }]);
  });

  it.each(['as it is', 'CR LF', 'a BOM', 'blanks around', 'UTF-16 from PowerShell'])(
    'reads armor saved with: %s',
    async (how) => {
      for (const message of ['hello', long]) {
        const file = encrypt(message, { passphrase: Secret.fromText('pass'), workFactor: 10, armor: true });
        expect(await results('inspect', SAVED[how](file))).toMatchObject([
          { fields: { armored: true, passphrase: true, workFactor: 10 } },
        ]);
      }
    },
  );

  it.each([
    ['changed line ends', SAVED['CR LF'](small), /handled as text/],
    ['UTF-16', SAVED['UTF-16 from PowerShell'](small), /handled as text/],
    ['a header that is cut short', small.slice(0, 60), /cut short/],
    ['armor that is cut short', armor(Buffer.from(small, 'latin1')).slice(0, 120), /cut short/],
    ['another version', small.replace('/v1', '/v2'), /version other than v1/],
  ])('refuses %s', (_, file, pattern) => fails('inspect', file, 1, pattern));
});

describe('a URI', () => {
  const cash = cashaddr.encode({ prefix: 'bitcoincash', type: 0, hash: KEY.subarray(0, 20) });

  it('is described with what it holds', async () => {
    expect(await results('inspect', `bitcoin:${ADDRESS}?amount=1.5&label=Zo%C3%AB%1b&x=1`)).toMatchObject([
      { type: 'payment-uri', fields: { amount: '1.5', label: 'Zoë\x1b', otherParameters: 1 } },
      { type: 'segwit' },
    ]);
    expect(await output('inspect', `bitcoin:${ADDRESS}?label=%1b`)).not.toContain('\x1b');
    expect(await results('inspect', `${cash}?amount=2`)).toMatchObject([{}, { type: 'cashaddr' }]);
    expect(await output('inspect', `nostr:${bech32.encode('nsec', KEY)}`)).toContain('hidden');
    await fails('inspect', `bitcoin:${changed(ADDRESS, 9, 'q')}?amount=1`, 1, /URI.*hardbytes repair/);
  });

  it('is looked into by repair', async () => {
    expect(await results('repair', `BITCOIN:${ADDRESS}?amount=1`)).toMatchObject([{ valid: true }]);
    expect(await results('repair', `${cash}?amount=1`)).toMatchObject([{ valid: true }]);
    expect(await results('repair', `bitcoin:${changed(ADDRESS, 20, 'q')}?amount=1`)).toMatchObject([
      { address: true, positions: [20], suggestions: [] },
    ]);
  });
});

describe('repair', () => {
  it('asks for confirmation when no check symbol is left', async () => {
    const text = `${SHARE_A.slice(0, 20)}${'?'.repeat(13)}${SHARE_A.slice(33)}`;
    expect(await output('repair', text)).toMatch(/used up the whole checksum.*\nConfirm it by other means/);
    expect(await warns('repair --strings', text, /other means/)).toBe(`${SHARE_A}\n`);
  });

  it('is not certain of a key that has two originals', async () => {
    const text = 'nsec1w70yd0unecv2p0wxwmhzysndc6htmjgyp46p2492vw07rvjxw8uqn3vf5t';
    expect(await output('repair', text)).toMatch(/Not certain: \d strings fit/);
    await fails('repair --strings', text, 1, /not certain/);
  });
});
