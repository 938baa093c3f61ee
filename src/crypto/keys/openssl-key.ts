// Hands a private key to OpenSSL by the ways that leave the fewest copies.

import { createECDH, createPrivateKey, type ECDH, type KeyObject } from 'node:crypto';
import { supported, translate } from '../openssl.ts';
import type { Algorithm, Curve } from './algorithms.ts';
import { writePkcs8, writeSec1 } from './key-der.ts';
import { join, withScratch } from './pieces.ts';

/**
 * OpenSSL's own copy of a key, which it zeroes when the object is collected. A scalar goes in as SEC 1 and RSA as
 * PKCS #1, because OpenSSL 3.0 frees the contents of PKCS #8 unwiped on its way to them.
 */
export function privateHandle(algorithm: Algorithm, bytes: Uint8Array, point: Uint8Array): KeyObject {
  return withScratch((scratch) => {
    const load = (key: Uint8Array, type: 'sec1' | 'pkcs1' | 'pkcs8'): KeyObject =>
      translate('invalid-key', 'OpenSSL refuses this private key: check its parameters', () =>
        createPrivateKey({ key: key as Buffer, format: 'der', type }),
      );
    if (algorithm.curve !== undefined) return load(join(writeSec1(bytes, point, algorithm), scratch), 'sec1');
    if (algorithm.type === 'rsa' && !algorithm.pssOnly) return load(bytes, 'pkcs1');
    return load(join(writePkcs8(algorithm, bytes, point), scratch), 'pkcs8');
  });
}

/** Lends OpenSSL a valid scalar for the length of `fn`, and leaves no copy. */
export function withScalar<T>({ openssl }: Curve, scalar: Uint8Array, fn: (engine: ECDH) => T): T {
  return supported(openssl, () => {
    const engine = createECDH(openssl);
    engine.setPrivateKey(scalar);
    try {
      return fn(engine);
    } finally {
      // Taking a new key makes OpenSSL zero the old one now, where it would wait for the collector.
      engine.setPrivateKey(Uint8Array.of(1));
    }
  });
}
