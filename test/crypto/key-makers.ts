// Writes the key files of other tools from the fixed keys, so that the tests need none of those tools.

import { createPrivateKey, createPublicKey } from 'node:crypto';
import { KEY_FILES } from './key-fixtures.ts';

type Part = Uint8Array | string;

const bytesOf = (part: Part): Buffer => Buffer.from(part);

export function armor(label: string, bytes: Uint8Array, width = 64): string {
  const lines = bytesOf(bytes)
    .toString('base64')
    .replace(new RegExp(`.{1,${width}}`, 'g'), '$&\n');
  return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
}

export function der(tag: number, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat(parts);
  const { length } = body;
  const size =
    length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Uint8Array.of(tag, ...size), body]);
}

/** A certificate whose signature is blank, since import does not look at it. */
export function certificate(spki: Uint8Array, subject: string, issuer = subject): Buffer {
  const name = (common: string): Buffer =>
    der(0x30, der(0x31, der(0x30, der(6, Uint8Array.of(0x55, 4, 3)), der(0x0c, bytesOf(common)))));
  const algorithm = der(0x30, der(6, Uint8Array.of(0x2b, 0x65, 0x70)));
  const validity = der(0x30, der(0x17, bytesOf('990102030405Z')), der(0x18, bytesOf('20510607080910Z')));
  const head = [der(0xa0, der(2, Uint8Array.of(2))), der(2, Uint8Array.of(1)), algorithm];
  const body = der(0x30, ...head, name(issuer), validity, name(subject), spki);
  return der(0x30, body, algorithm, der(3, new Uint8Array(65)));
}

/** Strings of SSH, each after its length. */
export function wire(...parts: Part[]): Buffer {
  return Buffer.concat(
    parts.map(bytesOf).flatMap((part) => [Uint8Array.of(0, 0, part.length >> 8, part.length & 0xff), part]),
  );
}

export interface SshFiles {
  readonly blob: Buffer;
  readonly line: string;
  readonly binary: Buffer;
  readonly pem: string;
}

/** OpenSSH's files for a private JWK of Ed25519, P-256, P-384 or RSA. */
export function sshFiles(jwk: Record<string, string>, cipher = 'none'): SshFiles {
  const raw = (name: string): Buffer => Buffer.from(jwk[name], 'base64url');
  function mpint(name: string): Buffer {
    const digits = raw(name).subarray(raw(name).findIndex((byte) => byte > 0));
    return Buffer.concat([new Uint8Array(digits[0] >> 7), digits]);
  }
  const curve = `nistp${jwk.crv?.slice(2)}`;
  const name = { OKP: 'ssh-ed25519', EC: `ecdsa-sha2-${curve}` }[jwk.kty] ?? 'ssh-rsa';
  const point = (): Part[] =>
    jwk.kty === 'EC' ? [curve, Buffer.concat([Uint8Array.of(4), raw('x'), raw('y')])] : [raw('x')];
  const blob = wire(name, ...(jwk.kty === 'RSA' ? ['e', 'n'].map(mpint) : point()));
  const numbers =
    jwk.kty === 'RSA'
      ? ['n', 'e', 'd', 'qi', 'p', 'q'].map(mpint)
      : [...point(), jwk.kty === 'EC' ? mpint('d') : Buffer.concat([raw('d'), raw('x')])];
  const section = Buffer.concat([bytesOf('samesame'), wire(name, ...numbers, 'laptop')]);
  const padding = Uint8Array.from({ length: -section.length & 7 }, (_, index) => index + 1);
  const binary = Buffer.concat([
    bytesOf('openssh-key-v1\0'),
    wire(cipher, cipher === 'none' ? 'none' : 'bcrypt', ''),
    Uint8Array.of(0, 0, 0, 1),
    wire(blob, Buffer.concat([section, padding])),
  ]);
  const line = `${name} ${blob.toString('base64')} laptop\n`;
  return { blob, line, binary, pem: armor('OPENSSH PRIVATE KEY', binary, 70) };
}

export function pkcs8Of(type: keyof typeof KEY_FILES): Buffer {
  return createPrivateKey(KEY_FILES[type].pem).export({ format: 'der', type: 'pkcs8' });
}

export function spkiOf(type: keyof typeof KEY_FILES): Buffer {
  return createPublicKey(KEY_FILES[type].publicPem).export({ format: 'der', type: 'spki' });
}
