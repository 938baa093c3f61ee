import { COMMAND_LIMITS } from './command.ts';
import { FILE_LIMITS } from './files.ts';
import { FORMAT_LIMITS } from './formats.ts';
import { KEY_LIMITS } from './keys.ts';
import type { Limit } from './limit.ts';
import { SIZE_LIMITS } from './sizes.ts';

/** Every limit, in the order of docs/limits.md. */
export const LIMITS: readonly Limit[] = [
  ...SIZE_LIMITS,
  ...FORMAT_LIMITS,
  ...KEY_LIMITS,
  ...FILE_LIMITS,
  ...COMMAND_LIMITS,
];
