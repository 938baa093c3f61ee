export { type DecryptOptions, decrypt, decryptSecret, decryptStream } from './decrypt.ts';
export { type EncryptOptions, encrypt, encryptStream } from './encrypt.ts';
export { generateIdentity, type Identity, type Recipient, recipientOf } from './keys.ts';
