// The limits of the `hardbytes` command. It may be given a pipe, so it reads up to a limit before it refuses.

import { runCommand } from '../fuzz/command.ts';
import { type Limit, MIB, zeros } from './limit.ts';

const SHARE = 'ms10testsxxxxxxxxxxxxxxxxxxxxxxxxxx4nzvca9cmczlw\n';

export const COMMAND_LIMITS: readonly Limit[] = [
  {
    name: 'Command: input that cannot stream',
    code: 'too-long',
    costly: true,
    past: [() => runCommand(['encode', 'base58', '--limit', '99999999'], zeros(16 * MIB + 1))],
  },
  {
    name: 'Command: a page for `inspect`, `combine` or `repair`',
    code: 'too-long',
    costly: true,
    within: [
      () => runCommand(['combine', 'FILE'], SHARE.padEnd(MIB, '\n')),
      () => runCommand(['inspect'], SHARE.repeat(256)),
      () => runCommand(['repair'], SHARE.repeat(32)),
    ],
    past: [
      () => runCommand(['combine', 'FILE'], SHARE.padEnd(MIB + 1, '\n')),
      () => runCommand(['combine', 'FILE'], SHARE.repeat(257)),
      () => runCommand(['repair'], SHARE.repeat(33)),
    ],
  },
  {
    name: 'Command: the key of `hmac`',
    code: 'too-long',
    costly: true,
    past: [() => runCommand(['hmac', 'sha256', '--key-file', 'FILE'], '0'.repeat(2 * MIB + 2))],
  },
  {
    name: 'Command: the output of `random` and `hash`',
    code: 'invalid-argument',
    past: [
      () => runCommand(['random', String(16 * MIB + 1)], ''),
      () => runCommand(['hash', 'shake256', '--bits', String(8 * MIB + 1)], ''),
    ],
    within: [() => runCommand(['hash', 'shake256', '--bits', String(8 * MIB)], '')],
  },
];
