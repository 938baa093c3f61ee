// Schnorr signatures on secp256k1 (BIP 340), of a message of any length.

import { checkFlag, invalidArgument } from '../../core/arguments.ts';
import { asBytes, type BytesLike } from '../../core/bytes.ts';
import { within } from '../../core/masks.ts';
import { withScratch } from '../../core/scratch.ts';
import { warnOnce } from '../../core/warn.ts';
import { secp256k1 } from '../curves/backend.ts';
import { checkLength, checkOneCall } from '../inputs.ts';
import { standsAt } from '../key-files/pieces.ts';
import { randomize } from '../runtime.ts';
import { xOf } from './public-key.ts';
import type { Scheme, SchemeOptions } from './scheme.ts';

/** The bytes of a digest's hex are a valid message, but no peer that signs the digest would agree on it. */
function warnIfHex(message: Uint8Array): Uint8Array {
  const isDigit = (byte: number): number => within(byte, 0x30, 0x39) | within(byte | 0x20, 0x61, 0x66);
  const digits = message.length === 66 && standsAt(message, 0, '0x') ? message.subarray(2) : message;
  if (digits.length === 64 && digits.reduce((all, byte) => all & isDigit(byte), -1) !== 0) {
    warnOnce(
      'HARDBYTES_HEX_MESSAGE',
      'A Schnorr message is the text of 64 hex digits, where Nostr and Taproot sign the 32 bytes that they stand for: use hex.decode',
    );
  }
  return message;
}

export function schnorrScheme(given: SchemeOptions): Scheme {
  if (given.hash !== undefined || given.lowS !== undefined || (given.format ?? 'raw') !== 'raw') {
    throw invalidArgument(
      'a Schnorr signature has one hash and one encoding: leave hash, format and lowS out',
    );
  }
  const prehashed = checkFlag(given.prehashed, 'prehashed');
  const checked = (message: Uint8Array): Uint8Array =>
    prehashed ? checkLength(message, 'a prehashed message', 32) : warnIfHex(checkOneCall(message, 'message'));
  const auxRand = given.auxRand === undefined ? undefined : asBytes(given.auxRand as BytesLike, 'auxRand');
  return {
    sign: (_, scalar, message) =>
      withScratch(32, (random) => {
        if (auxRand === undefined) randomize(random);
        else random.set(checkLength(auxRand, 'auxRand', 32));
        return secp256k1('private').signSchnorr(scalar, checked(message), random);
      }),
    verify(state, message, signature) {
      checked(message);
      return (
        signature.length === 64 && secp256k1('public').verifySchnorr(xOf(state.bytes), message, signature)
      );
    },
  };
}
