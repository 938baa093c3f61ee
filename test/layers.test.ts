import { readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { filesUnder } from './support/files.ts';

const LAYERS =
  'core engine text reader codecs bytes bech32 compat secret bip39 backup crypto age guarded io parallel cli'.split(
    ' ',
  );
const FIRST_NODE_LAYER = LAYERS.indexOf('guarded');

function violations(path, source) {
  const layerOf = (file) => LAYERS.indexOf(relative('src', file).split(/[\\/]/)[0]);
  const layer = layerOf(path);
  const allowed = (target) => {
    if (target.startsWith('.')) {
      const other = layerOf(join(dirname(path), target));
      return other >= 0 && other <= layer;
    }
    if (target.startsWith('@noble/curves/')) return path.endsWith('noble.ts');
    if (target.startsWith('@noble/ciphers/')) return layer >= LAYERS.indexOf('crypto');
    return target.startsWith('@noble/hashes/') || (target.startsWith('node:') && layer >= FIRST_NODE_LAYER);
  };
  // Types are erased, so portable code may name Node's.
  const code = source.replace(/^import type [^;]* from 'node:[^']+';$/gm, '');
  return [...code.matchAll(/^(?:import|export|\})(?:[^'\n]* from)? '([^']+)';$/gm)]
    .map(([, target]) => target)
    .filter((target) => !allowed(target))
    .map((target) => `${path} imports ${target}`);
}

it('lets a folder import only from those above it, and no peer', () => {
  const files = filesUnder('src', '.ts').filter((path) => dirname(path) !== 'src');
  expect(files.length).toBeGreaterThan(0);
  expect(files.flatMap((path) => violations(path, readFileSync(path, 'utf8')))).toEqual([]);
});

it('catches an import from below, a peer, and Node in portable code', () => {
  const source = ["import { a } from '../io/a.ts';", "} from '@scure/base';", "import 'node:fs';"].join('\n');
  expect(violations('src/codecs/x.ts', source)).toHaveLength(3);
});
