// CRC-32 (ISO-HDLC), as in zlib, gzip, zip and PNG. It uses no table, so its time depends on the length alone.

import { checkInteger, invalidArgument } from '../core/arguments.ts';
import { asBytes, type BytesLike } from '../core/bytes.ts';
import { crc32Kernel } from '../engine/generated/crc32.ts';
import { loadKernel } from '../engine/kernel.ts';
import { Route } from '../engine/route.ts';
import { heap } from '../engine/window.ts';
import { copy } from './operands.ts';

/** The register after `bytes`. Each constant is what one bit of the low byte adds, and a mask of that bit selects it. */
function advance(register: number, bytes: Uint8Array): number {
  let crc = register;
  for (let i = 0; i < bytes.length; i++) {
    const x = crc ^ bytes[i];
    const a = (((x << 31) >> 31) & 0x7707_3096) ^ (((x << 30) >> 31) & 0xee0e_612c);
    const b = (((x << 29) >> 31) & 0x076d_c419) ^ (((x << 28) >> 31) & 0x0edb_8832);
    const c = (((x << 27) >> 31) & 0x1db7_1064) ^ (((x << 26) >> 31) & 0x3b6e_20c8);
    const d = (((x << 25) >> 31) & 0x76dc_4190) ^ (((x << 24) >> 31) & 0xedb8_8320);
    crc = a ^ b ^ (c ^ d) ^ (crc >>> 8);
  }
  return crc;
}

/** The kernel reads zeros before its input, which starts here. */
const START = 0x140;

/** Each chunk ends with 300 slow bytes, so chunks are long. */
const CHUNK = 0x2_0000;

function advanceSimd(): typeof advance {
  const kernel = loadKernel(crc32Kernel);
  return (register, bytes) => {
    let crc = register;
    for (let at = 0; at < bytes.length; at += CHUNK) {
      const count = Math.min(CHUNK, bytes.length - at);
      try {
        copy(heap, START, bytes, at, count);
        crc = kernel.advance(crc, START, count);
      } catch (error) {
        heap.fill(0, START, START + count + 16);
        throw error;
      }
    }
    return crc;
  };
}

const route: Route<typeof advance> = /* @__PURE__ */ new Route({
  portable: advance,
  simd: advanceSimd,
  simdFrom: 64,
});

/**
 * Returns the CRC-32 of zlib, zip and PNG, as an unsigned number. To continue over several parts, pass the last result
 * as `seed`. It detects accidents and not forgeries, for which there is `hmac`.
 *
 * It uses no table and wipes its scratch memory, so it may read a secret. But do not publish the CRC of a key: it
 * reveals 32 bits about its input, which is all of an input of four bytes, and a number cannot be wiped.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { crc32 } from 'hardbytes/bytes';
 *
 * const [head, tail] = [Buffer.from('1234'), Buffer.from('56789')];
 * assert.equal(crc32(tail, crc32(head)), 0xcbf43926);
 * ```
 */
export function crc32(bytes: BytesLike, seed?: number): number;
export function crc32(bytes: BytesLike, seed = 0, list?: unknown): number {
  if (list !== undefined) {
    throw invalidArgument('map would pass each index as the seed: write list.map((bytes) => crc32(bytes))');
  }
  const view = asBytes(bytes, 'bytes');
  // Some libraries give a CRC as a signed number.
  const register = ~checkInteger(seed, 'seed', -0x8000_0000, 0xffff_ffff);
  return ~route.pick(view.length)(register, view) >>> 0;
}
