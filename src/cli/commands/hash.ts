import { createHasher } from '../../crypto/hashes/hash.ts';
import { EXTENDABLE_HASHES, FIXED_HASHES, type HashName } from '../../crypto/hashes/names.ts';
import { algorithmOf, DIGEST_OPTIONS, openDigests } from '../io/digests.ts';
import type { Command, Session } from '../session.ts';

/** 1 MiB of output. */
const MAX_BITS = 0x80_0000;

export const command: Command = {
  operands: ['<algorithm>', '[file...]'],
  about: `Hashes each file, or standard input.\n\nAlgorithms: ${Object.keys({ ...FIXED_HASHES, ...EXTENDABLE_HASHES }).join(', ')}.`,
  options: { ...DIGEST_OPTIONS, bits: { value: 'N', help: 'keep N bits; BLAKE3 and SHAKE can give more' } },
  examples: ['hardbytes hash sha256 *.iso', 'printf abc | hardbytes hash sha384 --to base64'],
  async run(session: Session): Promise<void> {
    const bits = session.args.integer('bits', 1, MAX_BITS);
    const empty = createHasher(algorithmOf(session) as HashName, { bits });
    await (await openDigests(session))(empty.clone);
  },
};
