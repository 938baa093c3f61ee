import { invalidArgument } from '../core/arguments.ts';
import { writeFully } from '../io/descriptor.ts';
import { quietly } from '../io/system-error.ts';
import { Arguments } from './arguments.ts';
import { COMMANDS } from './catalogue.ts';
import { COMMON_OPTIONS } from './command.ts';
import { describeFailure, isClosedPipe } from './failure.ts';
import { commandHelp, overview } from './help.ts';
import type { Host } from './host.ts';
import { Session } from './session.ts';
import { paintFor, toJson } from './style.ts';
import { packageVersion } from './version.ts';

function show(fd: number, text: string, status = 0): number {
  writeFully(fd, Buffer.from(text));
  return status;
}

async function runCommand(name: string, argv: readonly string[], host: Host): Promise<number> {
  if (!Object.hasOwn(COMMANDS, name)) {
    throw invalidArgument(`the first argument must be one of: ${Object.keys(COMMANDS).join(', ')}`);
  }
  const { command } = await COMMANDS[name].load();
  const args = new Arguments(argv, { ...command.options, ...COMMON_OPTIONS });
  if (args.has('help')) return show(host.stdout, commandHelp(name, command, paintFor(host, host.stdout)));
  args.check(command.operands);

  const session = new Session(host, args);
  try {
    await session.output.prepare();
    const status = await command.run(session);
    session.commit();
    return status ?? 0;
  } finally {
    session.end();
  }
}

function dispatch([name, ...rest]: readonly string[], host: Host): number | Promise<number> {
  if (name === undefined) return show(host.stderr, overview(paintFor(host, host.stderr)), 2);
  if (name === '--version' || name === '-V') return show(host.stdout, `${packageVersion()}\n`);
  if (name === 'help' && rest.length > 0) return runCommand(rest[0], ['--help'], host);
  if (['help', '--help', '-h'].includes(name))
    return show(host.stdout, overview(paintFor(host, host.stdout)));
  return runCommand(name, rest, host);
}

/** Runs one command line, and gives its exit status. It never rejects. */
export async function run(argv: readonly string[], host: Host): Promise<number> {
  try {
    return await dispatch(argv, host);
  } catch (error) {
    if (isClosedPipe(error)) return 0;
    const { status, ...failure } = describeFailure(error);
    const name = Object.hasOwn(COMMANDS, argv[0]) ? `hardbytes ${argv[0]}` : 'hardbytes';
    const hint = failure.code === 'invalid-argument' ? ` (see ${name} --help)` : '';
    const line = argv.includes('--json')
      ? toJson({ error: failure })
      : `${paintFor(host, host.stderr)('red', 'hardbytes:')} ${failure.message}${hint}`;
    quietly(() => show(host.stderr, `${line}\n`));
    return status;
  }
}
