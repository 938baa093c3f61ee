// `hardbytes decode`: text to bytes, or to another codec.

import { CODEC_LIST, isBech32, isKeyCodec, LAYOUT_OPTIONS } from '../io/codecs.ts';
import { pourDecoded } from '../io/decode.ts';
import { openWriter } from '../io/encode.ts';
import type { Sink } from '../io/input.ts';
import { VARIABLE_OPTION } from '../io/input.ts';
import type { Label } from '../io/label.ts';
import type { Command, Session } from '../session.ts';

/** Stands for the input's prefix until that is known. */
const ANY_PREFIX = 'a';

export const command: Command = {
  operands: ['<codec>', '[file]'],
  about:
    'Decodes text into bytes. Whitespace, comment lines and quotes around the text are ignored, and it may be ' +
    'saved as UTF-16. Anything else that the codec does not allow is an error. On a terminal, bytes that are not ' +
    'text are shown in hex.\n\n' +
    '--lenient accepts either case, missing padding, both base64 alphabets and unused bits that are not zero. ' +
    'With --to, a bech32 result keeps the prefix of a bech32 input, and a WIF keeps the network and compression ' +
    "flag of a WIF. bip39 gives the entropy of the words, which is not the wallet's seed.\n\n" +
    `Codecs: ${CODEC_LIST}.`,
  options: {
    lenient: { help: 'accept any case, padding, unused bits, alphabet' },
    to: { short: 't', value: 'CODEC', help: 'write the bytes in another codec' },
    ...VARIABLE_OPTION,
    ...LAYOUT_OPTIONS,
  },
  examples: [
    'hardbytes decode base64 photo.txt -o photo.jpg',
    'hardbytes decode bech32 --prefix nsec --to hex',
    'echo nbsw y3dp ee | hardbytes decode base32 --lenient',
  ],
  holdsKeys: (args) => args.has('variable') || [args.operands[0], args.text('to')].some(isKeyCodec),
  async run(session: Session): Promise<void> {
    const { args } = session;
    const [name, file] = args.operands;
    const to = args.text('to') ?? 'raw';
    const given = args.text('prefix');
    const prefixIsRead = isBech32(name) || (to === 'raw' && ['hex', 'binary'].includes(name));
    const keepsPrefix = isBech32(name) && isBech32(to);
    const open = (label: Label | undefined): Promise<Sink> => {
      const kept = label !== undefined && 'prefix' in label ? label.prefix : ANY_PREFIX;
      return openWriter(session, to, keepsPrefix ? (given ?? kept) : prefixIsRead ? undefined : given, label);
    };
    // Bad options are refused before anyone has typed a key.
    await open(undefined);
    const codec = { name, prefix: prefixIsRead ? given : undefined, isKey: isKeyCodec(to) };
    await pourDecoded(session, { file, question: `Text in ${name}`, lines: name === 'bip39' }, codec, open);
  },
};
