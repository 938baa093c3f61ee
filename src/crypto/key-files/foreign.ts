// What people pass for a key and import does not read: how to know each kind, and what to do with it.

import { equalTo, within } from '../../core/masks.ts';
import type { Foreign } from './entry.ts';
import { contains, standsAt } from './pieces.ts';

const AS_RAW = "and import that with { format: 'raw', type: 'secp256k1' }";

export const FOREIGN = {
  encryptedSsh: {
    name: 'an encrypted OpenSSH key',
    advice: 'copy the file, and take the passphrase off the copy with ssh-keygen -p -N "" -f COPY',
  },
  oldEncryption: {
    name: 'a PEM with the old encryption',
    advice: 'convert it with openssl pkcs8 -topk8 -in FILE -out NEW',
  },
  securityKey: {
    name: 'an OpenSSH key for a security key (FIDO)',
    advice: 'its private half stays in the device and signs in a format of its own, so use ssh-keygen -Y',
  },
  putty: {
    name: 'a PuTTY key',
    half: 'private',
    advice: 'convert it with puttygen FILE -O private-openssh -o NEW',
  },
  sshCom: {
    name: 'an ssh.com private key',
    half: 'private',
    advice: 'convert it with ssh-keygen -i -f FILE',
  },
  pkcs12: {
    name: 'a PKCS #12 file (.p12 or .pfx)',
    half: 'private',
    advice: 'convert it with openssl pkcs12 -in FILE -nodes -out NEW, and add -legacy for an old file',
  },
  pkcs7: {
    name: 'a PKCS #7 file (.p7b)',
    advice: 'take out its certificates with openssl pkcs7 -print_certs -in FILE, and add -inform der for DER',
  },
  keystore: {
    name: 'a Java keystore',
    half: 'private',
    advice:
      'convert it with keytool -importkeystore -srckeystore FILE -destkeystore NEW -deststoretype pkcs12, and that with openssl pkcs12 -in NEW -nodes',
  },
  request: {
    name: 'a certificate request (CSR)',
    advice: 'take out its public key with openssl req -pubkey -noout -in FILE, and add -inform der for DER',
  },
  revocations: { name: 'a list of revoked certificates (CRL)', advice: 'it holds no key' },
  parameters: { name: 'a file of parameters', advice: 'it holds no key' },
  dsa: {
    name: 'a DSA key',
    half: 'private',
    advice: 'DSA is obsolete and no other type can stand for it, so make a new key',
  },
  pgpPublic: {
    name: 'a PGP public key',
    half: 'public',
    advice: "import it into GnuPG, and convert it with gpg --export-ssh-key 'FINGERPRINT!'",
  },
  pgpPrivate: {
    name: 'a PGP private key',
    half: 'private',
    advice: 'GnuPG writes it in no other format, so use it with gpg, or make a new key',
  },
  pgpMessage: { name: 'a PGP message or signature', advice: 'it holds no key' },
  ageIdentity: {
    name: 'an age identity',
    half: 'private',
    about: 'hardbytes/age',
    advice: 'use it with hardbytes/age',
  },
  ageRecipient: {
    name: 'an age recipient',
    half: 'public',
    about: 'hardbytes/age',
    advice: 'use it with hardbytes/age',
  },
  ageFile: { name: 'a file that age encrypted', advice: 'decrypt it first, with hardbytes decrypt' },
  wif: {
    name: 'probably a key in Wallet Import Format (WIF)',
    half: 'private',
    about: 'wif.codec',
    advice: `decode it with wif.codec, ${AS_RAW}`,
  },
  nostr: {
    name: 'a Nostr key',
    about: 'bech32.codec',
    advice: `decode it with bech32.codec, ${AS_RAW}`,
  },
  extended: {
    name: 'a BIP 32 extended key (xprv or xpub)',
    advice: 'it stands for a tree of keys, so derive the one that you want with a wallet or a BIP 32 library',
  },
  phrase: {
    name: 'probably a seed phrase (BIP 39)',
    about: 'bip39Seed',
    advice: 'it stands for a tree of keys, so pass it to bip39Seed, and derive a key with a BIP 32 library',
  },
  symmetric: {
    name: 'a symmetric JWK (kty oct)',
    advice: 'it is no key pair, so decode its k as base64url',
  },
  wallet: {
    name: 'an encrypted Ethereum keystore',
    half: 'private',
    advice: 'export its private key with the wallet that made it',
  },
  oauthClient: {
    name: "an OAuth client's secret",
    advice: "it holds no key pair, so download a service account's key",
  },
  discovery: {
    code: 'invalid-format',
    name: "an OpenID provider's configuration",
    advice: 'fetch the JWK set that its jwks_uri names',
  },
  json: {
    code: 'invalid-format',
    name: 'JSON with no key in it',
    advice: 'a JWK has a member kty, a set has such objects in keys, and a service account has private_key',
  },
  numbers: {
    code: 'invalid-format',
    name: 'a JSON list that is not all bytes',
    advice: 'each item must be a whole number from 0 to 255, in digits alone',
  },
  commented: {
    code: 'invalid-format',
    name: 'text that starts with a comment, which JSON does not allow',
    advice: 'remove the comment',
  },
  xml: {
    name: 'an RSA key in the XML of .NET',
    advice: 'load it there with FromXmlString, and write it with ExportPkcs8PrivateKeyPem',
  },
  token: {
    code: 'invalid-format',
    name: 'a JSON Web Token',
    advice: "it holds no key, so pass its issuer's JWK set",
  },
  revoked: { name: 'a key that known_hosts marks as revoked', half: 'public', advice: 'do not use it' },
  variable: {
    code: 'invalid-format',
    name: 'a line that sets a variable',
    about: 'variable',
    advice: 'read its value with readSecret(path, { variable })',
  },
  brokenPem: {
    code: 'invalid-format',
    name: 'PEM whose BEGIN line is damaged, or names no kind of key or certificate',
    advice: 'check that the line is whole, with its dashes',
  },
  path: {
    code: 'invalid-format',
    name: 'probably the path or address of a file, not its contents',
    about: 'readSecret',
    advice: 'read the file first, with readSecret',
  },
} as const satisfies Record<string, Foreign>;

function startsWithAny(bytes: Uint8Array, starts: readonly string[]): boolean {
  return starts.some((start) => standsAt(bytes, 0, start));
}

/** The count of bytes at the start of `text` for which `mask` is full. */
function span(text: Uint8Array, mask: (byte: number) => number): number {
  const end = text.findIndex((byte) => mask(byte) === 0);
  return end < 0 ? text.length : end;
}

const letter = (byte: number): number => within(byte | 0x20, 0x61, 0x7a);
const alphanumeric = (byte: number): number => letter(byte) | within(byte, 0x30, 0x39);

/** 12 to 24 words of up to 8 letters, which may be numbered. */
function isPhrase(text: Uint8Array): boolean {
  let words = 0;
  for (let at = 0; at < text.length; at++) {
    const length = letter(text[at]) ? span(text.subarray(at), letter) : 0;
    if (length > 8 || (length > 0 && length < 3)) return false;
    words += Math.sign(length);
    at += length;
  }
  return words >= 12 && words <= 24 && words % 3 === 0;
}

function isPath(text: Uint8Array): boolean {
  if (text.length > 4096 || text.includes(0x0a)) return false;
  const endings = 'pem der key pub crt cer json jwk jwks p8 p12 pfx ppk txt env'.split(' ');
  return (
    startsWithAny(text, ['./', '../', '~/', '.\\', '\\\\', 'file:', 'http://', 'https://', 'id_']) ||
    (letter(text[0]) !== 0 && standsAt(text, 1, ':\\')) ||
    (text[0] === 0x2f && text.includes(0x2f, 1) && text[text.length - 1] !== 0x3d) ||
    endings.some((ending) => standsAt(text, text.length - ending.length - 1, `.${ending}`))
  );
}

/** `NAME=value` at the start, where the sign is not base64's padding. */
function setsVariable(text: Uint8Array): boolean {
  const line = text.subarray(standsAt(text, 0, 'export ') ? 7 : 0);
  const length = span(line, (byte) => alphanumeric(byte) | equalTo(byte, 0x5f));
  return length > 0 && line[length] === 0x3d && line[length + 1] > 0x20 && line[length + 1] !== 0x3d;
}

/** Names a binary file. It is asked only when the file is neither a key nor text. */
export function nameBinary(bytes: Uint8Array): Foreign | undefined {
  if (startsWithAny(bytes, ['\xfe\xed\xfe\xed', '\xce\xce\xce\xce'])) return FOREIGN.keystore;
  // BER with an open length, as Java and Windows write it.
  if (standsAt(bytes, 0, '\x30\x80\x02\x01\x03')) return FOREIGN.pkcs12;
  if (standsAt(bytes, 0, '\x30\x80\x06\x09')) return FOREIGN.pkcs7;
  // A key packet of version 4, in the old framing (RFC 9580, section 4.2.2).
  const isPacket = (tag: number): boolean =>
    bytes[0] >> 1 === (0x80 | (tag << 2)) >> 1 && bytes[2 + (bytes[0] & 1)] === 4;
  if (isPacket(5)) return FOREIGN.pgpPrivate;
  return isPacket(6) ? FOREIGN.pgpPublic : undefined;
}

/** Names text in which no key was found. */
export function nameText(text: Uint8Array): Foreign | undefined {
  const isWord = span(text, alphanumeric) === text.length;
  const isWordOf = (length: number, starts: string): boolean =>
    isWord && text.length === length && startsWithAny(text, starts.split(' '));
  if (contains(text, 'PuTTY-User-Key-File-')) return FOREIGN.putty;
  if (contains(text, 'AGE-SECRET-KEY-') || contains(text, 'AGE-PLUGIN-')) return FOREIGN.ageIdentity;
  if (contains(text, '<RSAKeyValue')) return FOREIGN.xml;
  if (contains(text, 'BEGIN ') && contains(text, 'END ')) return FOREIGN.brokenPem;
  if (standsAt(text, 0, 'age-encryption.org/')) return FOREIGN.ageFile;
  if (startsWithAny(text, ['// ', '/* '])) return FOREIGN.commented;
  if (standsAt(text, 0, 'age1')) return FOREIGN.ageRecipient;
  if (isWordOf(63, 'nsec1 npub1')) return FOREIGN.nostr;
  if (isWordOf(51, '5 9') || isWordOf(52, 'K L c')) return FOREIGN.wif;
  if (isWord && text.length === 111 && (standsAt(text, 1, 'prv') || standsAt(text, 1, 'pub'))) {
    return FOREIGN.extended;
  }
  if (standsAt(text, 0, 'eyJ') && text.includes(0x2e)) return FOREIGN.token;
  if (setsVariable(text)) return FOREIGN.variable;
  if (isPath(text)) return FOREIGN.path;
  return isPhrase(text) ? FOREIGN.phrase : undefined;
}
