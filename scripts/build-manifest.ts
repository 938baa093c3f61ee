// The import paths, and the parts of package.json that follow from them. To add a path, give it an entry in `exports`
// whose `default` is its ES module, such as "./dist/age/index.js" for src/age/index.ts. The build writes the rest.

import { readFileSync, writeFileSync } from 'node:fs';

/** One import path. */
export interface Entry {
  /** Its key in `exports`. */
  readonly path: string;
  /** The name of its files in dist/node/. */
  readonly name: string;
  /** Its module, from src/ or dist/ and without an extension. */
  readonly module: string;
  /** The module that a bundle for a browser takes in its place. */
  readonly browser: string | undefined;
}

type Target = string | { readonly [condition: string]: Target };

const BROWSER_MODULES: Readonly<Record<string, string>> = { './encoding-browser': 'text/encoding-browser' };

export function entries(): Entry[] {
  const { exports }: { exports: Record<string, string | { default: string }> } = JSON.parse(
    readFileSync('package.json', 'utf8'),
  );
  return Object.entries(exports).flatMap(([path, target]) =>
    typeof target === 'string'
      ? []
      : {
          path,
          name: path === '.' ? 'index' : path.slice(2).replaceAll('/', '-'),
          module: target.default.slice('./dist/'.length, -'.js'.length),
          browser: BROWSER_MODULES[path],
        },
  );
}

/** The first condition that a tool sets wins. docs/guides/jest-and-bundlers.md says which tool takes which. */
function targetOf({ name, module, browser }: Entry): Target {
  const modules = `./dist/${module}.js`;
  const commonJs = `./dist/node/${name}.cjs`;
  const forBrowsers = `./dist/${browser}.js`;
  return {
    types: { import: `./dist/types/${module}.d.mts`, default: `./dist/types/${module}.d.ts` },
    // Metro drops no unused code, and Jest's preset for React Native sets the same condition.
    'react-native': commonJs,
    // Jest sets `browser` with `require` for jsdom, and cannot load an ES module.
    ...(browser && { browser: { module: forBrowsers, import: forBrowsers } }),
    workerd: modules,
    // Only bundlers set `module`, for `require` too, so a bundle holds one copy.
    module: modules,
    require: commonJs,
    // Node sets both of these, and few tools do.
    'module-sync': { 'node-addons': `./dist/chunks/${name}.mjs` },
    node: `./dist/node/${name}.js`,
    default: modules,
  };
}

/** The runtimes whose programs are downloaded or limited in size, and so go without the curves' WebAssembly. */
const WEB_CONDITIONS: readonly string[] = ['browser', 'react-native', 'workerd', 'worker', 'edge-light'];

function curvesTarget(module: string): Target {
  return { require: `./dist/chunks/${module}.cjs`, default: `./dist/crypto/curves/${module}.js` };
}

const IMPORTS: Target = {
  '#compiled-curves': {
    ...Object.fromEntries(WEB_CONDITIONS.map((condition) => [condition, curvesTarget('compiled-absent')])),
    default: curvesTarget('compiled'),
  },
  '#kernels': { workerd: './dist/engine/workerd/kernels.js', default: './dist/engine/kernels.js' },
};

/** Rewrites package.json if it does not match its own list of paths. */
export function buildManifest(): void {
  const before = readFileSync('package.json', 'utf8');
  const manifest = JSON.parse(before);
  const paths = entries();
  for (const entry of paths) manifest.exports[entry.path] = targetOf(entry);
  manifest.imports = IMPORTS;
  // TypeScript reads no `exports` when `module` is `commonjs`.
  const subpaths = paths.filter(({ path }) => path !== '.');
  manifest.typesVersions = {
    '*': Object.fromEntries(
      subpaths.map(({ path, module }) => [path.slice(2), [`dist/types/${module}.d.ts`]]),
    ),
  };
  // The formatter of package.json spreads every list over lines, as this does.
  const after = `${JSON.stringify(manifest, undefined, 2)}\n`;
  if (after !== before) writeFileSync('package.json', after);
}
