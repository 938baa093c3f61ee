// Writes dist/node/, the copy of the library that servers load: a file for each layer, since Node spends about a
// millisecond on each file that it imports. Bundlers for the web get the small modules, which they can drop one by one.

import { readFileSync, writeFileSync } from 'node:fs';
import { basename, relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';

/** The name of each file that is loaded from outside, and its module. */
function entries(): Record<string, string> {
  const { exports }: { exports: Record<string, { node?: string; default: string }> } = JSON.parse(
    readFileSync('package.json', 'utf8'),
  );
  return Object.fromEntries(
    Object.values(exports).flatMap((target) =>
      target.node === undefined ? [] : [[basename(target.node, '.js'), target.default]],
    ),
  );
}

/** The layer of a module in dist/. Text has three, so that only those who ask for tables load them. */
function layerOf(path: string): string {
  if (/^text\/(web\/|generated\/single-byte|schemes\/(lite|unpack))/.test(path)) return 'text-web';
  if (/^text\/(generated\/|schemes\/(?!single-byte|utf))/.test(path)) return 'text-legacy';
  return path.split('/')[0];
}

export async function buildJoined(): Promise<void> {
  const paths = entries();
  // A worker is started by its name, from the file beside it.
  const input = { ...paths, 'hardbytes-worker': './dist/parallel/hardbytes-worker.js' };
  const starts = Object.values(input).map((file) => resolve(file));
  const name = (id: string): string | null =>
    starts.includes(id) ? null : layerOf(relative('dist', id).replaceAll(sep, '/'));
  await build({
    input,
    external: [/^node:/, /^@noble\//],
    platform: 'neutral',
    preserveEntrySignatures: 'allow-extension',
    // The root would also load each path that it re-exports, for effects that none has.
    plugins: [
      { name: 'no-bare-imports', renderChunk: (code) => code.replace(/^import "\.\/\w+\.js";\n/gm, '') },
    ],
    output: {
      dir: 'dist/node',
      chunkFileNames: 'layer-[name].js',
      codeSplitting: { includeDependenciesRecursively: false, groups: [{ debugName: 'layers', name }] },
      minifyInternalExports: false,
      // V8 folds a `const` into optimized code, and not a `var`.
      topLevelVar: false,
    },
  });
  for (const [file, module] of Object.entries(paths)) {
    writeFileSync(`dist/node/${file}.d.ts`, `export * from '${module.replace('./dist', '..')}';\n`);
  }
}
