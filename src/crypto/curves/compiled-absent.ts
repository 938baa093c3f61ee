// Stands in for `compiled.ts` in bundles for the web, which would otherwise carry 180 KB more, gzipped.

import type { Curve25519, Secp256k1 } from './types.ts';

export const loadLibsecp256k1: (() => Secp256k1 | undefined) | undefined = undefined;
export const loadLibsodium: (() => Curve25519 | undefined) | undefined = undefined;
