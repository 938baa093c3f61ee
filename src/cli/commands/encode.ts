// `hardbytes encode`: bytes to text.

import { attempt } from '../../core/attempt.ts';
import { HardbytesError } from '../../core/errors.ts';
import { within } from '../../core/masks.ts';
import { isBlank } from '../../reader/characters.ts';
import { unquote } from '../../reader/layout.ts';
import { messageOf } from '../failure.ts';
import { CODEC_LIST, isKeyCodec, LAYOUT_OPTIONS } from '../io/codecs.ts';
import { openWriter } from '../io/encode.ts';
import { PIECE, pour, type Sink } from '../io/input.ts';
import { plainBody } from '../io/page.ts';
import type { Command, Session } from '../session.ts';

/** The digits of a 16-byte key. Shorter hex is as likely to be a word or a number. */
const FEWEST_DIGITS = 32;

/** Whether `file` is hex as it is saved. */
function looksLikeHex(session: Session, file: Uint8Array): boolean {
  const cleaned = attempt(() => plainBody(session, file));
  if (!cleaned.ok) return false;
  const text = unquote(cleaned.value);
  const digits = text.subarray(text[0] === 0x30 && (text[1] | 0x20) === 0x78 ? 2 : 0);
  const isDigit = (code: number): boolean =>
    (within(code, 0x30, 0x39) | within(code | 0x20, 0x61, 0x66)) !== 0;
  if (!digits.every((code) => isDigit(code) || isBlank(code))) return false;
  const count = digits.reduce((sum, code) => sum + Number(isDigit(code)), 0);
  return count >= FEWEST_DIGITS && count % 2 === 0;
}

export const command: Command = {
  operands: ['<codec>', '[file]'],
  about:
    'Encodes bytes as text. The input is not trimmed, so the line end that echo adds is encoded too. bip39 writes ' +
    'English seed words whose entropy is the input. wif writes a compressed mainnet key by default. A bech32 ' +
    'prefix in capitals gives a result in capitals.\n\n' +
    `Codecs: ${CODEC_LIST}.`,
  options: LAYOUT_OPTIONS,
  examples: [
    'printf hello | hardbytes encode base58',
    'hardbytes encode base64 --wrap 76 photo.jpg -o photo.txt',
    'hardbytes encode bech32 --prefix nsec key.bin',
  ],
  holdsKeys: ({ operands }) => isKeyCodec(operands[0]),
  async run(session: Session): Promise<void> {
    const [name, file] = session.args.operands;
    const writer = await openWriter(session, name, session.args.text('prefix'));
    const advice = `the input looks like hex: to convert the bytes that it stands for, use hardbytes decode hex --to ${name}`;
    let pieces = 0;
    let isHex = false;
    const sink: Sink = {
      write(piece: Uint8Array): void {
        // Keys are short, so only an input of one piece is looked at.
        isHex = pieces++ === 0 && piece.length < PIECE && looksLikeHex(session, piece);
        writer.write(piece);
      },
      end: writer.end,
    };
    await pour(session, { file, question: 'Text to encode' }, sink).catch((error) => {
      if (!isHex || !(error instanceof HardbytesError)) throw error;
      throw new HardbytesError(error.code, `${messageOf(error)}; ${advice}`);
    });
    if (isHex) session.warn('looks-like-hex', `the characters were encoded, but ${advice}`);
  },
};
