// `hardbytes inspect`: shows what the input is, and hides what may be secret.

import { hex } from '../../../codecs/formats/hex.ts';
import { readSaved, VARIABLE_OPTION } from '../../io/input.ts';
import { MAX_PAGE } from '../../io/page.ts';
import type { Command, Session } from '../../session.ts';
import { counted, escapeLine, table } from '../../style.ts';
import { endsAgeHeader } from './age-file.ts';
import type { Field, Finding } from './finding.ts';
import { identify } from './identify.ts';

/** The value as it may be shown, or `null` for one that stays hidden. */
function shown(field: Field, reveal: boolean): string | number | boolean | null {
  if (typeof field !== 'object') return field;
  if (field instanceof Uint8Array) return hex.encode(field);
  return reveal ? shown(field.secret, reveal) : null;
}

function describe({ paint }: Session, { title, fields }: Finding, reveal: boolean): string {
  const rows = Object.entries(fields).map(([name, field]) => {
    const value = shown(field, reveal);
    const size =
      typeof field === 'object' && 'secret' in field ? counted(field.secret.length, field.unit) : '';
    const text = typeof value === 'boolean' ? (value ? 'yes' : 'no') : escapeLine(String(value));
    return [
      name.replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`),
      value === null ? paint('dim', `${size}, hidden`) : text,
    ] as const;
  });
  return `${paint('bold', title)}\n${table(rows)}`;
}

export const command: Command = {
  operands: ['[file]'],
  about:
    'Says what a string or key file is, and shows its fields. It knows PEM, DER, JWK, OpenSSH and age files, ' +
    'certificates, .env files, seed words, addresses, payment URIs, WIF, base58check, bech32, codex32 shares and ' +
    'mk1 cards. For anything else it lists the codecs that can decode it. Fields that may be secret are hidden.',
  options: { ...VARIABLE_OPTION, reveal: { help: 'show secret fields too' } },
  examples: [
    'hardbytes inspect',
    'hardbytes inspect --reveal key.txt',
    'hardbytes inspect --json shares.txt',
  ],
  holdsKeys: () => true,
  async run(session: Session): Promise<void> {
    const { args, output } = session;
    const reveal = args.has('reveal');
    const suffices = endsAgeHeader(session);
    const source = { file: args.operands[0], question: 'String', lines: true, suffices };
    const findings = await identify(session, await readSaved(session, source, MAX_PAGE));
    if (session.json) {
      const results = findings.map(({ type, fields }) => ({
        type,
        fields: Object.fromEntries(
          Object.entries(fields).map(([name, field]) => [name, shown(field, reveal)]),
        ),
      }));
      return output.writeJson({ results });
    }
    output.write(findings.map((finding) => describe(session, finding, reveal)).join('\n'));
    const hidden = findings.some(({ fields }) =>
      Object.values(fields).some((field) => shown(field, false) === null),
    );
    if (hidden && !reveal && output.columns !== undefined) {
      output.flush();
      session.note('Pass --reveal to show what is hidden.');
    }
  },
};
