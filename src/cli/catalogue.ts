import type { Command } from './command.ts';

interface Entry {
  readonly summary: string;
  load(): Promise<{ command: Command }>;
}

/** Each is loaded when it is called, so that none pays for the tables and kernels of another. */
export const COMMANDS: Readonly<Record<string, Entry>> = {
  encode: { summary: 'write bytes as text', load: () => import('./commands/encode.ts') },
  decode: { summary: 'read text back into bytes', load: () => import('./commands/decode.ts') },
  inspect: { summary: 'say what a string or key file is', load: () => import('./commands/inspect.ts') },
  repair: { summary: 'find the slips in a copied string', load: () => import('./commands/repair.ts') },
  split: { summary: 'split a seed into codex32 shares', load: () => import('./commands/split.ts') },
  combine: { summary: 'recover a seed from its shares', load: () => import('./commands/combine.ts') },
  random: { summary: 'make a random key', load: () => import('./commands/random.ts') },
  hash: { summary: 'hash files', load: () => import('./commands/hash.ts') },
  hmac: { summary: 'authenticate files under a key', load: () => import('./commands/hmac.ts') },
  convert: { summary: 'convert text between charsets', load: () => import('./commands/convert.ts') },
  doctor: { summary: 'show the back end and memory protections', load: () => import('./commands/doctor.ts') },
};
