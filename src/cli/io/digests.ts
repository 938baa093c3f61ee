// What `hash` and `hmac` share: one digest for each file, written in the layout of sha256sum or compared with `--expect`.

import { equals } from '../../bytes/compare.ts';
import { base64 } from '../../codecs/formats/base64.ts';
import { hex } from '../../codecs/formats/hex.ts';
import { invalidArgument } from '../../core/arguments.ts';
import { scrubStack } from '../../crypto/openssl.ts';
import type { Options } from '../arguments.ts';
import { labelled, Mismatch } from '../failure.ts';
import type { Session } from '../session.ts';
import { escapeLine } from '../style.ts';
import { LAYOUT_OPTIONS, writingCodec } from './codecs.ts';
import { pour } from './input.ts';
import { WIF_OPTIONS } from './label.ts';

const WRITING_OPTIONS: Options = {
  to: { short: 't', value: 'CODEC', help: 'write in this codec instead of hex' },
  prefix: LAYOUT_OPTIONS.prefix,
  ...WIF_OPTIONS,
};

export const DIGEST_OPTIONS: Options = {
  expect: { value: 'TEXT', help: 'compare with this value, in hex or base64' },
  legacy: { help: 'allow md5 and other old algorithms' },
  ...WRITING_OPTIONS,
};

/** The names that other programs have, where they differ by more than case. */
const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^sha2?-(?=\d)/, 'sha'],
  [/^sha512(?:\/|t)?(224|256)$/, 'sha512-$1'],
  [/^(md|keccak|shake|ripemd|blake2[bs])-/, '$1'],
  [/^rmd160$/, 'ripemd160'],
  [/^blake2b$/, 'blake2b512'],
  [/^blake2s$/, 'blake2s256'],
];

/** Before the digest in a webhook's header, an image's name or an `integrity` attribute. */
const LABEL = /^(?:[a-z][\w-]{0,15}[=:](?=[^=])|sha\d{3}-)/i;

export interface Digester {
  update(piece: Uint8Array): unknown;
  digest(): Uint8Array;
}

/** The library's name for a hash. It takes the usual spellings too, such as `SHA-256`. */
export function hashNameOf(text: string): string {
  return SPELLINGS.reduce((name, [pattern, ours]) => name.replace(pattern, ours), text.toLowerCase());
}

export function algorithmOf({ args }: Session): string {
  return hashNameOf(args.operands[0]);
}

export function filesOf({ args }: Session): string[] {
  const files = args.operands.length > 1 ? args.operands.slice(1) : ['-'];
  if (files.indexOf('-') !== files.lastIndexOf('-'))
    throw invalidArgument('standard input can be read only once');
  return files;
}

/** The bytes that public text spells in hex, and in base64 of either alphabet. */
export function readingsOf(text: string): Uint8Array[] {
  const codecs = [
    hex.with({ whitespace: 'ignore', prefix: '0x' }),
    base64.with({ whitespace: 'ignore', padding: 'optional', alphabet: 'any' }),
  ];
  return codecs.flatMap((codec) => codec.tryDecode(text) ?? []);
}

/** Throws `invalid-argument` if one of `others` is given beside `option`. */
export function refuseBeside({ args }: Session, option: string, others: readonly string[]): void {
  const stray = [...Object.keys(WRITING_OPTIONS), ...others].find((name) => args.has(name));
  if (stray !== undefined) throw invalidArgument(`--${stray} cannot be used with --${option}`);
}

export async function digestOf(session: Session, file: string, digester: Digester): Promise<Uint8Array> {
  await pour(session, { file, silent: true }, { write: (piece) => void digester.update(piece), end() {} });
  return digester.digest();
}

/**
 * A name as a line of sha256sum has it, and the mark that starts such a line if the name has escapes. A terminal gets
 * every control character spelled out.
 */
function listedName({ output }: Session, file: string): [mark: string, name: string] {
  if (output.columns !== undefined) return ['', escapeLine(file)];
  const name = file.replaceAll('\\', '\\\\').replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  return [name === file ? '' : '\\', name];
}

/** Compares in constant time. The right MAC would let its finder forge the message, so it is neither shown nor kept. */
function openComparison(session: Session, noun: string): (start: () => Digester) => Promise<void> {
  const { args, output } = session;
  refuseBeside(session, 'expect', ['tag']);
  const [file, ...others] = filesOf(session);
  if (others.length > 0) throw invalidArgument('--expect takes one file');
  // A header may list several, as while a key is being replaced.
  const words = (args.text('expect') ?? '').split(/[\s,;"']+/);
  const expected = words.flatMap((word) => [word, word.replace(LABEL, '')]).flatMap(readingsOf);
  return async (start) => {
    const digest = session.take(await digestOf(session, file, start()));
    const fitting = expected.filter(({ length }) => length === digest.length);
    const matches = fitting.filter((value) => equals(value, digest)).length > 0;
    scrubStack();
    if (!matches) {
      const cause = fitting.length > 0 ? '' : `: --expect is not ${digest.length} bytes in hex or base64`;
      throw new Mismatch(`the ${noun} does NOT match${cause}`);
    }
    if (session.json) output.writeJson({ algorithm: algorithmOf(session), valid: true });
    else if (!args.has('quiet')) output.write(`The ${noun} ${session.paint('green', 'matches')}.\n`);
  };
}

/** The name of an algorithm in a line of the BSD form. */
function tagOf(algorithm: string): string {
  return algorithm === 'blake2b512' ? 'BLAKE2b' : algorithm.toUpperCase().replace('SHA512-', 'SHA512/');
}

/** Checks the options, and returns what digests each file with a new `start()` and writes the results. */
export async function openDigests(
  session: Session,
  noun: string,
): Promise<(start: () => Digester) => Promise<void>> {
  const { args, output } = session;
  if (args.has('expect')) return openComparison(session, noun);
  const codec = await writingCodec(args.text('to') ?? 'hex', args, args.text('prefix'));
  const files = filesOf(session);
  const algorithm = algorithmOf(session);

  function lineOf(file: string, digest: string): string {
    const [mark, name] = listedName(session, file);
    if (args.has('tag')) return `${mark}${tagOf(algorithm)} (${name}) = ${digest}`;
    return args.operands.length === 1 ? digest : `${mark}${digest}  ${name}`;
  }

  return async (start) => {
    const results: { file: string; digest: string }[] = [];
    for (const [index, file] of files.entries()) {
      const digest = await digestOf(session, file, start()).catch((error) => {
        throw files.length > 1 ? labelled(error, `file ${index + 1}`) : error;
      });
      results.push({ file, digest: codec.encode(digest) });
    }
    if (session.json) output.writeJson({ algorithm, results });
    else for (const { file, digest } of results) output.write(`${lineOf(file, digest)}\n`);
  };
}
