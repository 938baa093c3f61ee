// One command line: finds the subcommand, shows help, runs it, and turns its failure into a line and a status.

import { fstatSync, statSync } from 'node:fs';
import { invalidArgument } from '../core/arguments.ts';
import { writeFully } from '../io/descriptor.ts';
import { quietly } from '../io/system-error.ts';
import { Arguments, COMMON_OPTIONS } from './arguments.ts';
import { BAD_DATA, BAD_USAGE, describeFailure, isClosedPipe, Mismatch } from './failure.ts';
import { type Host, packageVersion } from './host.ts';
import type { Command } from './session.ts';
import { Session } from './session.ts';
import { type Paint, paintFor, paragraph, table, toJson } from './style.ts';

interface Entry {
  readonly summary: string;
  load(): Promise<{ command: Command }>;
}

/** Each is loaded when it is called, so that none pays for the tables and kernels of another. */
export const COMMANDS: Readonly<Record<string, Entry>> = {
  encode: { summary: 'encode bytes as text', load: () => import('./commands/encode.ts') },
  decode: { summary: 'decode text into bytes', load: () => import('./commands/decode.ts') },
  inspect: {
    summary: 'say what a string or key file is',
    load: () => import('./commands/inspect/inspect.ts'),
  },
  repair: {
    summary: 'find the typos in a share, key or address',
    load: () => import('./commands/repair/repair.ts'),
  },
  split: { summary: 'split a seed into codex32 shares', load: () => import('./commands/split.ts') },
  combine: { summary: 'recover a seed from its shares', load: () => import('./commands/combine.ts') },
  random: { summary: 'make a key of random bytes', load: () => import('./commands/random.ts') },
  hash: { summary: 'hash files, or check a list of digests', load: () => import('./commands/hash.ts') },
  hmac: { summary: 'compute or check the HMAC of files', load: () => import('./commands/hmac.ts') },
  keygen: { summary: 'make a key to encrypt or sign with', load: () => import('./commands/keys/keygen.ts') },
  pubkey: { summary: 'write the public key of a key file', load: () => import('./commands/keys/pubkey.ts') },
  sign: { summary: 'sign a file', load: () => import('./commands/keys/sign.ts') },
  verify: { summary: 'check the signature of a file', load: () => import('./commands/keys/verify.ts') },
  encrypt: { summary: 'encrypt a file, in the age format', load: () => import('./commands/age/encrypt.ts') },
  decrypt: { summary: 'decrypt an age file', load: () => import('./commands/age/decrypt.ts') },
  convert: { summary: 'convert text between charsets', load: () => import('./commands/convert.ts') },
  doctor: { summary: 'show the back end and memory protections', load: () => import('./commands/doctor.ts') },
};

function examples(lines: readonly string[], paint: Paint): string {
  return `${paint('bold', 'Examples')}\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

function overview(paint: Paint): string {
  const rows = Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary] as const);
  return [
    `${paint('bold', 'Usage')}  hardbytes <command> [options]\n`,
    `${paint('bold', 'Commands')}\n${table(rows)}`,
    examples(
      [
        'hardbytes keygen -o key.txt',
        'hardbytes encrypt -i key.txt notes.txt -o notes.age',
        'hardbytes random -o seed.hex',
        'hardbytes split --threshold 2 --count 3 seed.hex',
        'hardbytes encode base64 photo.jpg -o photo.txt',
        'hardbytes inspect',
      ],
      paint,
    ),
    paragraph(
      'Input comes from a file, a pipe or a hidden prompt, never from an argument. The exit status is 0 for ' +
        'success, 1 for bad data and 2 for bad usage. hardbytes <command> --help lists the options of a command, ' +
        'and hardbytes --version shows the version.',
    ),
  ].join('\n');
}

function commandHelp(name: string, command: Command, paint: Paint): string {
  const rows = Object.entries({ ...command.options, ...COMMON_OPTIONS }).map(
    ([long, { short, value, help }]) =>
      [`${short ? `-${short},` : '   '} --${long}${value ? ` ${value}` : ''}`, help] as const,
  );
  return [
    `${paint('bold', 'Usage')}  ${['hardbytes', name, ...command.operands].join(' ')} [options]\n`,
    paragraph(command.about),
    `${paint('bold', 'Options')}\n${table(rows)}`,
    examples(command.examples, paint),
  ].join('\n');
}

function show(fd: number, text: string, status = 0): number {
  writeFully(fd, Buffer.from(text));
  return status;
}

/** What tells a file from all others, under any of its names. `undefined` if it does not exist. */
function identityOf(path: string, host: Host): string | undefined {
  let identity: string | undefined;
  quietly(() => {
    const { dev, ino } =
      path === '-' ? fstatSync(host.stdin, { bigint: true }) : statSync(path, { bigint: true });
    // Some file systems give no number.
    if (ino > 0) identity = `${dev} ${ino}`;
  });
  return identity;
}

/** `--force` is given for an old result, and a lost key cannot be made again. */
function checkOutputIsNoKey(command: Command, args: Arguments, host: Host): void {
  const path = args.text('output') ?? '-';
  const target = path === '-' ? undefined : identityOf(path, host);
  if (target !== undefined && command.keyFiles?.(args).some((file) => identityOf(file, host) === target)) {
    throw invalidArgument(
      '--output is the file of a key or passphrase that this command reads: choose another name',
    );
  }
}

/** What `run` has to know of a subcommand that failed. */
interface Facts {
  givesVerdict: boolean;
}

async function runCommand(name: string, argv: readonly string[], host: Host, facts: Facts): Promise<number> {
  if (!Object.hasOwn(COMMANDS, name)) {
    throw invalidArgument(`the first argument must be one of: ${Object.keys(COMMANDS).join(', ')}`);
  }
  const { command } = await COMMANDS[name].load();
  const args = new Arguments(argv, { ...command.options, ...COMMON_OPTIONS });
  if (args.has('help')) return show(host.stdout, commandHelp(name, command, paintFor(host, host.stdout)));
  args.check(command.operands);
  facts.givesVerdict = command.givesVerdict?.(args) ?? false;
  checkOutputIsNoKey(command, args, host);

  const session = new Session(host, args);
  try {
    await session.output.prepare();
    if (command.holdsKeys?.(args)) await session.lockMemory();
    const status = await command.run(session);
    session.commit();
    return status ?? 0;
  } finally {
    session.end();
  }
}

function dispatch([name, ...rest]: readonly string[], host: Host, facts: Facts): number | Promise<number> {
  if (name === undefined) return show(host.stderr, overview(paintFor(host, host.stderr)), 2);
  if (name === '--version' || name === '-V') return show(host.stdout, `${packageVersion()}\n`);
  if (name === 'help' && rest.length > 0) return runCommand(rest[0], ['--help'], host, facts);
  if (['help', '--help', '-h'].includes(name))
    return show(host.stdout, overview(paintFor(host, host.stdout)));
  return runCommand(name, rest, host, facts);
}

/** Runs one command line, and gives its exit status. It never rejects. */
export async function run(argv: readonly string[], host: Host): Promise<number> {
  const facts = { givesVerdict: false };
  try {
    return await dispatch(argv, host, facts);
  } catch (error) {
    // A check that was cut short has not passed.
    if (isClosedPipe(error)) return facts.givesVerdict ? BAD_USAGE : 0;
    const { status, ...failure } = describeFailure(error);
    const name = Object.hasOwn(COMMANDS, argv[0]) ? `hardbytes ${argv[0]}` : 'hardbytes';
    const hint = failure.code === 'invalid-argument' ? ` (see ${name} --help)` : '';
    const line = argv.includes('--json')
      ? toJson({ error: failure })
      : `${paintFor(host, host.stderr)('red', 'hardbytes:')} ${failure.message}${hint}`;
    quietly(() => show(host.stderr, `${line}\n`));
    return facts.givesVerdict && status === BAD_DATA && !(error instanceof Mismatch) ? BAD_USAGE : status;
  }
}
