/**
 * Reads and writes age v1 (c2sp.org/age), the file format of the `age` command: to X25519 recipients or with a
 * passphrase, binary or armored, whole or as a stream. An identity is a private key, and a recipient is its public
 * key. It runs wherever `hardbytes/crypto` does, and the streams also need `TransformStream`. docs/age.md has the
 * rules for keys and armor.
 *
 * @module
 */

export { type DecryptOptions, decrypt, decryptSecret, decryptStream } from './decrypt.ts';
export { type EncryptOptions, encrypt, encryptStream } from './encrypt.ts';
export { generateIdentity, type Identity, type Recipient, recipientOf } from './keys.ts';
