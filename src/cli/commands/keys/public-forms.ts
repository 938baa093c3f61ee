// A public key in each of the forms that other programs read.

import { bech32 } from '../../../bech32/formats/bech32.ts';
import { base64 } from '../../../codecs/formats/base64.ts';
import { hex } from '../../../codecs/formats/hex.ts';
import { invalidArgument } from '../../../core/arguments.ts';
import { writeSshPublic } from '../../../crypto/key-files/openssh.ts';
import { publicState } from '../../../crypto/keys/public-key.ts';
import type { KeyType, PublicKey } from '../../../crypto/keys/types.ts';
import { toJson } from '../../style.ts';
import type { Key, PublicForm } from './key-file.ts';

const BARE_TYPES: readonly KeyType[] = ['ed25519', 'x25519', 'p256', 'p384', 'secp256k1'];

/** The forms that not every type has. */
const TYPES_OF: Partial<Record<PublicForm, readonly KeyType[]>> = {
  ssh: ['ed25519', 'p256', 'p384', 'rsa'],
  age: ['x25519'],
  npub: ['secp256k1'],
  xonly: ['secp256k1'],
  hex: BARE_TYPES,
  raw: BARE_TYPES,
};

/** RFC 4253, section 6.6: the type's name, which is also the first string of the key. */
function sshLine(publicKey: PublicKey): string {
  const pieces = writeSshPublic(publicState(publicKey));
  if (pieces === undefined) throw invalidArgument('OpenSSH has no form for a key that is bound to RSA-PSS');
  const blob = Buffer.concat(pieces);
  return `${blob.toString('latin1', 4, 4 + blob.readUInt32BE())} ${base64.encode(blob)}`;
}

function jwkLine({ publicKey, kid }: Key): string {
  // The padding of a verifier depends on `alg`.
  const { pkcs1Hash, pssHash } = publicState(publicKey).algorithm;
  const alg = pkcs1Hash?.replace('sha', 'RS') ?? pssHash?.replace('sha', 'PS');
  return toJson({ ...publicKey.export({ format: 'jwk' }), alg, kid });
}

/** Text without a final line end, or the bytes of a binary form. Throws `invalid-argument` if the type lacks the form. */
export function writePublic(key: Key): string | Uint8Array {
  const { publicKey, form } = key;
  const { type } = publicKey;
  const types = TYPES_OF[form];
  if (types?.includes(type) === false) {
    throw invalidArgument(`the key is of type ${type}, and ${form} is only for ${types.join(', ')}`);
  }
  // Wallets write a point compressed, and the users of the NIST curves do not.
  const compressed = key.compressed ?? type === 'secp256k1';
  const point = (): Uint8Array => publicKey.export({ format: 'raw', compressed });
  const xOnly = (): Uint8Array => publicKey.export({ format: 'raw', xOnly: true });
  const writers: Record<PublicForm, () => string | Uint8Array> = {
    pem: () => publicKey.export({ format: 'pem' }).trimEnd(),
    der: () => publicKey.export({ format: 'der' }),
    jwk: () => jwkLine(key),
    ssh: () => sshLine(publicKey),
    age: () => bech32.encode('age', point()),
    npub: () => bech32.encode('npub', xOnly()),
    hex: () => hex.encode(point()),
    xonly: () => hex.encode(xOnly()),
    raw: point,
  };
  return writers[form]();
}

/** As `writePublic`, with a binary form in hex. */
export function publicText(key: Key): string {
  const written = writePublic(key);
  return typeof written === 'string' ? written : hex.encode(written);
}
