// `hardbytes random`: a new key of random bytes.

import { fillRandom } from '../../bytes/fill.ts';
import { toInteger } from '../arguments.ts';
import { LAYOUT_OPTIONS } from '../io/codecs.ts';
import { openWriter, writeAll } from '../io/encode.ts';
import { MAX_WHOLE } from '../io/input.ts';
import { SECRET } from '../io/label.ts';
import type { Command, Session } from '../session.ts';

export const command: Command = {
  operands: ['[length]'],
  about: "Writes 32 random bytes, or as many as you ask for, from the system's secure generator.",
  options: { to: { short: 't', value: 'FORM', help: 'hex (default), any codec, or raw' }, ...LAYOUT_OPTIONS },
  examples: [
    'hardbytes random -o key.hex',
    'hardbytes random 16 --to base64urlnopad',
    'hardbytes random --to bech32 --prefix AGE-SECRET-KEY-',
  ],
  holdsKeys: () => true,
  async run(session: Session): Promise<void> {
    const { args } = session;
    const key = session.allocate(toInteger(args.operands[0] ?? '32', 'the length', 1, MAX_WHOLE));
    const writer = await openWriter(session, args.text('to') ?? 'hex', args.text('prefix'), SECRET);
    fillRandom(key);
    writeAll(writer, key);
  },
};
