// Picks who computes on secp256k1 and Curve25519. `setBackend` has no say, since only one choice leaves no copy.

import { warnOnce } from '../../core/warn.ts';
import { passes } from '../../engine/natives.ts';
import { loadLibsecp256k1, loadLibsodium } from './compiled.ts';
import { nobleCurve25519, nobleSecp256k1 } from './noble.ts';
import type { Curve25519, Secp256k1 } from './types.ts';

/** What `load` gives. A bundle for the web has no `load` and says nothing, since it never promised to leave no copy. */
function compiled<Curve>(load: (() => Curve | undefined) | undefined): Curve | undefined {
  const curve = load && passes(load);
  if (load && !curve) {
    warnOnce(
      'HARDBYTES_KEY_COPIES',
      'WebAssembly does not work here, so private keys of ed25519, x25519 and secp256k1 leave copies in memory that wipe() cannot reach',
    );
  }
  return curve || undefined;
}

let chosen25519: Curve25519 | undefined;
let chosenSecp256k1: Secp256k1 | undefined;

export function curve25519(): Curve25519 {
  chosen25519 ??= compiled(loadLibsodium) ?? nobleCurve25519();
  return chosen25519;
}

export function secp256k1(): Secp256k1 {
  chosenSecp256k1 ??= compiled(loadLibsecp256k1) ?? nobleSecp256k1();
  return chosenSecp256k1;
}
