// `hardbytes doctor`: what this machine grants, found by making a secret in each kind of memory.

import { attempt } from '../../core/attempt.ts';
import { activeBackend } from '../../engine/backend.ts';
import { guardedMemory, lockedMemory, type MemoryOptions, sealedMemory } from '../../guarded/memories.ts';
import type { Memory, Protections } from '../../secret/memory.ts';
import { pinnedMemory } from '../../secret/pinned.ts';
import { Secret } from '../../secret/secret.ts';
import { packageVersion } from '../host.ts';
import type { Command, Session } from '../session.ts';
import { table } from '../style.ts';

const MEMORIES: Readonly<Record<string, (options: MemoryOptions) => Memory>> = {
  pinned: () => pinnedMemory(),
  locked: lockedMemory,
  guarded: guardedMemory,
  sealed: sealedMemory,
};

const WORDS: readonly (readonly [keyof Protections, string])[] = [
  ['locked', 'no swap'],
  ['noDump', 'no dump'],
  ['wipeOnFork', 'wiped on fork'],
  ['guarded', 'guard pages'],
  ['sealed', 'encrypted'],
  ['revocable', 'revocable'],
];

interface Finding {
  readonly available: boolean;
  /** What a secret gets with `bestEffort`. */
  readonly protections: Protections | undefined;
  readonly reason: string | undefined;
}

/** Makes a real secret there, and asks what it was granted. */
function examine(memory: (options: MemoryOptions) => Memory): Finding {
  const [strict, lesser] = [false, true].map((bestEffort) =>
    attempt(() => {
      const secret = Secret.random(32, { memory: memory({ bestEffort }) });
      const { protections } = secret;
      secret.wipe();
      return protections;
    }),
  );
  return {
    available: strict.ok,
    protections: lesser.ok ? lesser.value : undefined,
    reason: strict.ok ? undefined : strict.error.message,
  };
}

export const command: Command = {
  operands: [],
  about:
    'Shows the back end that runs here, and what protections this machine grants to each kind of memory.',
  options: {},
  examples: ['hardbytes doctor', 'hardbytes doctor --json'],
  async run({ output, json, paint }: Session): Promise<void> {
    const { versions, platform, arch } = process;
    const runtime = versions.bun
      ? `Bun ${versions.bun}`
      : versions.deno
        ? `Deno ${versions.deno}`
        : `Node ${versions.node}`;
    const facts = {
      version: packageVersion(),
      runtime,
      platform: `${platform} ${arch}`,
      backend: activeBackend(),
    };
    const findings = Object.entries(MEMORIES).map(([name, memory]) => [name, examine(memory)] as const);
    if (json) return output.writeJson({ ...facts, memory: Object.fromEntries(findings) });

    const backend =
      facts.backend === 'simd' ? 'simd (WebAssembly)' : 'portable (WebAssembly SIMD is refused here)';
    output.write(`${paint('bold', `hardbytes ${facts.version}`)}\n`);
    output.write(
      table([
        ['runtime', `${runtime}, ${facts.platform}`],
        ['back end', backend],
      ]),
    );
    const rows = findings.map(([name, { available, protections }]) => {
      const granted = WORDS.filter(([key]) => protections?.[key]).map(([, word]) => word);
      const verdict = available ? `${paint('green', 'yes')}  ` : `${paint('red', 'no')}   at best: `;
      return [name, verdict + ['wiped', ...granted].join(', ')] as const;
    });
    output.write(`\n${paint('bold', 'Memory for secrets')}\n${table(rows)}`);
    for (const reason of new Set(findings.map(([, finding]) => finding.reason))) {
      if (reason !== undefined) output.write(`\n${paint('yellow', 'Refused:')} ${reason}\n`);
    }
    if (
      findings.some(
        ([, { available, protections }]) => available && protections?.locked && !protections.noDump,
      )
    ) {
      output.write(
        `\n${paint('yellow', 'Not granted:')} this system cannot leave secrets out of crash dumps\n`,
      );
    }
  },
};
