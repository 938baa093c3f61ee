// Stands in for `compiled.ts` in bundles for the web, which never run its WebAssembly and so need not carry it.

import type { Curve25519, Secp256k1 } from './types.ts';

export function loadLibsecp256k1(): Secp256k1 | undefined {
  return undefined;
}

export function loadLibsodium(): Curve25519 | undefined {
  return undefined;
}
