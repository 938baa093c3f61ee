// `hardbytes convert`: text from one charset to another.

import { invalidArgument } from '../../core/arguments.ts';
import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { detectForm } from '../../reader/encoding.ts';
import { charset } from '../../text/charsets.ts';
import type { Charset, ChunkConverter } from '../../text/types.ts';
import { getBOMEncoding } from '../../text/web/hooks.ts';
import { labelled } from '../failure.ts';
import { openWriter, writeAll } from '../io/encode.ts';
import { pour, type Sink } from '../io/input.ts';
import type { Command, Session } from '../session.ts';
import { escapeText } from '../style.ts';

const BOM = '\ufeff';

/** `latin1` and `ascii` mean what they say, as in iconv: on the web they would mean Windows-1252. */
function charsetOption({ args }: Session, option: string): Charset | undefined {
  const label = args.text(option);
  if (label === undefined) return undefined;
  const found = attempt(() => charset(label, { mapping: 'unicode.org' }));
  if (found.ok) return found.value;
  throw invalidArgument(`--${option} must be a charset, such as utf-8, utf-16le, windows-1252 or shift_jis`);
}

function isUnicode({ name }: Charset): boolean {
  return name.startsWith('utf');
}

/** A byte-order mark chooses among the forms of Unicode. Nothing else is guessed. */
function sourceCharset(named: Charset | undefined, head: Uint8Array): Charset {
  if (named !== undefined && !isUnicode(named)) return named;
  const marked = getBOMEncoding(head);
  const { width } = detectForm(head);
  if (width === 4 && (marked !== null || named === undefined)) {
    throw new HardbytesError(
      'unsupported',
      'the input looks like UTF-32, which is not supported: save it as UTF-8',
    );
  }
  if (marked !== null) return charset(marked);
  if (named !== undefined || width === 1) return named ?? charset('utf-8');
  throw new HardbytesError(
    'invalid-format',
    'the input looks like UTF-16 with no byte-order mark: pass --from',
  );
}

/** Runs one step of a converter, whose positions count in `unit`. */
function step<T>(unit: string, convert: () => T): T {
  const result = attempt(convert);
  if (result.ok) return result.value;
  throw labelled(result.error, `${unit} offset ${result.error.position}`, result.error.position);
}

/** Gives what writes text in `target`. On a terminal, control characters are spelled out. */
async function openTextWriter(
  session: Session,
  target: Charset,
): Promise<(text: string, last: boolean) => void> {
  const { output, args, json } = session;
  if (output.columns !== undefined && !json && target.name === 'utf-8')
    return (text) => output.write(escapeText(text));
  const writer = await openWriter(session, 'raw', undefined);
  const encoder = target.encoder({ lossy: args.has('lossy') });
  if (args.has('bom') || /^utf-16$/i.test(args.text('to') ?? '')) writer.write(target.toBytes(BOM));
  return (text, last) => {
    if (last)
      writeAll(
        writer,
        step('character', () => encoder.end(text)),
      );
    else writer.write(step('character', () => encoder.write(text)));
  };
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Converts text between UTF-8, UTF-16 and the legacy charsets of the WHATWG Encoding standard. As in iconv, ' +
    'latin1 and ascii do not stand for Windows-1252. A byte-order mark in the input decides its charset and is ' +
    'removed. --to utf-16 writes one. Line ends are left as they are.',
  options: {
    from: { value: 'CHARSET', help: 'the charset of the input; utf-8 by default' },
    to: { short: 't', value: 'CHARSET', help: 'the charset to write; utf-8 by default' },
    bom: { help: 'start with a byte-order mark' },
    lossy: { help: 'replace characters that cannot be converted' },
  },
  examples: [
    'hardbytes convert --from shift_jis old.txt -o new.txt',
    'hardbytes convert --to utf-16le --bom names.csv -o for-excel.csv',
  ],
  async run(session: Session): Promise<void> {
    const { args } = session;
    const named = charsetOption(session, 'from');
    const target = charsetOption(session, 'to') ?? charset('utf-8');
    if (args.has('bom') && !isUnicode(target)) throw invalidArgument('--bom needs UTF-8 or UTF-16');
    const write = await openTextWriter(session, target);

    let decoder: ChunkConverter<Uint8Array, string> | undefined;
    const sink: Sink = {
      write(piece: Uint8Array): void {
        const first = decoder === undefined;
        const current = decoder ?? sourceCharset(named, piece).decoder({ lossy: args.has('lossy') });
        decoder = current;
        const text = step('byte', () => current.write(piece));
        write(first && text.startsWith(BOM) ? text.slice(1) : text, false);
      },
      end: () =>
        write(
          step('byte', () => decoder?.end() ?? ''),
          true,
        ),
    };
    await pour(session, { file: args.operands[0] }, sink);
  },
};
