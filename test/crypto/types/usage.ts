// Compiled against the built declarations, without Node's types, and never run.

import {
  type CipherName,
  cipher,
  encryptOaep,
  generateKeyPair,
  hash,
  hashStream,
  hkdf,
  hmac,
  importPrivateKey,
  importPublicKey,
  type PrivateKey,
  type PublicKey,
  recoverPublicKey,
  seal,
  sharedSecret,
  sign,
  taprootKey,
  toCryptoKey,
  verify,
} from 'hardbytes/crypto';
import type { Secret } from 'hardbytes/secret';

declare const key: Secret<'AesKey'>;
declare const iv: Uint8Array;

const gcm = cipher('aes-256-gcm');
const { ciphertext, tag } = gcm.encrypt('text', { key, iv, aad: 'header', tagLength: 12 });
gcm.decryptSecret(ciphertext, { key, iv, tag }) satisfies Secret;
// @ts-expect-error GCM needs its tag
gcm.decrypt(ciphertext, { key, iv });
// @ts-expect-error so does ChaCha20-Poly1305
cipher('chacha20-poly1305').decrypt(ciphertext, { key, iv });
// @ts-expect-error GCM does not pad
gcm.encrypt('', { key, iv, padding: true });
// @ts-expect-error no such length of tag
gcm.encrypt('', { key, iv, tagLength: 128 });

const cbc = cipher('aes-128-cbc');
cbc.encrypt('', { key, iv, padding: false }).tag satisfies undefined;
cbc.decrypt(ciphertext, { key, iv });
const withTag = { key, iv, tag };
// @ts-expect-error CBC has no tag, even in an object that is no literal
cbc.decrypt(ciphertext, withTag);
// @ts-expect-error CBC cannot authenticate
cbc.encrypt('', { key, iv, aad: '' });
// @ts-expect-error CBC needs an IV
cbc.encrypt('', { key });

cipher('bf-ecb', { legacy: true }).encrypt('', { key });
// @ts-expect-error a legacy cipher needs the opt-in
cipher('des-ede3-cbc');
// @ts-expect-error no such cipher
cipher('aes-192-xts');
cipher('aes-256-wrap').decryptSecret(ciphertext, { key });
cipher('aes-128-ccm').encrypt('', { key, iv, tagLength: 10 });
// @ts-expect-error GCM has no tag of 10 bytes
gcm.encrypt('', { key, iv, tagLength: 10 });

declare const chosen: CipherName;
cipher(chosen, { legacy: true }).encrypt('', { key, iv });

void crypto.subtle.digest('SHA-256', seal(key, hash('blake3', 'text')));
void hashStream('sha256', new Blob([]).stream());
hkdf('sha256', key, { length: 32 }) satisfies Secret;
// @ts-expect-error a string is no key
seal('key', '');
// @ts-expect-error HMAC needs a hash of fixed length
hmac('blake3', key, '');
// @ts-expect-error no such hash
hash('md6', '');
hash('md5', '', { legacy: true });

const ed = generateKeyPair('ed25519');
const ec = generateKeyPair('p256');
const x = generateKeyPair('x25519');
const rsa = generateKeyPair('rsa', { bits: 4096 });
verify(ec.publicKey, '', sign(ec.privateKey, '', { format: 'raw' }), { format: 'raw', lowS: true });
verify(rsa.publicKey, '', sign(rsa.privateKey, '', { hash: 'sha512' }), { saltLength: 'any' });
sharedSecret(x.privateKey, importPublicKey(iv, { format: 'raw', type: 'x25519' })) satisfies Secret;
importPrivateKey(key, { format: 'pem', type: 'rsa' }) satisfies PrivateKey<'rsa'>;
sign(importPrivateKey(key, { format: 'pem' }), '');
ed.privateKey.export({ format: 'jwk' }) satisfies Secret;
ed.publicKey.export({ format: 'pem' }) satisfies string;
ed.publicKey.equals(ec.publicKey);
importPublicKey(ec.publicKey.export({ format: 'jwk' }) satisfies JsonWebKey, { format: 'jwk' });
importPublicKey({ kty: 'OKP', crv: 'Ed25519', x: '' }, { format: 'jwk' });
// @ts-expect-error only RSA has a size
generateKeyPair('p256', { bits: 2048 });
// @ts-expect-error X25519 does not sign
sign(x.privateKey, '');
// @ts-expect-error a public key does not sign
sign(ed.publicKey, '');
// @ts-expect-error a private key is no public key
verify(ed.privateKey, '', iv);
// @ts-expect-error Ed25519 has its own hash
sign(ed.privateKey, '', { hash: 'sha256' });
// @ts-expect-error ECDSA has no salt
sign(ec.privateKey, '', { saltLength: 32 });
// @ts-expect-error the curves differ
sharedSecret(x.privateKey, ec.publicKey);
// @ts-expect-error only RSA encrypts
encryptOaep(ec.publicKey, '');
// @ts-expect-error bare bytes need a type
importPrivateKey(key, { format: 'raw' });
// @ts-expect-error a type that was not checked is not known
export const unchecked: PublicKey<'rsa'> = importPublicKey('', { format: 'pem' });
importPrivateKey(key) satisfies PrivateKey;
importPrivateKey(key, { type: 'ed25519' }) satisfies PrivateKey<'ed25519'>;
importPublicKey({ keys: [] }, { kid: 'spring', type: 'rsa' }) satisfies PublicKey<'rsa'>;
// @ts-expect-error nor is the type of a key whose format was found
export const found: PublicKey<'rsa'> = importPublicKey('');

const wallet = generateKeyPair('secp256k1');
const recoverable = sign(wallet.privateKey, iv, { hash: 'keccak256', format: 'recoverable' });
recoverPublicKey(iv, recoverable, { hash: 'keccak256' }) satisfies PublicKey<'secp256k1'>;
sign(taprootKey(wallet.privateKey, { merkleRoot: iv }), iv, { scheme: 'schnorr' });
taprootKey(wallet.publicKey).export({ format: 'raw', xOnly: true }) satisfies Uint8Array;
sign(rsa.privateKey, '', { padding: 'pkcs1' });
toCryptoKey(ec.privateKey, 'ECDSA', ['sign']) satisfies Promise<CryptoKey>;
toCryptoKey(key, { name: 'HMAC', hash: 'SHA-256' }, ['sign']) satisfies Promise<CryptoKey>;
// @ts-expect-error only secp256k1 has Schnorr
sign(ec.privateKey, iv, { scheme: 'schnorr' });
// @ts-expect-error or a recovery id
sign(ec.privateKey, iv, { format: 'recoverable' });
// @ts-expect-error only RSA pads
sign(wallet.privateKey, iv, { padding: 'pkcs1' });
