import type { Target } from '../trial.ts';
import { AGE_TARGETS } from './age.ts';
import { ARGUMENT_TARGETS } from './arguments.ts';
import { BACKUP_TARGETS } from './backup.ts';
import { BECH32_TARGETS } from './bech32.ts';
import { BIP39_TARGETS } from './bip39.ts';
import { CODEC_TARGETS } from './codecs.ts';
import { COMMAND_TARGETS } from './command.ts';
import { COMPAT_TARGETS } from './compat.ts';
import { CRYPTO_TARGETS } from './crypto.ts';
import { ENCRYPTED_KEY_TARGETS } from './encrypted-keys.ts';
import { FILE_TARGETS } from './files.ts';
import { SIGNATURE_TARGETS } from './signatures.ts';
import { TEXT_TARGETS } from './text.ts';

/** Every target, by name. */
export const TARGETS: Record<string, Target> = {
  ...CODEC_TARGETS,
  ...BECH32_TARGETS,
  ...BACKUP_TARGETS,
  ...BIP39_TARGETS,
  ...COMPAT_TARGETS,
  ...TEXT_TARGETS,
  ...CRYPTO_TARGETS,
  ...AGE_TARGETS,
  ...SIGNATURE_TARGETS,
  ...ENCRYPTED_KEY_TARGETS,
  ...FILE_TARGETS,
  ...COMMAND_TARGETS,
  ...ARGUMENT_TARGETS,
};
