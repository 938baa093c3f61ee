// age v1 written straight from the specification, with nothing of src/. It takes every random value as an argument,
// shows every key that it derives, and builds files that break one rule under a valid MAC.

import { createCipheriv, createHmac, hkdfSync, scryptSync } from 'node:crypto';
import { x25519 } from '@noble/curves/ed25519.js';
import { bech32 } from '@scure/base';

export const CHUNK = 0x1_0000;

export const unpadded = (bytes: Uint8Array): string =>
  Buffer.from(bytes).toString('base64').replace(/=/g, '');

export function identityText(scalar: Uint8Array): string {
  return bech32.encode('age-secret-key-', bech32.toWords(scalar)).toUpperCase();
}

export function recipientText(scalar: Uint8Array): string {
  return bech32.encode('age', bech32.toWords(x25519.getPublicKey(scalar)));
}

function expand(key: Uint8Array, salt: Uint8Array, info: string): Buffer {
  return Buffer.from(hkdfSync('sha256', key, salt, info, 32));
}

export function seal(key: Uint8Array, iv: Uint8Array, plaintext: Uint8Array): Buffer {
  const engine = createCipheriv('chacha20-poly1305', key, iv, { authTagLength: 16 });
  return Buffer.concat([engine.update(plaintext), engine.final(), engine.getAuthTag()]);
}

export function stanza(words: string, body: Uint8Array): string {
  return `-> ${words}\n${unpadded(body).replace(/.{64}/g, '$&\n')}\n`;
}

export interface Wrapped {
  readonly text: string;
  readonly wrapKey: Buffer;
}

export function x25519Stanza(
  scalar: Uint8Array,
  ephemeral: Uint8Array,
  fileKey: Uint8Array,
): Wrapped & { shared: Uint8Array } {
  const [recipient, share] = [scalar, ephemeral].map((key) => x25519.getPublicKey(key));
  const shared = x25519.getSharedSecret(ephemeral, recipient);
  const wrapKey = expand(shared, Buffer.concat([share, recipient]), 'age-encryption.org/v1/X25519');
  return {
    text: stanza(`X25519 ${unpadded(share)}`, seal(wrapKey, Buffer.alloc(12), fileKey)),
    wrapKey,
    shared,
  };
}

export function scryptStanza(
  passphrase: Uint8Array | string,
  salt: Uint8Array,
  workFactor: number,
  fileKey: Uint8Array,
): Wrapped {
  const label = Buffer.from('age-encryption.org/v1/scrypt');
  const wrapKey = scryptSync(passphrase, Buffer.concat([label, salt]), 32, { N: 2 ** workFactor });
  const body = seal(wrapKey, Buffer.alloc(12), fileKey);
  return { text: stanza(`scrypt ${unpadded(salt)} ${workFactor}`, body), wrapKey };
}

export const macKey = (fileKey: Uint8Array): Buffer => expand(fileKey, Buffer.alloc(0), 'header');
export const payloadKey = (fileKey: Uint8Array, nonce: Uint8Array): Buffer =>
  expand(fileKey, nonce, 'payload');

export function header(stanzas: string, fileKey: Uint8Array): Buffer {
  const covered = Buffer.from(`age-encryption.org/v1\n${stanzas}---`, 'latin1');
  const mac = createHmac('sha256', macKey(fileKey)).update(covered).digest();
  return Buffer.concat([covered, Buffer.from(` ${unpadded(mac)}\n`)]);
}

export function chunk(key: Uint8Array, index: number, last: boolean, plaintext: Uint8Array): Buffer {
  const iv = Buffer.alloc(12);
  iv.writeUInt32BE(index, 7);
  iv[11] = Number(last);
  return seal(key, iv, plaintext);
}

export function chunks(key: Uint8Array, message: Uint8Array): Buffer[] {
  const length = Math.max(1, Math.ceil(message.length / CHUNK));
  return Array.from({ length }, (_, i) =>
    chunk(key, i, i === length - 1, message.subarray(i * CHUNK, (i + 1) * CHUNK)),
  );
}

export function file(stanzas: string, fileKey: Uint8Array, nonce: Uint8Array, message: Uint8Array): Buffer {
  return Buffer.concat([header(stanzas, fileKey), nonce, ...chunks(payloadKey(fileKey, nonce), message)]);
}

export function armored(bytes: Uint8Array): string {
  const lines =
    Buffer.from(bytes)
      .toString('base64')
      .match(/.{1,64}/g) ?? [];
  return ['-----BEGIN AGE ENCRYPTED FILE-----', ...lines, '-----END AGE ENCRYPTED FILE-----', ''].join('\n');
}
