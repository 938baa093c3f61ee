// The types through which the compiler asks for a tag, an IV or padding exactly where a mode has one.

import type { Bytes, BytesLike } from '../core/bytes.ts';
import type { SecretOptions } from '../secret/options.ts';
import type { Secret } from '../secret/secret.ts';
import type { AeadCipherName, BlockCipherName, CipherName, LegacyCipherName } from './cipher-specs.ts';
import type { Key, Message } from './inputs.ts';

type IvOption<Name> =
  Name extends LegacyCipherName<'ecb'>
    ? { readonly iv?: BytesLike | undefined }
    : {
        /** Never use one twice under a key. For CBC and CFB it must also be unpredictable. */
        readonly iv: Secret | BytesLike;
      };

type PaddingOption<Name> = Name extends BlockCipherName | LegacyCipherName<'cbc' | 'ecb'>
  ? {
      /** Whether to add and remove PKCS #7 padding, as by default. */
      readonly padding?: boolean | undefined;
    }
  : { readonly padding?: false | undefined };

type AeadOptions<Name> = Name extends AeadCipherName
  ? {
      /** Data that is authenticated but not encrypted. */
      readonly aad?: Message | undefined;
      /** The length of the tag in bytes, 16 by default. Decryption refuses a tag of any other. */
      readonly tagLength?: 4 | 8 | 12 | 13 | 14 | 15 | 16 | undefined;
    }
  : { readonly aad?: undefined; readonly tagLength?: undefined };

/** What `encrypt` takes for the cipher called `Name`. */
export type EncryptOptions<Name extends CipherName> = Name extends unknown
  ? { readonly key: Key } & IvOption<Name> & PaddingOption<Name> & AeadOptions<Name>
  : never;

/** What `decrypt` takes for the cipher called `Name`. */
export type DecryptOptions<Name extends CipherName> = Name extends AeadCipherName
  ? EncryptOptions<Name> & { readonly tag: BytesLike }
  : EncryptOptions<Name> & { readonly tag?: undefined };

/** What `encrypt` gives for the cipher called `Name`. */
export type Encrypted<Name extends CipherName> = Name extends AeadCipherName
  ? { readonly ciphertext: Bytes; readonly tag: Bytes }
  : { readonly ciphertext: Bytes; readonly tag?: undefined };

/** One cipher in one mode. It holds no key, and its methods work detached. */
export interface Cipher<Name extends CipherName = CipherName> {
  readonly name: Name;
  /** The length to make a key, in bytes. Blowfish also takes shorter ones. */
  readonly keyLength: number;
  /** The length to make an IV, in bytes. GCM also takes others. */
  readonly ivLength: number;
  /** Encrypts into new arrays. Throws `invalid-length` with the wanted length, or `too-long` at 2 GiB. */
  encrypt(plaintext: Message, options: EncryptOptions<Name>): Encrypted<Name>;
  /** Decrypts into a new array. Also throws `authentication-failed` or `invalid-padding`, and then wipes the plaintext. */
  decrypt(ciphertext: Secret | BytesLike, options: DecryptOptions<Name>): Bytes;
  /** As `decrypt`, into a new `Secret`. It takes longer, to leave no copy in the memory that Node frees. */
  decryptSecret(ciphertext: Secret | BytesLike, options: DecryptOptions<Name> & SecretOptions): Secret;
}
