import { COMMANDS } from './catalogue.ts';
import { COMMON_OPTIONS, type Command } from './command.ts';
import { type Paint, paragraph, table } from './style.ts';

function examples(lines: readonly string[], paint: Paint): string {
  return `${paint('bold', 'Examples')}\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

export function overview(paint: Paint): string {
  const rows = Object.entries(COMMANDS).map(([name, { summary }]) => [name, summary] as const);
  return [
    `${paint('bold', 'Usage')}  hardbytes <command> [options]\n`,
    `${paint('bold', 'Commands')}\n${table(rows)}`,
    examples(
      [
        'hardbytes random -o seed.hex',
        'hardbytes split --threshold 2 --count 3 seed.hex',
        'hardbytes encode base64 photo.jpg -o photo.txt',
        'hardbytes inspect',
      ],
      paint,
    ),
    paragraph(
      'Input comes from a file, a pipe or a prompt without echo, never from an argument. The exit status is 0, ' +
        '1 for bad data, or 2 for bad usage. See also hardbytes <command> --help, and hardbytes --version.',
    ),
  ].join('\n');
}

export function commandHelp(name: string, command: Command, paint: Paint): string {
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
