export { cbcMac, cmac, type GmacOptions, gmac, verifyCbcMac, verifyCmac, verifyGmac } from './aes-mac.ts';
export { type Blake3KdfOptions, blake3Kdf, blake3Mac, verifyBlake3Mac } from './blake3-keyed.ts';
export { cipher } from './cipher.ts';
export type { AeadCipherName, CipherName } from './cipher-specs.ts';
export type { Cipher, DecryptOptions, Encrypted, EncryptOptions } from './cipher-types.ts';
export { createHasher, type Hasher, type HashOptions, hash } from './hash.ts';
export type { FixedHashName, HashName } from './hash-names.ts';
export { hashStream } from './hash-stream.ts';
export { type HkdfOptions, hkdf, hkdfExpand, hkdfExtract } from './hkdf.ts';
export { hmac, verifyHmac } from './hmac.ts';
export type { Key, Message } from './inputs.ts';
export { sharedSecret } from './keys/agree.ts';
export { type GenerateOptions, generateKeyPair, generateKeyPairAsync } from './keys/generate.ts';
export {
  type ImportOptions,
  type ImportPrivateOptions,
  importPrivateKey,
  importPublicKey,
} from './keys/import.ts';
export { decryptOaep, decryptOaepSecret, encryptOaep, type OaepOptions } from './keys/oaep.ts';
export { type SignOptions, sign, type VerifyOptions, verify } from './keys/sign.ts';
export type { Jwk, KeyFormat, KeyPair, KeyType, PrivateKey, PublicKey } from './keys/types.ts';
export type { MacOptions } from './mac.ts';
export {
  type Pbkdf2Options,
  pbkdf2,
  pbkdf2Async,
  type ScryptOptions,
  scrypt,
  scryptAsync,
} from './password.ts';
export { open, openSecret, type SealOptions, seal } from './seal.ts';
