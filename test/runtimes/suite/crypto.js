// Checks of hardbytes/crypto, one for each algorithm, since each runtime's `node:crypto` has its own gaps.

import answers from './answers.js';
import { forEach, same, sameBytes, throws } from './assert.js';
import { fromHex, sample } from './samples.js';

const [MESSAGE, KEY, SALT] = [sample(100), sample(32), sample(16)];
const holds = (secret, answer) => same(secret.expose(), fromHex(answer));
const keysWith = (field) =>
  Object.fromEntries(Object.entries(answers.keys).filter(([, answer]) => field in answer));
const privateKeyOf = ({ importPrivateKey }, { pem }) =>
  importPrivateKey(
    Uint8Array.from(pem, (character) => character.charCodeAt(0)),
    { format: 'pem' },
  );

// What Node's own calls make of the samples. Each cipher gets 24 bytes, and a tag follows its ciphertext.
const NODE_BOX = 'a12e7b2bcdcb53874a7fdd6a03fb7c50f730b00e76c9c8f5ebd137c007a658a21a';
const MORE_CIPHERS = {
  'aes-128-ecb': { sealed: 'bb7338a44d83d4e993c78e2d4f1b345d5620d7dcef91e4a0b367b4e0e1d6a2ad' },
  'aes-192-cbc': { sealed: 'ea5c34169a0ccd3372d9508d4d62db0456ef25a995507d8effe668c74a63969c' },
  'aes-192-gcm': {
    tagLength: 16,
    sealed: '927c75b875414190c1449e0d292e2a865bb37c7932171f8ecacf818202ba7c0fe22fc97f5a6d3604',
  },
  'aes-256-wrap': { sealed: '50589f04fc74500b2ec75adec5d80e1dd03d248c60ff37afc5ca9f7e686d2411' },
  'aes-128-wrap-pad': { sealed: 'e202e5c0492012523b07173c92ad25bc227b7ab6420122418c0227f20db8c6ef' },
  'aes-128-ccm': {
    tagLength: 16,
    sealed: '120f04511e259332a4726d2e600fbc5c5175fc8fb1337bd6653a1a19aa2bdb758ea4b41685a55324',
  },
  'aes-128-xts': { sealed: 'e4fcd117c19ccad8151b083baa34778629490b81fac00c7f' },
  'aes-256-gcm with a long IV and a short tag': {
    iv: 16,
    tagLength: 12,
    sealed: '65e9ec80d90422bc5320cdc7f6cfeee9c3aed3b0b29e1585909ac5a9b8009693bf175f81',
  },
  'chacha20-poly1305 with a short tag': {
    tagLength: 12,
    sealed: '77250eb583e382d2bbd83b683c29e7224e00b137455208aa3a42850480abff9e657aff70',
  },
};
const PBKDF2_OF_HMAC = {
  'sha3-256': '6f461549412ac6ee',
  ripemd160: '59993d3dd9910709',
  blake2s256: '09f2be5f00822e2c',
  'sha512-224': 'f636675456b8b7df',
  md5: '854dc3a67b9029b2',
};

export const crypto = {
  'a box from Node': ({ open }) => sameBytes(open(KEY, fromHex(NODE_BOX)), sample(5)),
  keccak256: ({ hash }) => sameBytes(hash('keccak256', '', { bits: 64 }), fromHex('c5d2460186f7233c')),
  md5: ({ hash }) =>
    sameBytes(hash('md5', MESSAGE, { legacy: true }), fromHex('bafe46d22cf5fa661e38cdfbdd25b428')),
  'text as UTF-8'({ hash }) {
    same(hash('sha256', 'é😀'), hash('sha256', fromHex('c3a9f09f9880')));
    throws(() => hash('sha256', 'é\ud83d'), 'invalid-character');
  },
  ...forEach(PBKDF2_OF_HMAC, ' in HMAC and PBKDF2', async ({ hmac, pbkdf2, pbkdf2Async }, name, answer) => {
    const mac = hmac(name, KEY, MESSAGE, { legacy: true });
    for (const derive of [pbkdf2, pbkdf2Async])
      holds(await derive(name, mac, { salt: SALT, iterations: 2, length: 8, legacy: true }), answer);
  }),
  ...forEach(MORE_CIPHERS, '', ({ cipher }, label, { iv, tagLength, sealed }) => {
    const { decrypt, decryptSecret, encrypt, ivLength, keyLength } = cipher(label.split(' ')[0], {
      legacy: true,
    });
    const options = { key: sample(keyLength), iv: sample(iv ?? ivLength), tagLength };
    const { ciphertext, tag } = encrypt(sample(24), options);
    same(Uint8Array.of(...ciphertext, ...(tag ?? [])), fromHex(sealed));
    for (const open of [decrypt, (...args) => decryptSecret(...args).expose()]) {
      same(open(ciphertext, { ...options, tag }), sample(24));
      if (!tag && !label.includes('wrap')) continue;
      throws(
        () =>
          open(
            ciphertext.map((byte) => byte ^ 1),
            { ...options, tag },
          ),
        'authentication-failed',
      );
    }
  }),
  'seal and open'({ open, openSecret, seal }) {
    for (const message of [sample(0), MESSAGE, sample(70_000)]) {
      const box = seal(KEY, message, { aad: SALT });
      sameBytes(open(KEY, box, { aad: SALT }), message);
      same(openSecret(KEY, box, { aad: SALT }).expose(), message);
      throws(() => open(KEY, box), 'authentication-failed');
      throws(() => openSecret(KEY, box), 'authentication-failed');
    }
  },
  ...forEach(answers.hashes, '', ({ createHasher, hash }, name, answer) => {
    sameBytes(hash(name, MESSAGE), fromHex(answer));
    const hasher = createHasher(name).update(MESSAGE.subarray(0, 9));
    sameBytes(hasher.clone().update(MESSAGE.subarray(9)).digest(), fromHex(answer));
  }),
  hmac: ({ hmac }) => sameBytes(hmac('sha256', KEY, MESSAGE), fromHex(answers.hmac)),
  cmac: ({ cmac }) => sameBytes(cmac(KEY, MESSAGE), fromHex(answers.cmac)),
  hkdf: ({ hkdf }) => holds(hkdf('sha256', KEY, { salt: SALT, info: MESSAGE, length: 42 }), answers.hkdf),
  async pbkdf2({ pbkdf2, pbkdf2Async }) {
    for (const derive of [pbkdf2, pbkdf2Async])
      holds(await derive('sha256', KEY, { salt: SALT, iterations: 100, length: 42 }), answers.pbkdf2);
  },
  async scrypt({ scrypt, scryptAsync }) {
    for (const derive of [scrypt, scryptAsync])
      holds(await derive(KEY, { salt: SALT, N: 16, length: 42 }), answers.scrypt);
  },
  ...forEach(answers.ciphers, '', ({ cipher }, name, answer) => {
    const { decrypt, decryptSecret, encrypt, ivLength, keyLength } = cipher(name);
    const options = { key: sample(keyLength), iv: sample(ivLength) };
    const { ciphertext, tag } = encrypt(MESSAGE, options);
    sameBytes(ciphertext, fromHex(answer.ciphertext));
    sameBytes(decrypt(ciphertext, { ...options, tag }), MESSAGE);
    same(decryptSecret(ciphertext, { ...options, tag }).expose(), MESSAGE);
    if (!answer.tag) return;
    sameBytes(tag, fromHex(answer.tag));
    throws(() => decrypt(ciphertext, { ...options, tag: SALT }), 'authentication-failed');
  }),
  ...forEach(answers.keys, ' key files', (module, type, answer) => {
    const key = privateKeyOf(module, answer);
    same(key.publicKey.export({ format: 'der' }), fromHex(answer.spki));
    for (const format of type === 'rsa' ? ['der', 'jwk'] : ['der', 'jwk', 'raw']) {
      const again = module.importPrivateKey(key.export({ format }), { format, type });
      const publicKey = module.importPublicKey(key.publicKey.export({ format }), { format, type });
      same(again.publicKey.equals(publicKey), true);
    }
  }),
  ...forEach(answers.keys, ' generation', ({ generateKeyPair }, type, answer) => {
    const { publicKey } = generateKeyPair(type, type === 'rsa' ? { bits: 2048 } : {});
    same(publicKey.export({ format: 'der' }).length, answer.spki.length / 2);
  }),
  ...forEach(keysWith('signature'), ' signatures', (module, type, answer) => {
    const key = privateKeyOf(module, answer);
    const options = { ed25519: {}, rsa: { hash: 'sha256' } }[type] ?? { hash: 'sha256', format: 'der' };
    const lenient = options.format ? { ...options, lowS: false } : options;
    same(module.verify(key.publicKey, MESSAGE, fromHex(answer.signature), lenient), true);
    const signature = module.sign(key, MESSAGE, options);
    same(module.verify(key.publicKey, MESSAGE, signature, options), true);
    same(module.verify(key.publicKey, SALT, signature, options), false);
  }),
  ...forEach(keysWith('shared'), ' agreement', (module, _, answer) => {
    const other = module.importPublicKey(fromHex(answer.other), { format: 'der' });
    holds(module.sharedSecret(privateKeyOf(module, answer), other), answer.shared);
  }),
  'rsa public keys'({ encryptOaep, importPublicKey, verify }) {
    const key = importPublicKey(fromHex(answers.keys.rsa.spki), { format: 'der' });
    same(verify(key, MESSAGE, fromHex(answers.keys.rsa.signature)), true);
    same(encryptOaep(key, MESSAGE).length, 256);
  },
  'rsa encryption'(module) {
    const key = privateKeyOf(module, answers.keys.rsa);
    same(module.decryptOaep(key, fromHex(answers.keys.rsa.oaep), { hash: 'sha256' }), MESSAGE);
    const box = module.encryptOaep(key.publicKey, MESSAGE, { label: SALT });
    same(module.decryptOaep(key, box, { label: SALT }), MESSAGE);
  },
};
