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

export const crypto = {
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
