// Backs a seed up as three codex32 shares, of which any two recover it, even after damage.
//
//   tsx examples/seed-backup.ts split SEED_FILE NEW_FOLDER
//   tsx examples/seed-backup.ts recover [--repair] NEW_SEED_FILE SHARE_FILE...
//
// The seed and the shares are Secrets all the way, so none is printed or becomes a string.

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { codex32, hex, type Secret } from 'hardbytes';
import { readSecret, writeSecret } from 'hardbytes/io';

const USAGE = `usage: seed-backup.ts split SEED_FILE NEW_FOLDER
       seed-backup.ts recover [--repair] NEW_SEED_FILE SHARE_FILE...`;

function split(seedFile: string, folder: string): void {
  using seed = readSecret(seedFile, { codec: hex });
  const shares = codex32.split(seed, { id: 'seed', threshold: 2, count: 3, case: 'upper' });
  try {
    mkdirSync(folder, { mode: 0o700 });
    for (const share of shares) {
      const file = join(folder, `share-${codex32.decode(share).index}.txt`);
      writeSecret(file, share);
      console.log(`wrote ${file}`);
    }
  } finally {
    for (const share of shares) share.wipe();
  }
}

/** A repair is a suggestion, so it is used only when it is certain and the user has asked for it. */
function readShare(file: string, mayRepair: boolean): Secret {
  using saved = readSecret(file, { limit: 1024 });
  const repairs = codex32.repair(saved);
  try {
    const [best] = repairs;
    if (!best?.certain) throw new Error(`${file} cannot be repaired with certainty: use another share`);
    // No edits means that only the whitespace or the case was wrong.
    if (best.edits.length > 0) {
      const damage = `${file} is damaged at character ${best.edits.map((edit) => edit.position + 1).join(', ')}`;
      if (!mayRepair) throw new Error(`${damage}: check it against the original, or pass --repair`);
      console.log(`${damage}: repaired`);
    }
    return best.text.clone();
  } finally {
    for (const { text } of repairs) text.wipe();
  }
}

function recover(seedFile: string, shareFiles: string[], mayRepair: boolean): void {
  const shares: Secret[] = [];
  try {
    for (const file of shareFiles) shares.push(readShare(file, mayRepair));
    using seed = codex32.combine(shares);
    writeSecret(seedFile, seed, { codec: hex });
    console.log(`recovered ${seed} to ${seedFile}`);
  } finally {
    for (const share of shares) share.wipe();
  }
}

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { repair: { type: 'boolean' } },
  });
  const [command, seedFile, ...rest] = positionals;
  if (command === 'split' && rest.length === 1) split(seedFile, rest[0]);
  else if (command === 'recover' && rest.length > 0) recover(seedFile, rest, values.repair === true);
  else throw new Error(USAGE);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
