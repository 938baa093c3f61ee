// Bytes to the output: raw, or through a codec. Only text that is shown on a terminal becomes a string.

import { isUtf8 } from 'node:buffer';
import { incrementalEncoder, isStreamable } from '../../codecs/stream.ts';
import { invalidArgument } from '../../core/arguments.ts';
import type { Codec } from '../../core/codec.ts';
import type { Session } from '../session.ts';
import { escapeText, toJson } from '../style.ts';
import { plainCodec, targetLabel, writingCodec } from './codecs.ts';
import { gather, MAX_WHOLE, PIECE, type Sink, tooLong } from './input.ts';
import { checkConversion, type Label, refuseWifOptions } from './label.ts';

const LINE_FEED = 0x0a;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Writes encoded text inside a JSON string. It is printable ASCII and line feeds. */
export function writeEscaped({ output }: Session, text: Uint8Array): void {
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] !== LINE_FEED && text[at] !== QUOTE && text[at] !== BACKSLASH) continue;
    output.write(text.subarray(start, at));
    output.write(toJson(String.fromCharCode(text[at])).slice(1, -1));
    start = at + 1;
  }
  output.write(text.subarray(start));
}

/** A sink for the text of the codec called `name`: a line, or a JSON object. */
function textSink(session: Session, name: string): Sink {
  const { output, json } = session;
  let length = 0;
  let opening = json ? `{"codec":"${name}","data":"` : '';
  return {
    write(text: Uint8Array): void {
      if (opening !== '') output.write(opening);
      opening = '';
      length += text.length;
      if (json) writeEscaped(session, text);
      else output.write(text);
    },
    end: () => output.write(json ? `${opening}"}\n` : length > 0 ? '\n' : ''),
  };
}

function encodingSink(session: Session, name: string, codec: Codec, isSecret = false): Sink {
  const text = textSink(session, name);
  // A streaming encoder has buffers of its own, which are not locked.
  if (!isStreamable(codec) || isSecret) {
    return gather(
      session,
      MAX_WHOLE,
      tooLong(MAX_WHOLE, 'use hex, base32 or base64, which stream'),
      (bytes) => {
        const out = session.allocate(codec.maxEncodedLength(bytes.length));
        text.write(out.subarray(0, codec.encodeInto(bytes, out)));
        text.end();
      },
    );
  }
  const encoder = session.own(incrementalEncoder(codec));
  return {
    write(bytes: Uint8Array): void {
      for (let at = 0; at < bytes.length; at += PIECE)
        text.write(encoder.push(bytes.subarray(at, at + PIECE)));
    },
    end(): void {
      text.write(encoder.finish());
      text.end();
    },
  };
}

function asShownText(bytes: Uint8Array): string | undefined {
  if (!isUtf8(bytes)) return undefined;
  const text = new TextDecoder().decode(bytes);
  return escapeText(text) === text ? text : undefined;
}

/** Shows plain text as it is, and anything else in hex. */
function terminalSink(session: Session, hex: Codec): Sink {
  const refusal = invalidArgument('the result is too long for a terminal: use --output, --to or a pipe');
  return gather(session, PIECE, refusal, (bytes) => {
    const text = asShownText(bytes);
    if (text !== undefined) {
      session.output.write(text === '' || text.endsWith('\n') ? text : `${text}\n`);
      return;
    }
    session.note('Not text, so shown in hex. Use --output or a pipe for the bytes.');
    writeAll(encodingSink(session, 'hex', hex), bytes);
  });
}

async function formSink(
  session: Session,
  name: string,
  prefix: string | undefined,
  source: Label | undefined,
): Promise<Sink> {
  const { args, output, json } = session;
  if (name !== 'raw')
    return encodingSink(session, name, await writingCodec(name, args, prefix, source), source !== undefined);
  refuseWifOptions(args);
  if (prefix !== undefined || args.has('wrap') || args.has('case')) {
    throw invalidArgument('--prefix, --wrap and --case apply only to text: name a codec with --to');
  }
  if (json) return encodingSink(session, 'hex', await plainCodec('hex'));
  if (output.columns !== undefined) return terminalSink(session, await plainCodec('hex'));
  return { write: (bytes) => output.write(bytes), end: () => {} };
}

/** A sink that writes in the form called `name`, which is a codec or `raw`. `source` is the label that the bytes had. */
export async function openWriter(
  session: Session,
  name: string,
  prefix: string | undefined,
  source?: Label,
): Promise<Sink> {
  const sink = await formSink(session, name, prefix, source);
  const target = targetLabel(name, session.args, prefix, source);
  let length = 0;
  return {
    write(bytes: Uint8Array): void {
      length += bytes.length;
      sink.write(bytes);
    },
    end(): void {
      sink.end();
      checkConversion(session, source, target, length);
    },
  };
}

export function writeAll(sink: Sink, bytes: Uint8Array): void {
  sink.write(bytes);
  sink.end();
}
