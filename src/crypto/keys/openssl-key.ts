// Hands a private key to OpenSSL by the ways that leave the fewest copies.

import { createECDH, createPrivateKey, type ECDH, type KeyObject, type PrivateKeyInput } from 'node:crypto';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import { passes } from '../../engine/buffer.ts';
import { supported, translate } from '../openssl.ts';
import { type Algorithm, algorithmOf, type Curve } from './algorithms.ts';
import { writePkcs8, writeSec1 } from './key-der.ts';
import { join, type Scratch, withAllocator } from './pieces.ts';

let takesBare: boolean | undefined;

/** The format `raw-private`, which Node 26 has and Node 20 lacks. */
function bare(key: Uint8Array, { type, curve }: Algorithm): PrivateKeyInput {
  const kind = curve ? { asymmetricKeyType: 'ec', namedCurve: curve.openssl } : { asymmetricKeyType: type };
  return { key, format: 'raw-private', ...kind } as unknown as PrivateKeyInput;
}

/**
 * OpenSSL's decoders free copies of a key unwiped, so a bare key goes past them where Node allows. Otherwise a
 * scalar goes in as SEC 1 and RSA as PKCS #1, which leave fewer copies than PKCS #8 around them would.
 */
function inputOf(
  algorithm: Algorithm,
  bytes: Uint8Array,
  point: Uint8Array,
  scratch: Scratch,
): PrivateKeyInput {
  const der = (key: Uint8Array, type: 'sec1' | 'pkcs1' | 'pkcs8'): PrivateKeyInput => ({
    key: key as Buffer,
    format: 'der',
    type,
  });
  if (algorithm.type !== 'rsa') {
    takesBare ??= passes(
      () => createPrivateKey(bare(new Uint8Array(32), algorithmOf('ed25519'))).type === 'private',
    );
    if (takesBare) return bare(bytes, algorithm);
    if (algorithm.curve) return der(join(writeSec1(bytes, point, algorithm), scratch), 'sec1');
  } else if (!algorithm.pssOnly) {
    return der(bytes, 'pkcs1');
  }
  return der(join(writePkcs8(algorithm, bytes, point), scratch), 'pkcs8');
}

/** OpenSSL's own copy of a key, which it zeroes when the object is collected. */
export function privateHandle(algorithm: Algorithm, bytes: Uint8Array, point: Uint8Array): KeyObject {
  return withAllocator((scratch) =>
    translate('invalid-key', 'OpenSSL refuses this private key: check its parameters', () =>
      createPrivateKey(inputOf(algorithm, bytes, point, scratch)),
    ),
  );
}

/** Lends OpenSSL a valid scalar for the length of `fn`, and leaves no copy. */
export function withScalar<T>({ openssl, size }: Curve, scalar: Uint8Array, fn: (engine: ECDH) => T): T {
  // Room for the calls that wipe.
  checkStack(COLD_STACK);
  return supported(openssl, () => {
    const engine = createECDH(openssl);
    engine.setPrivateKey(scalar);
    try {
      return fn(engine);
    } finally {
      // Taking a new key makes OpenSSL zero the old one now, where it would wait for the collector.
      // Deno takes a scalar only at full width.
      engine.setPrivateKey(new Uint8Array(size).fill(1, -1));
    }
  });
}
