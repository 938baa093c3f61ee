import { base58check, base64, bech32, cashaddr, codex32, hex, segwit, wif } from '../../../src/index.ts';
import { runCommand } from '../command.ts';
import { mutateBytes, mutateText } from '../mutate.ts';
import type { Random } from '../random.ts';
import { drain, ensure, type Target, type Trial, trial } from '../trial.ts';
import { makeCard, makeShares } from './backup.ts';
import { saved } from './files.ts';

/** `strings` as people keep them: numbered or labelled, in groups, in either case. */
function asPage(random: Random, strings: readonly string[]): string {
  const lines = strings.map((text, i) => {
    const label = random.pick(['', '', `${i + 1}. `, `Share ${i + 1}: `, '# the next one\n']);
    const grouped = text.replace(/.{4}(?=.)/g, `$&${random.pick(['', ' ', '-'])}`);
    return label + (random.oneIn(2) ? grouped.toUpperCase() : grouped);
  });
  return lines.join(random.pick(['\n', '\r\n', '\n\n']));
}

function damagedFile(random: Random, page: string): Uint8Array {
  return random.oneIn(2) ? saved(random, mutateText(random, page)) : mutateBytes(random, saved(random, page));
}

function combining(random: Random): Trial {
  const shares = makeShares(random);
  const seed = hex.encode(drain(codex32.combine(shares)));
  const page = asPage(random, shares);
  const sound = random.oneIn(3);
  const file = sound ? saved(random, page) : damagedFile(random, page);
  return trial({
    inputs: [file, seed, ...shares],
    sound,
    run: () => runCommand(['combine', 'FILE'], file),
    accepted: (output) => ensure(output.includes(seed), 'a page gives its own seed or none'),
  });
}

function inspecting(random: Random): Trial {
  const key = random.noise(32);
  const anyLength = random.bytes(random.pick([0, 1, 21, 22, 33, 34, 78, random.size(100)]));
  // Each text, and whether it is a secret.
  const [page, secret] = random.pick<() => [string, boolean]>([
    () => [asPage(random, makeShares(random)), true],
    () => [wif.encode({ version: 0x80, privateKey: key, compressed: true }), true],
    () => [bech32.encode(random.pick(['nsec', 'age-secret-key-']), key), true],
    () => [random.pick([hex, base64]).encode(key), true],
    () => [asPage(random, makeCard(random)), false],
    () => [bech32.encode(random.pick(['npub', 'nsec', 'bc', 'age']), anyLength, { limit: 999 }), false],
    () => [base58check.encode(anyLength.fill(random.pick([0, 4, 5, 0x80]), 0, 1)), false],
    () => [segwit.encode({ prefix: 'bc', version: random.int(0, 16), program: key }), false],
    () => [cashaddr.encode({ prefix: 'bitcoincash', type: random.int(0, 15), hash: key }), false],
  ])();
  const sound = random.oneIn(2);
  const file = sound ? saved(random, page) : damagedFile(random, page);
  return trial({
    inputs: [file, page],
    sound: sound && secret,
    run: () => runCommand(['inspect', 'FILE'], file),
    accepted(output) {
      JSON.parse(output);
      const shown = [hex.encode(key.subarray(8, 16)), page.slice(-20)].some((part) => output.includes(part));
      ensure(!(secret && shown), 'inspect shows no secret');
    },
  });
}

export const COMMAND_TARGETS: Record<string, Target> = {
  'command-inspect': inspecting,
  'command-combine': combining,
};
