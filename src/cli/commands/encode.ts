import { CODEC_LIST, LAYOUT_OPTIONS } from '../codecs.ts';
import type { Command } from '../command.ts';
import { pour } from '../input.ts';
import type { Session } from '../session.ts';
import { openWriter } from '../writer.ts';

export const command: Command = {
  operands: ['<codec>', '[file]'],
  about: `Writes bytes as text. Every byte counts, a final line end too.\n\nCodecs: ${CODEC_LIST}.`,
  options: LAYOUT_OPTIONS,
  examples: [
    'printf hello | hardbytes encode base58',
    'hardbytes encode base64 --wrap 76 photo.jpg -o photo.txt',
    'hardbytes encode bech32 --prefix nsec key.bin',
  ],
  async run(session: Session): Promise<void> {
    const [name, file] = session.args.operands;
    const writer = await openWriter(session, name, session.args.text('prefix'));
    await pour(session, { file, question: 'Text to encode' }, writer);
  },
};
