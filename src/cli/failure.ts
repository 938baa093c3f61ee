// Any error as one line and an exit status.

import { detailOf, HardbytesError, restated } from '../core/errors.ts';
import { systemCode } from '../io/system-error.ts';
import type { Place } from '../reader/plain.ts';
import { NEVER_AN_ARGUMENT } from './arguments.ts';

export const BAD_DATA = 1;
export const BAD_USAGE = 2;
/** As a shell reports a program that Ctrl-C ended. */
const CANCELLED = 130;

/** Failures of the system that another path fixes. */
const WRONG_PATH: readonly string[] = ['ENOENT', 'EISDIR', 'ENOTDIR', 'ENAMETOOLONG'];

/** The command's words for advice that names an option or a call of the library, by the advice's `about`. */
const HINTS: Readonly<Record<string, string>> = {
  alphabet: 'pass --lenient',
  case: 'pass --lenient',
  padding: 'pass --lenient',
  spareBits: 'check the last character, or pass --lenient',
  'codex32.repair': 'try hardbytes repair',
  repair: 'remove any whitespace, or try hardbytes repair',
  decodeSymbols: 'if it is an address, use hardbytes inspect',
  codec: 'read it with hardbytes decode',
  importPrivateKey: 'get its public key with hardbytes pubkey',
  importPublicKey: 'signing needs the private key',
  bip39Seed: 'it stands for a tree of keys, so derive one with a wallet',
  readSecret: 'give the file itself',
  type: 'pass --type, such as --type ed25519',
  kid: 'choose one with --kid, which hardbytes inspect shows',
  legacy: 'pass --legacy',
  limit: 'raise --limit',
  lossy: 'check its encoding, or pass --lossy',
  utf8: 'use utf-8, or pass --lossy',
  overwrite: 'choose another name, or pass --force',
  'input descriptor': 'redirect with <',
  'output descriptor': 'redirect with >',
  'age.identities': 'pass --identity',
  'age.passphrase': 'leave out --identity',
  'age.variable': 'put the key in a file of its own',
  decryptSecret: 'open it first, with hardbytes decrypt',
  maxWorkFactor: 'if you trust the file, raise --max-work-factor; each step doubles the time and memory',
  recipientOf: 'pass its age1 recipient, or name its file with --identity',
  x25519: 'pass an age key',
  variable: 'name the one to read with --variable',
};

/** A verdict: the check was made, and the signature, MAC or digest is not that of the data. */
export class Mismatch extends HardbytesError {
  constructor(message: string) {
    super('authentication-failed', message);
  }
}

export interface Failure {
  readonly status: number;
  readonly code: string;
  readonly message: string;
  readonly position?: number | undefined;
}

/** Whether the reader of the output has gone, as `head` does. */
export function isClosedPipe(error: unknown): boolean {
  return systemCode(error) === 'EPIPE';
}

export function messageOf(error: HardbytesError): string {
  const { problem, advice } = detailOf(error);
  if (advice !== undefined) return `${problem}: ${HINTS[advice.about] ?? advice.text}`;
  // A key that was typed as an argument is taken for the name of a file.
  return systemCode(error) === 'ENOENT' ? `${problem} (${NEVER_AN_ARGUMENT})` : problem;
}

/** The same error, with `place` before its message. Any other error is returned as it is. */
export function labelled(error: unknown, place: string, position?: number): unknown {
  return error instanceof HardbytesError ? restated(error, position, place) : error;
}

/** Runs `work`, and puts `place` before the message of its error. */
export async function labelling<T>(place: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw labelled(error, place, error instanceof HardbytesError ? error.position : undefined);
  }
}

/** The same error, at the place that `find` gives for its position. */
export function located(error: unknown, find: (position: number) => Place): unknown {
  if (!(error instanceof HardbytesError) || error.position === undefined) return error;
  const { line, column, offset } = find(error.position);
  return labelled(error, `line ${line}, column ${column}`, offset);
}

export function describeFailure(error: unknown): Failure {
  if (!(error instanceof HardbytesError)) {
    // Another's message may quote input.
    const kind = error instanceof Error ? error.name : 'unknown';
    const message = `an internal error occurred (${kind}, ${systemCode(error)}): please report it`;
    return { status: BAD_DATA, code: 'internal', message };
  }
  const { code, position } = error;
  const usage =
    code === 'invalid-argument' ||
    code === 'file-exists' ||
    detailOf(error).advice?.about === 'legacy' ||
    WRONG_PATH.includes(systemCode(error));
  const status = code === 'cancelled' ? CANCELLED : usage ? BAD_USAGE : BAD_DATA;
  return { status, code, message: code === 'cancelled' ? 'cancelled' : messageOf(error), position };
}
