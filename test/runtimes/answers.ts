// What the suite must get on every engine, worked out by other libraries. It travels as suite/answers.js.

import * as crypto from 'node:crypto';
import { cmac } from '@noble/ciphers/aes.js';
import { blake3 } from '@noble/hashes/blake3.js';
import * as peer from '@scure/base';
import { entropyToMnemonic, mnemonicToSeedSync } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { Encrypter, generateX25519Identity, identityToRecipient } from 'age-encryption';
import iconv from 'iconv-lite';
import { digestOf, LENGTHS, SHORT_LENGTHS, sample } from './suite/samples.js';

const scure = { ...peer };
const each = (names, answer) => Object.fromEntries(names.split(' ').map((name) => [name, answer(name)]));
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const sweep = (lengths, encode) => lengths.map((length) => digestOf(encode(sample(length))));

const MESSAGE = sample(100);
const PROSE = {
  'windows-1252': 'L’été coûte 5 €. ',
  'koi8-r': 'Съешь же ещё этих булок. ',
  shift_jis: 'こんにちは、世界。abc ',
  'euc-jp': 'こんにちは、世界。abc ',
  'euc-kr': '안녕하세요, 세계. ',
  big5: '你好，世界。abc ',
  gb18030: '你好，世界。😀 abc ',
  'utf-8': 'aé€😀 こんにちは ',
  'utf-16le': 'aé€😀 こんにちは ',
  'utf-16be': 'aé€😀 こんにちは ',
};

function encrypted(name) {
  const { keyLength, ivLength, mode } = crypto.getCipherInfo(name);
  const cipher = crypto.createCipheriv(name, sample(keyLength), sample(ivLength));
  const ciphertext = hex(Buffer.concat([cipher.update(MESSAGE), cipher.final()]));
  return { ciphertext, tag: mode === 'gcm' || mode === 'stream' ? hex(cipher.getAuthTag()) : undefined };
}

function keyPair(type) {
  const namedCurve = { p256: 'prime256v1', p384: 'secp384r1', secp256k1: 'secp256k1' }[type];
  const make = () =>
    crypto.generateKeyPairSync(namedCurve ? 'ec' : type, { namedCurve, modulusLength: 2048 });
  const { privateKey, publicKey } = make();
  const answer = { pem: privateKey.export({ type: 'pkcs8', format: 'pem' }) };
  answer.spki = hex(publicKey.export({ type: 'spki', format: 'der' }));
  if (type === 'x25519' || namedCurve) {
    const other = make().publicKey;
    answer.other = hex(other.export({ type: 'spki', format: 'der' }));
    answer.shared = hex(crypto.diffieHellman({ privateKey, publicKey: other }));
  }
  if (type === 'rsa')
    answer.oaep = hex(crypto.publicEncrypt({ key: publicKey, oaepHash: 'sha256' }, MESSAGE));
  if (type !== 'x25519') {
    const pss = type === 'rsa' ? { padding: crypto.constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 } : {};
    const key = { key: privateKey, ...pss };
    const sign = () => crypto.sign(type === 'ed25519' ? null : 'sha256', MESSAGE, key);
    let signature = sign();
    // Engines differ on an s in the upper half, so always give one. In DER its top bit adds a byte to its length.
    while (namedCurve && signature[5 + signature[3]] <= (type === 'p384' ? 48 : 32)) signature = sign();
    answer.signature = hex(signature);
  }
  return answer;
}

async function ageFiles() {
  const identity = await generateX25519Identity();
  const recipient = await identityToRecipient(identity);
  const [forKey, forPassphrase] = [new Encrypter(), new Encrypter()];
  forKey.addRecipient(recipient);
  forPassphrase.setPassphrase('pâté');
  forPassphrase.setScryptWorkFactor(4);
  const write = async (encrypter) => hex(await encrypter.encrypt(MESSAGE));
  return { identity, recipient, forKey: await write(forKey), forPassphrase: await write(forPassphrase) };
}

const age = await ageFiles();

export function answers() {
  const { bech32, bech32m } = scure;
  const [key, salt] = [sample(32), sample(16)];
  const phrase = entropyToMnemonic(key, wordlist);
  return {
    age,
    bip39: { phrase, seed: hex(mnemonicToSeedSync(phrase, 'pâté ①')) },
    blocks: each('hex base16 base32 base32hex base32crockford base64 base64urlnopad', (name) =>
      sweep(LENGTHS, scure[name].encode),
    ),
    positional: each('base58 base58xrp base58xmr', (name) => sweep(SHORT_LENGTHS, scure[name].encode)),
    bech32: each('bech32 bech32m', (name) =>
      sweep(SHORT_LENGTHS, (bytes) => scure[name].encode('key', bech32.toWords(bytes), false)),
    ),
    base58check: scure
      .createBase58check((bytes) => crypto.createHash('sha256').update(bytes).digest())
      .encode(key),
    address: bech32m.encode('bc', [1, ...bech32m.toWords(key)]),
    prose: each(Object.keys(PROSE).join(' '), (name) => [PROSE[name], hex(iconv.encode(PROSE[name], name))]),
    hashes: {
      ...each('sha1 sha256 sha512 sha512-256 sha3-256 ripemd160 blake2b512 blake2s256', (name) =>
        crypto.hash(name, MESSAGE),
      ),
      shake128: crypto.createHash('shake128', { outputLength: 32 }).update(MESSAGE).digest('hex'),
      blake3: hex(blake3(MESSAGE)),
    },
    hmac: crypto.createHmac('sha256', key).update(MESSAGE).digest('hex'),
    cmac: hex(cmac(MESSAGE, key)),
    hkdf: hex(crypto.hkdfSync('sha256', key, salt, MESSAGE, 42)),
    pbkdf2: hex(crypto.pbkdf2Sync(key, salt, 100, 42, 'sha256')),
    scrypt: hex(crypto.scryptSync(key, salt, 42, { N: 16 })),
    ciphers: each(
      'aes-128-gcm aes-256-gcm aes-256-cbc aes-256-ctr aes-256-ofb aes-256-cfb aes-256-cfb8 chacha20-poly1305',
      encrypted,
    ),
    keys: each('ed25519 x25519 p256 p384 secp256k1 rsa', keyPair),
  };
}
