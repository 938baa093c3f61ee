// Picks who computes on a curve. `setBackend` has no say, since only one choice leaves no copy of a key.

import { warnOnce } from '../../core/warn.ts';
import { passes } from '../../engine/natives.ts';
import { nodeCrypto } from '../runtime.ts';
import { loadLibsecp256k1, loadLibsodium } from './compiled.ts';
import { nobleCurve25519, nobleSecp256k1 } from './noble.ts';
import type { Curve25519, Secp256k1 } from './types.ts';

/** Warns that a private key goes to @noble/curves, but only on a server: in a page there is no other way. */
export function warnOfCopies(): void {
  if (nodeCrypto() === undefined) return;
  warnOnce(
    'HARDBYTES_KEY_COPIES',
    'This runtime lacks WebAssembly or a part of OpenSSL, so a private key was used in plain JavaScript, which is not constant-time and leaves copies that wipe() cannot reach',
  );
}

/** The compiled curve, or `false`. One failure is final. */
let libsodium: Curve25519 | false | undefined;
let libsecp256k1: Secp256k1 | false | undefined;

/** Ed25519 and X25519, for work with a private key. */
export function curve25519(): Curve25519 {
  if (nodeCrypto() !== undefined) {
    libsodium ??= passes(loadLibsodium) ?? false;
    if (libsodium) return libsodium;
  }
  warnOfCopies();
  return nobleCurve25519();
}

/** secp256k1, for work with the given half of a key pair. */
export function secp256k1(half: 'private' | 'public'): Secp256k1 {
  if (nodeCrypto() !== undefined) {
    libsecp256k1 ??= passes(loadLibsecp256k1) ?? false;
    if (libsecp256k1) return libsecp256k1;
  }
  if (half === 'private') warnOfCopies();
  return nobleSecp256k1();
}
