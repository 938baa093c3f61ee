/**
 * Authenticated encryption, ciphers, hashes, MACs, key derivation, key pairs and signatures, for keys that are held in
 * a `Secret`. Start with {@link seal} to encrypt, {@link hkdf} to derive a key, and {@link importPrivateKey} to sign.
 * On a server the work is done by OpenSSL, libsodium and libsecp256k1, and elsewhere by the noble libraries.
 * docs/crypto.md has the rules that all calls share, and docs/security.md says which calls leave a copy of a key.
 * Nothing here has been audited.
 *
 * @module
 */

export type { Cipher, DecryptOptions, Encrypted, EncryptOptions } from './ciphers/cipher.ts';
export { cipher } from './ciphers/cipher.ts';
export { open, openSecret, type SealOptions, seal } from './ciphers/seal.ts';
export type { AeadCipherName, CipherName } from './ciphers/specs.ts';
export { createHasher, type Hasher, type HashOptions, hash, hashStream } from './hashes/hash.ts';
export type { FixedHashName, HashName, LegacyHashName } from './hashes/names.ts';
export type { Key, Message } from './inputs.ts';
export { type HkdfOptions, hkdf, hkdfExpand, hkdfExtract } from './kdfs/hkdf.ts';
export {
  type Pbkdf2Options,
  pbkdf2,
  pbkdf2Async,
  type ScryptOptions,
  scrypt,
  scryptAsync,
} from './kdfs/password.ts';
export { sharedSecret } from './keys/agree.ts';
export { type GenerateOptions, generateKeyPair, generateKeyPairAsync } from './keys/generate.ts';
export {
  type ImportOptions,
  type ImportPrivateOptions,
  type ImportPublicOptions,
  importPrivateKey,
  importPublicKey,
} from './keys/import.ts';
export { decryptOaep, decryptOaepSecret, encryptOaep, type OaepOptions } from './keys/oaep.ts';
export {
  type RecoverOptions,
  recoverPublicKey,
  type SignOptions,
  sign,
  type VerifyOptions,
  verify,
} from './keys/sign.ts';
export { type TaprootOptions, taprootKey } from './keys/taproot.ts';
export type { Jwk, KeyFormat, KeyPair, KeyType, PrivateKey, PublicKey } from './keys/types.ts';
export { toCryptoKey } from './keys/web-crypto.ts';
export { cbcMac, cmac, type GmacOptions, gmac, verifyCbcMac, verifyCmac, verifyGmac } from './macs/aes.ts';
export { type Blake3KdfOptions, blake3Kdf, blake3Mac, verifyBlake3Mac } from './macs/blake3.ts';
export { type HmacOptions, hmac, verifyHmac } from './macs/hmac.ts';
export type { MacOptions } from './macs/mac.ts';
