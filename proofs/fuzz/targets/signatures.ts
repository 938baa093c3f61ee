// What a peer sends to secp256k1. libsecp256k1 would trap on bad input that its callers let through.

import { schnorr, secp256k1 } from '@noble/curves/secp256k1.js';
import {
  importPrivateKey,
  importPublicKey,
  type PrivateKey,
  recoverPublicKey,
  sign,
  verify,
} from '../../../src/crypto/index.ts';
import { mutateBytes } from '../mutate.ts';
import type { Random } from '../random.ts';
import { ensure, ensureSame, type Target, type Trial, trial } from '../trial.ts';

const RAW = { format: 'raw', type: 'secp256k1' } as const;

function keyOf(random: Random): PrivateKey<'secp256k1'> {
  return importPrivateKey(random.noise(32), RAW);
}

/** Mostly of the same length, since any other is refused before the curve sees it. */
function damaged(random: Random, sound: Uint8Array): Uint8Array {
  if (random.oneIn(5)) return sound;
  const changed = mutateBytes(random, sound);
  if (random.oneIn(8)) return changed;
  const fitted = sound.slice();
  fitted.set(changed.subarray(0, sound.length));
  if (random.oneIn(4))
    fitted.fill(
      random.pick([0, 0xff]),
      ...random.pick([
        [0, 31],
        [32, 63],
      ]),
    );
  return fitted;
}

/** The key that @noble/curves recovers, if it finds one. */
function theirSigner(digest: Uint8Array, signature: Uint8Array): Uint8Array | undefined {
  const last = signature[64];
  const theirs = Uint8Array.of(last === 27 || last === 28 ? last - 27 : last, ...signature.subarray(0, 64));
  try {
    return signature.length === 65
      ? secp256k1.recoverPublicKey(theirs, digest, { prehash: false })
      : undefined;
  } catch {
    return undefined;
  }
}

function recoveries(random: Random): Trial {
  const digest = random.noise(32);
  const sound = sign(keyOf(random), digest, { prehashed: true, format: 'recoverable' });
  const signature = damaged(random, sound);
  const options = { prehashed: true, lowS: false };
  return trial({
    inputs: [digest, signature],
    sound: signature === sound,
    run: () => recoverPublicKey(digest, signature, options).export({ format: 'raw', compressed: true }),
    accepted: (point) => ensureSame(point, theirSigner(digest, signature), 'a peer recovers the same key'),
    refused: () => ensure(theirSigner(digest, signature) === undefined, 'a peer recovers no key either'),
  });
}

function schnorrSignatures(random: Random): Trial {
  const key = keyOf(random);
  const message = random.bytes(random.size(200));
  const soundX = key.publicKey.export({ format: 'raw', xOnly: true });
  const sound = sign(key, message, { scheme: 'schnorr', auxRand: random.noise(32) });
  const [x, signature] = random.oneIn(4)
    ? [damaged(random, soundX), sound]
    : [soundX, damaged(random, sound)];
  return trial({
    inputs: [x, message, signature],
    sound: x === soundX,
    run: () => verify(importPublicKey(x, { ...RAW, xOnly: true }), message, signature, { scheme: 'schnorr' }),
    accepted(valid): void {
      if (x.length !== 32) return;
      const theirs = signature.length === 64 && schnorr.verify(signature, message, x);
      ensure(valid === theirs, 'a peer gives the same verdict');
    },
  });
}

export const SIGNATURE_TARGETS: Record<string, Target> = {
  'signature-recovery': recoveries,
  'signature-schnorr': schnorrSignatures,
};
