import { describe, expect, it } from 'vitest';
import { BINARY as SECP256K1 } from '../../src/crypto/curves/generated/libsecp256k1.ts';
import { loadLibsecp256k1 } from '../../src/crypto/curves/libsecp256k1.ts';
import { loadLibsodium } from '../../src/crypto/curves/libsodium.ts';
import { nobleCurve25519, nobleSecp256k1 } from '../../src/crypto/curves/noble.ts';
import { Sandbox } from '../../src/crypto/curves/sandbox.ts';
import { fromHex, seededBytes, toHex } from '../support/index.ts';

const ORDER = 0xffffffff_ffffffff_ffffffff_fffffffe_baaedce6_af48a03b_bfd25e8c_d0364141n;
const number = (value) => fromHex(value.toString(16).padStart(64, '0'));
const [scalar, digest, other] = [1, 2, 3].map((seed) => seededBytes(32, seed));

/** Runs `body` with a list of the memories of all instances that are made meanwhile. */
function watching(body) {
  const { Instance } = WebAssembly;
  const memories = [];
  WebAssembly.Instance = class extends Instance {
    constructor(...args) {
      super(...args);
      if (this.exports.memory) memories.push(this.exports.memory);
    }
  };
  try {
    return body(memories);
  } finally {
    WebAssembly.Instance = Instance;
  }
}

const snapshot = (memory) => Buffer.from(memory.buffer.slice(0));

describe('the compiled curves agree with @noble/curves', () => {
  it('on every call of secp256k1, with edge scalars and digests past the order', () => {
    const [ours, theirs] = [loadLibsecp256k1(), nobleSecp256k1()];
    const scalars = [1n, 2n, ORDER - 1n, ORDER >> 1n].map(number);
    for (let seed = 0; seed < 16; seed++) {
      const key = scalars[seed] ?? seededBytes(32, 100 + seed);
      const hashed = [0n, ORDER, 2n ** 256n - 1n].map(number)[seed] ?? seededBytes(32, 200 + seed);
      const message = seededBytes(seed * 7, 300 + seed);
      const same = (name, ...args) => {
        const result = ours[name](...args);
        expect(result, `${name}, seed ${seed}`).toEqual(theirs[name](...args));
        return result;
      };
      const point = same('publicKey', key);
      same('uncompress', Uint8Array.of(2 + (seed & 1), ...hashed));
      same('uncompress', Uint8Array.of(4, ...hashed, ...key));
      same('signEcdsa', key, hashed, other);
      const signature = same('signEcdsa', key, hashed, undefined).subarray(0, 64);
      expect(same('verifyEcdsa', point, hashed, signature)).toBe(true);
      expect(same('verifyEcdsa', point, other, signature)).toBe(false);
      for (const id of [0, 1, 2, 3]) {
        same('recover', hashed, signature, id);
        same('recover', hashed, Uint8Array.of(...number(BigInt(seed + 1)), ...key), id);
      }
      const schnorr = same('signSchnorr', key, message, other);
      expect(same('verifySchnorr', point.subarray(1, 33), message, schnorr)).toBe(true);
      expect(same('verifySchnorr', point.subarray(1, 33), other, schnorr)).toBe(false);
      same('tweakPoint', point, number(1n));
      for (const negate of [false, true]) {
        const [a, b] = [new Uint8Array(32), new Uint8Array(32)];
        expect([ours.tweakScalar(key, negate, number(1n), a), a], `tweakScalar, seed ${seed}`).toEqual([
          theirs.tweakScalar(key, negate, number(1n), b),
          b,
        ]);
      }
    }
  });

  it('on every call of Ed25519 and X25519, with peers of small order', () => {
    const [ours, theirs] = [loadLibsodium(), nobleCurve25519()];
    for (let seed = 0; seed < 10; seed++) {
      const key = seededBytes(32, 100 + seed);
      const peer = seed < 2 ? number(BigInt(seed)).reverse() : seededBytes(32, 200 + seed);
      const run = (curve) => {
        const [point, shared] = [curve.ed25519PublicKey(key), new Uint8Array(32)];
        const signature = curve.ed25519Sign(key, point, seededBytes(seed * 19, seed + 1));
        return [point, signature, curve.x25519PublicKey(key), curve.x25519(key, peer, shared), shared];
      };
      expect(run(ours), `seed ${seed}`).toEqual(run(theirs));
    }
  });
});

describe('a sandbox', () => {
  const out = new Uint8Array(32);
  const calls = {
    libsecp256k1: [
      loadLibsecp256k1,
      (curve) => curve.publicKey(scalar),
      (curve) => curve.signEcdsa(scalar, digest, other),
      (curve) => curve.signSchnorr(scalar, seededBytes(1000, 4), other),
      (curve) => curve.tweakScalar(scalar, true, digest, out),
      (curve) => curve.recover(digest, curve.signEcdsa(scalar, digest, other).subarray(0, 64), 0),
    ],
    libsodium: [
      loadLibsodium,
      (curve) => curve.ed25519Sign(scalar, curve.ed25519PublicKey(scalar), seededBytes(1000, 4)),
      (curve) => curve.x25519PublicKey(scalar),
      (curve) => curve.x25519(scalar, other, out),
      (curve) => curve.x25519(scalar, new Uint8Array(32), out),
    ],
  };

  it.each(Object.keys(calls))('of %s has every byte of its memory as before, after each call', (name) => {
    const [load, ...steps] = calls[name];
    watching((memories) => {
      const curve = load();
      // libsecp256k1 draws its blinding again while the first byte of the seed is zero.
      for (let i = 0; i < 8; i++) steps[0](curve);
      const before = snapshot(memories[0]);
      for (const step of steps) {
        step(curve);
        expect(snapshot(memories[0]).equals(before), `${step}`).toBe(true);
      }
    });
  });

  it('signs a long message in an instance of its own, and wipes that', () => {
    const message = seededBytes(0x10_0001, 5);
    watching((memories) => {
      const curve = loadLibsodium();
      const signature = curve.ed25519Sign(scalar, curve.ed25519PublicKey(scalar), message);
      expect(toHex(signature)).toBe(toHex(nobleCurve25519().ed25519Sign(scalar, undefined, message)));
      expect(memories).toHaveLength(2);
      for (const piece of [scalar, message.subarray(-32)])
        expect(snapshot(memories[1]).includes(piece)).toBe(false);
    });
  });

  it('wipes after a trap in the middle of a call, and goes on with a new instance', () => {
    watching((memories) => {
      const sandbox = new Sandbox(SECP256K1, { './rand.js': { generateInt32: () => 0x0101_0101 } });
      const { written } = SECP256K1;
      const stackOf = (heap) => Buffer.from(heap.subarray(written[0], written[1]));
      let dirty = Buffer.alloc(0);
      const signPastTheEnd = (exports, heap) => {
        heap.set(scalar, written[2]);
        exports.message.value = heap.length;
        exports.messageLength.value = 100;
        try {
          exports.signSchnorr(0);
        } finally {
          dirty = stackOf(heap);
        }
      };
      expect(() => sandbox.run(signPastTheEnd)).toThrow(WebAssembly.RuntimeError);
      expect(dirty.includes(scalar), 'control: the trap left the key on the stack').toBe(true);
      expect(stackOf(new Uint8Array(memories[0].buffer)).some(Boolean)).toBe(false);
      expect(snapshot(memories[0]).includes(scalar)).toBe(false);
      sandbox.run(() => {});
      expect(memories).toHaveLength(2);
    });
  });

  it('leaves no key and stays usable, at whatever depth the stack overflows', () => {
    watching((memories) => {
      const curve = loadLibsecp256k1();
      const expected = toHex(curve.signEcdsa(scalar, digest, undefined));
      let overflows = 0;
      const dive = () => {
        try {
          return dive();
        } catch {
          overflows++;
          return curve.signEcdsa(scalar, digest, undefined);
        }
      };
      expect(toHex(dive())).toBe(expected);
      expect(overflows).toBeGreaterThan(1);
      for (const memory of memories) expect(snapshot(memory).includes(scalar)).toBe(false);
    });
  });
});
