// Reads an age file that arrives in pieces: armor, if there is any, then the header, the nonce and the payload.

import { allocatePinned } from '../core/allocate.ts';
import { detailedError, HardbytesError } from '../core/errors.ts';
import { EMPTY } from '../crypto/inputs.ts';
import { startsWith } from '../reader/layout.ts';
import type { Secret } from '../secret/secret.ts';
import { ArmorReader } from './armor.ts';
import { checkMac, type Header, HeaderReader, INTRO, type Stanza } from './header.ts';
import { findScryptStanza, unwrapWithPassphrase } from './passphrase.ts';
import { cutShort, NONCE_LENGTH, openPayload, type Payload, type Receiver } from './payload.ts';
import { unwrapWithIdentities, X25519 } from './x25519.ts';

/** What a file is tried with. */
export interface Keys {
  /** Scalars. */
  readonly identities: readonly Secret[];
  readonly passphrase: Secret | undefined;
  readonly maxWorkFactor: number;
}

/** The stanzas of other age programs. A type that is not listed is not shown, since it is input. */
const OTHER_STANZAS: ReadonlyMap<string, string> = /* @__PURE__ */ new Map([
  ['ssh-ed25519', 'an SSH key (ssh-ed25519)'],
  ['ssh-rsa', 'an SSH key (ssh-rsa)'],
  ['mlkem768x25519', 'a post-quantum key (mlkem768x25519)'],
  ['mlkem768p256tag', 'a post-quantum hardware key (mlkem768p256tag)'],
  ['p256tag', 'a hardware key (p256tag)'],
  ['piv-p256', 'the hardware key of a plugin (piv-p256)'],
]);

/** The recipients that cannot be tried here, in words. Some programs add a random stanza, called grease, for nobody. */
function otherRecipients(stanzas: readonly Stanza[]): string {
  const others = stanzas.filter(({ type }) => type !== X25519 && !type.endsWith('-grease'));
  return [...new Set(others.map(({ type }) => OTHER_STANZAS.get(type) ?? 'the key of a plugin'))].join(
    ' and ',
  );
}

function needs(what: string, option: string): HardbytesError {
  const advice = { about: `age.${option}`, text: `pass ${option}` };
  return detailedError('invalid-key', { problem: `the age file is encrypted ${what}`, advice });
}

function findFileKey({ stanzas }: Header, { identities, passphrase, maxWorkFactor }: Keys): Secret {
  const scrypt = findScryptStanza(stanzas, maxWorkFactor);
  if (scrypt !== undefined) {
    if (passphrase === undefined) throw needs('with a passphrase', 'passphrase');
    return unwrapWithPassphrase(scrypt, passphrase);
  }
  const ours = stanzas.filter(({ type }) => type === X25519);
  const fileKey = unwrapWithIdentities(ours, identities);
  if (fileKey !== undefined) return fileKey;
  const others = otherRecipients(stanzas);
  if (ours.length === 0) {
    throw new HardbytesError(
      'unsupported',
      `the age file is encrypted to ${others || 'no known type of key'}, and only X25519 keys and passphrases are supported: use the age command`,
    );
  }
  if (identities.length === 0) throw needs('to a public key', 'identities');
  throw new HardbytesError(
    'authentication-failed',
    `the age file is not encrypted to any of these identities${others && `; it is also encrypted to ${others}, which only the age command can try`}`,
  );
}

/** The first bytes of an input that arrives in pieces. */
class Prefix {
  readonly bytes: Uint8Array;
  length = 0;

  constructor(size: number) {
    this.bytes = allocatePinned(size);
  }

  get full(): boolean {
    return this.length === this.bytes.length;
  }

  /** Takes what is missing, and returns the rest. */
  fill(piece: Uint8Array): Uint8Array {
    const taken = piece.subarray(0, this.bytes.length - this.length);
    this.bytes.set(taken, this.length);
    this.length += taken.length;
    return piece.subarray(taken.length);
  }
}

/** One file. After an error of `read` it must not be used again, and `wipe` is called in every case. */
export class Decryptor {
  readonly #receiver: Receiver;
  /** Enough of the input to tell a binary file from text. */
  readonly #start = new Prefix(INTRO.length);
  readonly #headerReader = new HeaderReader();
  readonly #nonce = new Prefix(NONCE_LENGTH);
  #armor: ArmorReader | undefined;
  #fileKey: Secret | undefined;
  #payload: Payload | undefined;

  constructor(receiver: Receiver) {
    this.#receiver = receiver;
  }

  /** Whether the input is known to have no armor. */
  get isBinary(): boolean {
    return startsWith(this.#start.bytes, INTRO);
  }

  /**
   * Reads a piece, as the result is iterated. It yields once in all, when the header is whole, and the caller must
   * then call {@link unlock}. It may first wait for a person to type, so long as `piece` stays as it is.
   */
  *read(piece: Uint8Array, last: boolean): Generator<Header, void, void> {
    let rest = piece;
    const start = this.#start;
    if (!start.full) {
      rest = start.fill(piece);
      if (!start.full && !last) return;
      const head = start.bytes.subarray(0, start.length);
      if (!this.isBinary) this.#armor = new ArmorReader(head);
      yield* this.#readInput(head, false);
    }
    yield* this.#readInput(rest, last);
  }

  /** Finds the file key, and authenticates the header with it. After a failure, other keys may be tried. */
  unlock(header: Header, keys: Keys): void {
    this.#fileKey?.wipe();
    this.#fileKey = findFileKey(header, keys);
    checkMac(header, this.#fileKey);
  }

  wipe(): void {
    this.#start.bytes.fill(0);
    this.#armor?.wipe();
    this.#fileKey?.wipe();
    this.#payload?.wipe();
  }

  *#readInput(piece: Uint8Array, last: boolean): Generator<Header, void, void> {
    if (this.#armor === undefined) return yield* this.#readFile(piece, last);
    for (const bytes of this.#armor.read(piece, last)) yield* this.#readFile(bytes, false);
    if (last) yield* this.#readFile(EMPTY, true);
  }

  *#readFile(piece: Uint8Array, last: boolean): Generator<Header, void, void> {
    const reader = this.#headerReader;
    let rest = piece;
    if (reader.header === undefined) {
      rest = reader.read(piece);
      if (reader.header !== undefined) yield reader.header;
    }
    if (this.#fileKey !== undefined && this.#payload === undefined) {
      rest = this.#nonce.fill(rest);
      if (this.#nonce.full) {
        this.#payload = openPayload(
          this.#fileKey,
          this.#nonce.bytes,
          reader.length + NONCE_LENGTH,
          this.#receiver,
        );
        this.#fileKey.wipe();
      }
    }
    if (this.#payload !== undefined) this.#payload.write(rest, last);
    else if (last) throw cutShort(reader.length + this.#nonce.length);
  }
}
