import { CODEC_LIST, isBech32, LAYOUT_OPTIONS } from '../codecs.ts';
import type { Command } from '../command.ts';
import { pour } from '../input.ts';
import { openReader } from '../reader.ts';
import type { Session } from '../session.ts';
import { openWriter } from '../writer.ts';

export const command: Command = {
  operands: ['<codec>', '[file]'],
  about:
    'Reads text back into bytes. Blanks, line ends, a byte-order mark and UTF-16 are accepted; all else is ' +
    `strict. On a terminal, bytes that are not text are shown in hex.\n\nCodecs: ${CODEC_LIST}.`,
  options: {
    lenient: { help: 'accept any case, padding and base64 alphabet' },
    to: { short: 't', value: 'CODEC', help: 'write the bytes in another codec' },
    ...LAYOUT_OPTIONS,
  },
  examples: [
    'hardbytes decode base64 photo.txt -o photo.jpg',
    'hardbytes decode bech32 --prefix nsec --to hex',
    'echo nbsw y3dp ee | hardbytes decode base32 --lenient',
  ],
  async run(session: Session): Promise<void> {
    const { args } = session;
    const [name, file] = args.operands;
    const to = args.text('to') ?? 'raw';
    const prefixIsRead = isBech32(name) ? !isBech32(to) : to === 'raw' && ['hex', 'binary'].includes(name);
    const writer = await openWriter(session, to, prefixIsRead ? undefined : args.text('prefix'));
    const reader = await openReader(
      session,
      name,
      writer,
      prefixIsRead || isBech32(name) ? args.text('prefix') : undefined,
    );
    await pour(session, { file, question: `Text in ${name}` }, reader);
  },
};
