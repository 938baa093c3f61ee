// What files, variables and terminals share: input goes into a secret, and the key is taken from there.

import { checkFlag, checkLimit, checkOptions, checkString, invalidArgument } from '../core/arguments.ts';
import { type Codec, checkCodec } from '../core/codec.ts';
import { HardbytesError, relocated } from '../core/errors.ts';
import { COLD_STACK, checkStack } from '../core/stack.ts';
import { checkEnd, detectForm } from '../reader/encoding.ts';
import { startOf } from '../reader/layout.ts';
import { checkText, toUtf8, trimText, utf8Room } from '../reader/password.ts';
import { placeAt, placed } from '../reader/plain.ts';
import { copyValue, findVariable, offsetInFile, valueRoom } from '../reader/variable.ts';
import type { SecretOptions } from '../secret/make.ts';
import type { Memory } from '../secret/memory.ts';
import { cellOf } from '../secret/registry.ts';
import type { Secret } from '../secret/secret.ts';
import { fillSecret } from '../secret/trusted.ts';
import { decodeKeyText } from './key-text.ts';

/** Options of `readSecret` and `promptSecret`. */
export interface ReadOptions extends SecretOptions {
  /** Decodes the input as text. Without it, the secret is the input itself. */
  readonly codec?: Codec | undefined;
  /** Reads a password or token: UTF-8, without the blanks around it, and not empty. It excludes `codec`. */
  readonly text?: boolean | undefined;
  /** For `readSecret` only: the input is a `.env` file, and this names the value to take. */
  readonly variable?: string | undefined;
  /** The most bytes to take in, before decoding. The default is 16 MiB. */
  readonly limit?: number | undefined;
}

/** Options of `writeSecret`. */
export interface WriteOptions {
  /** Writes the secret as text with a final line feed. Without it, the file is the secret itself. */
  readonly codec?: Codec | undefined;
  /** Replace a regular file that is already there. */
  readonly overwrite?: boolean | undefined;
}

const DEFAULT_LIMIT = 0x100_0000;

/** The caller's options, each read once and checked. */
export interface Reading {
  readonly codec: Codec | undefined;
  readonly text: boolean | undefined;
  readonly variable: string | undefined;
  readonly memory: Memory | undefined;
  readonly limit: number;
}

export function pastLimit(limit: number): HardbytesError {
  return new HardbytesError('too-long', `the input exceeds the limit of ${limit} bytes: raise limit`);
}

export function checkVariableName(value: unknown, name: string): string {
  if (/^[\w.-]+$/.test(checkString(value, name))) return value as string;
  throw invalidArgument(`${name} must be the name of a variable, such as APP_KEY, and not its value`);
}

export function checkReading(
  options: ReadOptions | undefined,
  known: readonly (keyof ReadOptions)[],
): Reading {
  const { codec, text, variable, memory, limit } = checkOptions(options, known);
  if (checkFlag(text, 'text') && codec !== undefined) {
    throw invalidArgument(
      'text and codec exclude each other: pass text for a password, or codec for an encoded key',
    );
  }
  return {
    codec: codec === undefined ? undefined : checkCodec(codec),
    text,
    variable: variable === undefined ? undefined : checkVariableName(variable, 'variable'),
    memory,
    limit: checkLimit(limit, DEFAULT_LIMIT),
  };
}

function passwordIn(bytes: Uint8Array, memory: Memory | undefined): Secret {
  const form = detectForm(bytes);
  checkEnd(bytes, form);
  const text = trimText(bytes, form);
  if (text.length === 0) {
    throw new HardbytesError('invalid-length', 'the input is empty or blank: it needs a password or token');
  }
  try {
    checkText(text, form);
  } catch (error) {
    throw relocated(error, (at) => startOf(text, bytes) + at);
  }
  return fillSecret(utf8Room(text, form), (out) => toUtf8(text, out, form).length, { memory });
}

/** Gives what `take` makes of the bytes of `input`, which is then wiped. Without `take`, it gives `input`. */
function refine(input: Secret, take: ((bytes: Uint8Array) => Secret) | undefined): Secret {
  if (take === undefined) return input;
  let made: Secret | undefined;
  try {
    cellOf(input).trust('read', (bytes) => {
      made = take(bytes);
    });
    input.wipe();
    return made as Secret;
  } catch (error) {
    made?.wipe();
    input.wipe();
    throw error;
  }
}

/** How the secret is had from its text, unless it is that text. */
function decoderFor({ codec, text, memory }: Reading): ((bytes: Uint8Array) => Secret) | undefined {
  if (codec !== undefined) return (bytes) => decodeKeyText(bytes, codec, memory);
  return text ? (bytes) => passwordIn(bytes, memory) : undefined;
}

function variableIn(file: Uint8Array, name: string, reading: Reading): Secret {
  const value = findVariable(file, name);
  const copy = fillSecret(valueRoom(value), (out) => copyValue(file, value, out), { memory: reading.memory });
  try {
    return refine(copy, decoderFor(reading));
  } catch (error) {
    copy.wipe();
    throw relocated(error, (index) => offsetInFile(file, value, index));
  }
}

/** `take`, with the line in the errors that have a position. */
function withLines(take: (file: Uint8Array) => Secret): (file: Uint8Array) => Secret {
  return (file) => {
    try {
      return take(file);
    } catch (error) {
      if (!(error instanceof HardbytesError) || error.position === undefined) throw error;
      throw placed(error, placeAt(file, error.position));
    }
  };
}

/** Lets `gather` append to an empty secret, and takes from that what `reading` asks for. A throw wipes it. */
export function takeIn(reading: Reading, gather: (input: Secret) => void): Secret {
  const { variable, memory } = reading;
  const take =
    variable === undefined ? decoderFor(reading) : (file: Uint8Array) => variableIn(file, variable, reading);
  // Wiping, closing and restoring the terminal all take calls, so there must be stack for them.
  checkStack(COLD_STACK);
  const input = fillSecret(0, () => 0, { memory });
  try {
    gather(input);
    return refine(input, take && withLines(take));
  } catch (error) {
    input.wipe();
    throw error;
  }
}
