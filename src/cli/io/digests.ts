// What `hash` and `hmac` share: one digest for each file, in the layout of sha256sum.

import { invalidArgument } from '../../core/arguments.ts';
import type { Options } from '../arguments.ts';
import { labelled } from '../failure.ts';
import type { Session } from '../session.ts';
import { escapeLine } from '../style.ts';
import { LAYOUT_OPTIONS, writingCodec } from './codecs.ts';
import { pour } from './input.ts';
import { WIF_OPTIONS } from './label.ts';

export const DIGEST_OPTIONS: Options = {
  to: { short: 't', value: 'CODEC', help: 'write in this codec, not hex' },
  prefix: LAYOUT_OPTIONS.prefix,
  ...WIF_OPTIONS,
};

export interface Digester {
  update(piece: Uint8Array): unknown;
  digest(): Uint8Array;
}

/** Takes the usual spellings too, such as `SHA-256`. */
export function algorithmOf({ args }: Session): string {
  return args.operands[0].toLowerCase().replace(/^sha-/, 'sha');
}

export function filesOf({ args }: Session): string[] {
  const files = args.operands.length > 1 ? args.operands.slice(1) : ['-'];
  if (files.indexOf('-') !== files.lastIndexOf('-'))
    throw invalidArgument('standard input can be read only once');
  return files;
}

/** Checks the options, and returns what digests each file with a new `start()` and writes the results. */
export async function openDigests(session: Session): Promise<(start: () => Digester) => Promise<void>> {
  const { args, output } = session;
  const codec = await writingCodec(args.text('to') ?? 'hex', args, args.text('prefix'));
  const files = filesOf(session);
  return async (start) => {
    const results: { file: string; digest: string }[] = [];
    for (const [index, file] of files.entries()) {
      const digester = start();
      const end = (): unknown => results.push({ file, digest: codec.encode(digester.digest()) });
      await pour(session, { file, silent: true }, { write: (piece) => digester.update(piece), end }).catch(
        (error) => {
          throw files.length > 1 ? labelled(error, `file ${index + 1}`) : error;
        },
      );
    }
    if (session.json) output.writeJson({ algorithm: algorithmOf(session), results });
    else if (args.operands.length === 1) output.write(`${results[0].digest}\n`);
    else for (const { file, digest } of results) output.write(`${digest}  ${escapeLine(file)}\n`);
  };
}
