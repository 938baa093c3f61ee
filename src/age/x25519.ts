// Stanzas for a public key (c2sp.org/age, "The X25519 recipient type").

import { concat } from '../bytes/concat.ts';
import { base64nopad } from '../codecs/formats/base64.ts';
import { HardbytesError } from '../core/errors.ts';
import { curve25519 } from '../crypto/curves/backend.ts';
import { derive } from '../crypto/inputs.ts';
import { hkdf } from '../crypto/kdfs/hkdf.ts';
import { chooseMemory } from '../secret/make.ts';
import { Secret } from '../secret/secret.ts';
import { withBytes } from '../secret/trusted.ts';
import { KEY_LENGTH, unwrap, WRAPPED_LENGTH, wipeAfter, wrap } from './file-key.ts';
import { damagedHeader, decodeArgument, type ReadStanza, type Stanza } from './header.ts';

export const X25519 = 'X25519';
const INFO = 'age-encryption.org/v1/X25519';

export function publicKeyOf(scalar: Secret): Uint8Array {
  return withBytes(scalar, 'identity', 'x25519', (view) => curve25519().x25519PublicKey(view));
}

/** X25519, or `undefined` for a point of small order, whose result is all zeros. */
function multiply(scalar: Secret, point: Uint8Array): Secret | undefined {
  const shared = withBytes(scalar, 'identity', 'x25519', (view) =>
    derive(KEY_LENGTH, undefined, scalar, (out) => (curve25519().x25519(view, point, out) ? KEY_LENGTH : 0)),
  );
  if (shared.length > 0) return shared;
  shared.wipe();
  return undefined;
}

function wrapKeyOf(shared: Secret, share: Uint8Array, recipient: Uint8Array): Secret {
  return wipeAfter(shared, (key) =>
    hkdf('sha256', key, { salt: concat(share, recipient), info: INFO, length: KEY_LENGTH }),
  );
}

/** Throws `invalid-key` for a recipient of small order. */
export function wrapForRecipient(recipient: Uint8Array, fileKey: Secret): Stanza {
  return wipeAfter(Secret.random(KEY_LENGTH, { memory: chooseMemory(undefined, fileKey) }), (ephemeral) => {
    const share = publicKeyOf(ephemeral);
    const shared = multiply(ephemeral, recipient);
    if (shared === undefined) {
      throw new HardbytesError(
        'invalid-key',
        'a recipient has small order, so anyone could decrypt the file',
      );
    }
    const body = wrap(wrapKeyOf(shared, share, recipient), fileKey);
    return { type: X25519, args: [base64nopad.encode(share)], body };
  });
}

function shareOf({ args, body, position }: ReadStanza): Uint8Array {
  const share = decodeArgument(args[0], KEY_LENGTH);
  if (share !== undefined && args.length === 1 && body.length === WRAPPED_LENGTH) return share;
  throw damagedHeader('an X25519 stanza must have one share and a body, each of 32 bytes', position);
}

/** The file key, if one of the X25519 `stanzas` is for one of `identities`. Throws `invalid-format`. */
export function unwrapWithIdentities(
  stanzas: readonly ReadStanza[],
  identities: readonly Secret[],
): Secret | undefined {
  const shares = stanzas.map(shareOf);
  for (const identity of identities) {
    const recipient = publicKeyOf(identity);
    for (const [index, { body, position }] of stanzas.entries()) {
      const shared = multiply(identity, shares[index]);
      if (shared === undefined)
        throw damagedHeader('the share of an X25519 stanza has small order', position);
      const fileKey = unwrap(wrapKeyOf(shared, shares[index], recipient), body);
      if (fileKey !== undefined) return fileKey;
    }
  }
  return undefined;
}
