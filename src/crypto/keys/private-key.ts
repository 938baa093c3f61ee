import { createPublicKey, type KeyObject } from 'node:crypto';
import { equals } from '../../bytes/compare.ts';
import { Opaque } from '../../bytes/opaque.ts';
import { allocatePinned } from '../../core/allocate.ts';
import { checkOptions, invalidArgument } from '../../core/arguments.ts';
import { HardbytesError } from '../../core/errors.ts';
import { COLD_STACK, checkStack } from '../../core/stack.ts';
import type { SecretOptions } from '../../secret/make.ts';
import type { Memory } from '../../secret/memory.ts';
import { findCell } from '../../secret/registry.ts';
import type { Secret } from '../../secret/secret.ts';
import { withBytes } from '../../secret/trusted.ts';
import { checkLength, derive, EMPTY } from '../inputs.ts';
import { writeJwk } from '../key-files/jwk.ts';
import { readPublicDer, readRsa, writePkcs8, writeRsa } from '../key-files/key-der.ts';
import { writePem } from '../key-files/pem.ts';
import { join, lengthOf, type Pieces, type Scratch, withAllocator } from '../key-files/pieces.ts';
import { supported } from '../openssl.ts';
import { type Algorithm, invalidKey, type ParsedKey, rawLength } from './algorithms.ts';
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
  handle: KeyObject | undefined;
}

const states = /* @__PURE__ */ new WeakMap<object, PrivateState>();

/** Throws `invalid-argument` for all but a private key. */
export function privateState(key: unknown): PrivateState {
  const state = states.get(key as object);
  if (state !== undefined) return state;
  throw invalidArgument('privateKey must come from importPrivateKey or generateKeyPair');
}

/** OpenSSL's form of the key. Each call reaches the audit hook, and throws `wiped` after a wipe. */
export function useHandle(state: PrivateState, operation: string): KeyObject {
  return withBytes(state.secret, 'privateKey', operation, (bytes) => {
    state.handle ??= privateHandle(state.algorithm, bytes, state.point);
    return state.handle;
  });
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
  }

  override toString(): string {
    return `PrivateKey(${states.get(this)?.secret.wiped ? 'wiped' : this.type})`;
  }
}

/** Checks a private key and computes its public key. For Ed25519 and X25519 that takes OpenSSL's form, which is kept. */
function publicHalf({ algorithm, bytes }: ParsedKey, legacy: boolean): [Uint8Array, KeyObject?] {
  const { type, curve } = algorithm;
  if (type === 'rsa') {
    const [, n, e, ...rest] = readRsa(bytes, 9);
    if (rest.some(({ length }) => length === 0 || length > n.length)) {
      throw invalidKey('a number of the RSA key is out of range: the file is damaged');
    }
    return [checkPublic(algorithm, join(writeRsa([n, e]), allocatePinned), legacy)];
  }
  checkLength(bytes, `a private key of ${type}`, rawLength(algorithm));
  if (curve !== undefined) {
    if (!isScalar(bytes, curve))
      throw invalidKey(`a private key of ${type} must be above 0 and below its order`);
    return [withScalar(curve, bytes, (engine) => engine.getPublicKey())];
  }
  const handle = privateHandle(algorithm, bytes, EMPTY);
  const spki = supported(type, () => createPublicKey(handle).export({ format: 'der', type: 'spki' }));
  return [readPublicDer(spki).bytes, handle];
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
  const [point, handle] = publicHalf(parsed, legacy);
  if (claimed.some((claim) => !equals(checkPublic(algorithm, claim, legacy), point))) {
    throw invalidKey('the public key in the file is not that of its private key: the file is damaged');
  }
  const exportable = findCell(source)?.rules.serializable ?? true;
  const secret = derive(bytes.length, memory, source, (out) => out.set(bytes));
  try {
    return new HeldPrivateKey({ algorithm, secret, point, exportable, handle });
  } catch (error) {
    secret.wipe();
    throw error;
  }
}
