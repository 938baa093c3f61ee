// A private key: its bytes in a `Secret`, its public key, and how it is checked and written.

import type { KeyObject } from 'node:crypto';
import { equals } from '../../bytes/compare.ts';
import { Opaque } from '../../bytes/opaque.ts';
import { allocatePinned } from '../../core/allocate.ts';
import { checkOptions, invalidArgument } from '../../core/arguments.ts';
import { SharedStates } from '../../core/copies.ts';
import { HardbytesError } from '../../core/errors.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Memory } from '../../secret/memory.ts';
import { findCell } from '../../secret/registry.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { curve25519, secp256k1, warnOfCopies } from '../curves/backend.ts';
import { nobleEcdsa } from '../curves/noble.ts';
import { checkLength, derive } from '../inputs.ts';
import { writeJwk } from '../key-files/jwk.ts';
import { readRsa, writePkcs8, writeRsa } from '../key-files/key-der.ts';
import { writePem } from '../key-files/pem.ts';
import { join, lengthOf, type Pieces, type Scratch, withAllocator } from '../key-files/pieces.ts';
import { type Algorithm, type Curve, invalidKey, type ParsedKey, rawLength } from './algorithms.ts';
import { privateCrossing } from './crossing.ts';
import { privateHandle, withScalar } from './openssl-key.ts';
import { checkFormat, makePublicKey } from './public-key.ts';
import type { KeyFormat, KeyType, PrivateKey, PublicKey } from './types.ts';
import { checkPublic, isScalar } from './validate.ts';

/** What the calls of this folder know of a private key. */
export interface PrivateState {
  readonly algorithm: Algorithm;
  /** The seed or scalar; for RSA, the DER of PKCS #1. */
  readonly secret: Secret;
  /** The public key, as `PublicState` holds it. */
  readonly point: Uint8Array;
  readonly exportable: boolean;
  /** Kept between uses: making one takes ten times as long as signing on Node 20, and each holds a copy until collected. */
  handle?: KeyObject | undefined;
}

const states = /* @__PURE__ */ new SharedStates<PrivateState>(privateCrossing);

export function findPrivateState(key: unknown): PrivateState | undefined {
  return states.get(key);
}

/** Throws `invalid-argument` for all but a private key. */
export function privateState(key: unknown): PrivateState {
  const state = findPrivateState(key);
  if (state !== undefined) return state;
  throw invalidArgument('privateKey must come from importPrivateKey or generateKeyPair');
}

/** OpenSSL's form of the key, whose `bytes` the caller has on loan. */
export function handleOf(state: PrivateState, bytes: Uint8Array): KeyObject {
  state.handle ??= privateHandle(state.algorithm, bytes, state.point);
  return state.handle;
}

function write(
  { algorithm, point }: PrivateState,
  bytes: Uint8Array,
  format: KeyFormat,
  scratch: Scratch,
): Pieces {
  if (format === 'raw') return [bytes];
  if (format === 'jwk') return writeJwk(algorithm, point, scratch, bytes);
  const der = writePkcs8(algorithm, bytes, point);
  return format === 'der' ? der : writePem('PRIVATE KEY', join(der, scratch), scratch);
}

class HeldPrivateKey extends Opaque implements PrivateKey {
  readonly type: KeyType;
  readonly publicKey: PublicKey;

  constructor(state: PrivateState) {
    super();
    this.type = state.algorithm.type;
    this.publicKey = makePublicKey(state.algorithm, state.point);
    states.set(this, state);
    Object.freeze(this);
  }

  get wiped(): boolean {
    return privateState(this).secret.wiped;
  }

  export(options: { readonly format: KeyFormat } & SecretOptions): Secret {
    const state = privateState(this);
    const given = checkOptions(options, ['format', 'memory']);
    const format = checkFormat(given.format, this.type);
    if (!state.exportable) {
      throw new HardbytesError(
        'not-allowed',
        'the key came from a kind of secret that is not serializable: pass { serializable: true } to Secret.kind',
      );
    }
    return withBytes(state.secret, 'privateKey', 'export', (bytes) =>
      withAllocator((scratch) => {
        const pieces = write(state, bytes, format, scratch);
        return derive(lengthOf(pieces), given.memory, state.secret, (out) => join(pieces, () => out));
      }),
    );
  }

  wipe(): void {
    const state = privateState(this);
    state.secret.wipe();
    state.handle = undefined;
    states.recall(this);
  }

  override toString(): string {
    return `PrivateKey(${states.get(this)?.secret.wiped ? 'wiped' : this.type})`;
  }
}

function pointOf(curve: Curve, scalar: Uint8Array): Uint8Array {
  if (curve.name === 'secp256k1') return secp256k1('private').publicKey(scalar);
  const point = withScalar(curve, scalar, (engine) => new Uint8Array(engine.getPublicKey()));
  if (point !== undefined) return point;
  warnOfCopies();
  return nobleEcdsa(curve.name).publicKey(scalar);
}

/** Checks a private key and computes its public key. */
function publicHalf({ algorithm, bytes }: ParsedKey, legacy: boolean): Uint8Array {
  const { type, curve } = algorithm;
  if (type === 'rsa') {
    const [, n, e, ...rest] = readRsa(bytes, 9);
    if (rest.some(({ length }) => length === 0 || length > n.length)) {
      throw invalidKey('a number of the RSA key is out of range: the file is damaged');
    }
    return checkPublic(algorithm, join(writeRsa([n, e]), allocatePinned), legacy);
  }
  checkLength(bytes, `a private key of ${type}`, rawLength(algorithm));
  if (curve === undefined) {
    return type === 'ed25519' ? curve25519().ed25519PublicKey(bytes) : curve25519().x25519PublicKey(bytes);
  }
  if (!isScalar(bytes, curve))
    throw invalidKey(`a private key of ${type} must be above 0 and below its order`);
  return pointOf(curve, bytes);
}

/** Copies a parsed key into a new private key, which takes after `source` in its memory and its right to be exported. */
export function makePrivateKey(
  parsed: ParsedKey,
  memory: Memory | undefined,
  source?: unknown,
  legacy = false,
): PrivateKey {
  // A key that is refused further on must be wiped, which takes stack.
  checkStack(COLD_STACK);
  const { algorithm, bytes, claimed = [] } = parsed;
  const point = publicHalf(parsed, legacy);
  if (claimed.some((claim) => !equals(checkPublic(algorithm, claim, legacy), point))) {
    throw invalidKey('the public key in the file is not that of its private key: the file is damaged');
  }
  const parent = findPrivateState(source);
  const exportable = parent?.exportable ?? findCell(source)?.rules.serializable ?? true;
  const secret = derive(bytes.length, memory, parent?.secret ?? source, (out) => out.set(bytes));
  try {
    return new HeldPrivateKey({ algorithm, secret, point, exportable });
  } catch (error) {
    secret.wipe();
    throw error;
  }
}
