import { base58check, decodeStream, encodeStream, wif } from '../../../src/codecs/index.ts';
import type { Codec } from '../../../src/core/codec.ts';
import { Secret } from '../../../src/secret/index.ts';
import {
  blockCodec,
  chainedCodec,
  customCodec,
  positionalCodec,
  type Subject,
  spareBitsCodec,
} from '../codec-maker.ts';
import { concat, cut, eitherForm, latin1, mutateBytes, mutateText } from '../mutate.ts';
import type { Random } from '../random.ts';
import {
  agreesWith,
  drain,
  ENCODES_BACK,
  ensure,
  ensureSame,
  errorOf,
  type Target,
  type Trial,
  trial,
  verdict,
} from '../trial.ts';

const UNTOUCHED = 0xa5;

/** Decodes into room with a margin, which must stay as it was. A failure may leave only zeros. */
function decodeInto(codec: Codec, text: string | Uint8Array): Uint8Array {
  const room = codec.maxDecodedLength(text.length);
  const out = new Uint8Array(room + 32).fill(UNTOUCHED);
  try {
    const count = codec.decodeInto(text, out.subarray(0, room));
    return out.subarray(0, count);
  } catch (error) {
    ensure(
      out.every((byte) => byte === 0 || byte === UNTOUCHED),
      'a failure leaves no decoded byte in out',
    );
    throw error;
  } finally {
    ensure(
      out.subarray(room).every((byte) => byte === UNTOUCHED),
      'nothing is written past out',
    );
  }
}

function decodeInPlace(codec: Codec, text: Uint8Array): Uint8Array {
  const both = new Uint8Array(Math.max(text.length, codec.maxDecodedLength(text.length)));
  both.set(text);
  return both.subarray(0, codec.decodeInto(both.subarray(0, text.length), both));
}

/** Reads `text` by every way in that a codec has. `original` is what it was made from, if it is undamaged. */
export function codecTrial(random: Random, subject: Subject, text: string, original?: Uint8Array): Trial {
  const { codec, canonical, setting } = subject;
  const given = eitherForm(random, text);
  const others = [
    (): unknown => codec.decode(text),
    (): unknown => decodeInto(codec, given),
    (): unknown => (typeof given === 'string' ? codec.decode(given) : decodeInPlace(codec, given)),
    (): unknown => drain(Secret.decode(codec, given)),
  ];
  const checkOthers = (expected: unknown): void => {
    for (const [i, other] of others.entries())
      ensureSame(verdict(other), expected, `way ${i} agrees with decode`);
  };
  return trial({
    inputs: [given],
    setting,
    sound: original !== undefined,
    run: () => codec.decode(given),
    accepted(bytes) {
      ensureSame(bytes, original ?? bytes, 'decoding undoes encoding');
      ensure(bytes.buffer.byteLength === bytes.length, 'a result owns exactly its bytes');
      const again = codec.encode(bytes);
      ensureSame(canonical(again), canonical(text), ENCODES_BACK);
      const out = new Uint8Array(codec.maxEncodedLength(bytes.length));
      ensureSame(
        latin1(out.subarray(0, codec.encodeInto(bytes, out))),
        again,
        'encodeInto agrees with encode',
      );
      checkOthers(bytes);
    },
    refused(error) {
      ensure((error.position ?? 0) <= text.length, 'a position lies in the input');
      ensure(codec.tryDecode(given) === undefined, 'tryDecode agrees with decode');
      checkOthers(errorOf(error));
    },
  });
}

/** Trials of the text of random bytes, mostly damaged. */
export function codecTarget(make: (random: Random) => Subject): Target {
  return (random) => {
    const subject = make(random);
    const bytes = random.bytes(random.size(subject.most));
    const text = subject.codec.encode(bytes);
    return random.oneIn(5)
      ? codecTrial(random, subject, text, bytes)
      : codecTrial(random, subject, mutateText(random, text));
  };
}

function chains(random: Random): Trial {
  if (random.oneIn(2)) return codecTarget(chainedCodec)(random);
  const subject = chainedCodec(random);
  const between = subject.last.decode(subject.codec.encode(random.bytes(random.size(subject.most))));
  return codecTrial(random, subject, subject.last.encode(mutateBytes(random, between)));
}

/** All that comes out of `stream` when `chunks` go in. */
export async function pump<In, Out>(
  stream: { readable: ReadableStream<Out>; writable: WritableStream<In> },
  chunks: readonly In[],
): Promise<Out[]> {
  const writer = stream.writable.getWriter();
  // The reader sees every failure too.
  Promise.all([...chunks.map((chunk) => writer.write(chunk)), writer.close()]).catch(() => {});
  const reader = stream.readable.getReader();
  const results: Out[] = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) results.push(next.value);
  return results;
}

function streams(random: Random): Trial {
  const { codec, setting, most } = random.oneIn(4) ? customCodec(random, true) : blockCodec(random);
  const bytes = random.bytes(random.size(most));
  const sound = codec.encode(bytes);
  if (random.oneIn(5)) {
    const inputs = cut(random, bytes);
    const run = async (): Promise<string> => latin1(concat(await pump(encodeStream(codec), inputs)));
    return { inputs, setting, sound: true, run, ...agreesWith(() => sound, 'a stream agrees with encode') };
  }
  const text = random.oneIn(5) ? sound : mutateText(random, sound);
  const inputs = cut(random, text).map((piece) => eitherForm(random, piece));
  const run = async (): Promise<Uint8Array> => concat(await pump(decodeStream(codec), inputs));
  return { inputs, setting, run, ...agreesWith(() => codec.decode(text), 'a stream agrees with decode') };
}

/** Text that a strict codec reads gives the same bytes with spare bits ignored, and other text its whole bytes. */
function spareBits(random: Random): Trial {
  const { codec, setting, most } = spareBitsCodec(random);
  const loose = codec.with({ spareBits: 'ignore' } as never);
  const text = mutateText(random, codec.encode(random.bytes(random.size(most))));
  const given = eitherForm(random, text);
  return trial({
    inputs: [given],
    setting,
    run: () => loose.decode(given),
    accepted(bytes) {
      ensureSame(bytes, codec.tryDecode(text) ?? bytes, 'ignoring spare bits changes no result');
      ensureSame(decodeInto(loose, given), bytes, 'decodeInto agrees with decode');
      // Only the last character that adds to a byte can differ from the strict spelling.
      const [bare, again] = [text, codec.encode(bytes)].map((spelling) => spelling.replace(/=+$/, ''));
      ensure(bare.startsWith(again.slice(0, -1)) && bare.length - again.length <= 1, ENCODES_BACK);
    },
    refused(error) {
      ensure(codec.tryDecode(text) === undefined, 'ignoring spare bits refuses no more');
      ensureSame(
        verdict(() => decodeInto(loose, given)),
        errorOf(error),
        'decodeInto agrees with decode',
      );
    },
  });
}

function walletKeys(random: Random): Trial {
  const fields = { version: random.pick([0x80, 0xef, 0]), compressed: random.oneIn(2) };
  const sound = wif.encode({ ...fields, privateKey: random.bytes(32) });
  const resealed = base58check.encode(mutateBytes(random, base58check.decode(sound)));
  const text = random.pick([sound, resealed, resealed, mutateText(random, sound)]);
  if (random.oneIn(2)) {
    return codecTrial(
      random,
      { codec: wif.codec(fields), setting: fields, most: 32, canonical: String },
      text,
    );
  }
  const given = eitherForm(random, text);
  const options = random.options({ version: [fields.version] });
  return trial({
    inputs: [given],
    sound: text === sound,
    run: () => wif.decode(given, options),
    accepted: (key) => ensureSame(wif.encode(key), text, ENCODES_BACK),
  });
}

export const CODEC_TARGETS: Record<string, Target> = {
  'codec-block': codecTarget(blockCodec),
  'codec-positional': codecTarget(positionalCodec),
  'codec-custom': codecTarget(customCodec),
  'codec-chain': chains,
  'codec-spare-bits': spareBits,
  'codec-stream': streams,
  wif: walletKeys,
};
