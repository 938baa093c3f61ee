// AES key unwrap (RFC 3394, section 2.2.2, and RFC 5649, section 4.2) that keeps the key from Node's sight. Node's own
// mode frees a copy of it. CBC decrypts a block and XORs it with the block before, so here each follows a random mask.

import { withScratch } from '../../core/scratch.ts';
import { EMPTY } from '../inputs.ts';
import { randomize } from '../runtime.ts';
import { decryptTo, type Run, rejection } from './run.ts';
import type { CipherSpec } from './specs.ts';

const HALF = 8;
const BLOCK = 16;

/** | mask | the register A, XOR the count of the step | one half-block of the key | */
const STEP = 2 * BLOCK;

/** Each 8 bytes take six calls into Node. This has room for an RSA key of 8,192 bits. */
export const MAX_UNSEEN_WRAP = 0x2000;

/** Undoes the rounds in place, by `cbc`: `data` is the register and then the key. */
function undoRounds(run: Run, cbc: CipherSpec, data: Uint8Array): void {
  const halves = data.length / HALF - 1;
  // A single half-block is wrapped by one encryption, with no count.
  const steps = halves === 1 ? 1 : 6 * halves;
  const placeOf = (step: number): number => HALF * (1 + ((steps - 1 - step) % halves));
  withScratch(BLOCK + STEP * steps, (scratch) => {
    const input = scratch.subarray(BLOCK);
    function load(step: number): void {
      const at = STEP * step + BLOCK;
      const count = halves === 1 ? 0 : steps - step;
      for (let i = 0; i < HALF; i++) {
        input[at + i] = data[i];
        input[at + HALF + i] = data[placeOf(step) + i];
      }
      input[at + HALF - 2] ^= count >> 8;
      input[at + HALF - 1] ^= count;
    }
    randomize(scratch);
    let step = 0;
    load(step);
    // The input is read a step at a time, so each result can fill in the next step.
    decryptTo({ ...run, spec: cbc, iv: scratch.subarray(0, BLOCK) }, input, EMPTY, STEP, (output) => {
      if (output.length === 0) return;
      for (let i = 0; i < BLOCK; i++) {
        data[i < HALF ? i : placeOf(step) + i - HALF] = output[BLOCK + i] ^ input[STEP * step + i];
      }
      if (++step < steps) load(step);
    });
  });
}

/** The length of the key in `data`, if the register and the padding are as the mode demands, and otherwise -1. */
function verifiedLength(mode: string, data: Uint8Array): number {
  const room = data.length - HALF;
  let wrong = 0;
  if (mode === 'wrap') {
    for (let i = 0; i < HALF; i++) wrong |= data[i] ^ 0xa6;
    return wrong === 0 ? room : -1;
  }
  const length = (data[6] << 8) | data[7];
  const padding = room - length;
  wrong =
    (data[0] ^ 0xa6) |
    (data[1] ^ 0x59) |
    (data[2] ^ 0x59) |
    (data[3] ^ 0xa6) |
    data[4] |
    data[5] |
    (padding >>> 3);
  for (let i = 0; i < HALF; i++) wrong |= data[data.length - 1 - i] & ((i - padding) >> 31);
  return wrong === 0 ? length : -1;
}

/** Unwraps into `out`, by the cipher `cbc` of OpenSSL, and returns the length of the key. */
export function unwrapUnseen(run: Run, cbc: CipherSpec, wrapped: Uint8Array, out: Uint8Array): number {
  out.set(wrapped);
  undoRounds(run, cbc, out);
  const length = verifiedLength(run.spec.mode, out);
  if (length < 0) throw rejection(run.spec);
  for (let i = 0; i < out.length; i++) out[i] = i < length ? out[HALF + i] : 0;
  return length;
}
