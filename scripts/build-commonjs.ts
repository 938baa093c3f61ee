// Writes the chunks of the CommonJS build, which Node, Jest and the command load, to dist/chunks/.
//
// The source has plain static imports. Rolldown joins it into ES chunks, and each use of an imported name then becomes
// an expression that loads its chunk first, which only `require` can do synchronously:
//
//   sha256(bytes)   becomes   (0, ($noble_hashes ?? load$noble_hashes()).sha256)(bytes)
//
// Once the chunk is loaded that makes no call, so it is safe after a stack overflow (src/core/stack.ts). Node's own
// modules load in the same way.
//
// A chunk's file exports a function, which the core runs once and remembers. So a chunk that loads after
// `jest.resetModules()` still joins the copy of the library that asked for it.

import { posix, resolve, sep } from 'node:path';
import { build, type OutputChunk, type Plugin } from 'rolldown';
import { parseSync, transformSync, Visitor } from 'rolldown/utils';
import { CORE, chunkOf, neededAtOnce, REST } from './build-chunks.ts';
import { entries } from './build-manifest.ts';
import { COMPILED_CURVES, moduleName, sharedData, writeOutput } from './build-output.ts';
import { cutModules } from './build-split.ts';

/** A name that is read from a chunk (`./core.js`), a module of Node, a file of data or one of the package's `imports`. */
export interface Import {
  readonly from: string;
  readonly name: string;
}

/** An ES chunk, taken apart. */
export interface Chunk {
  /** Its code, without imports and exports. */
  readonly body: string;
  /** By local name. */
  readonly imports: ReadonlyMap<string, Import>;
  /** The local name of each export. */
  readonly exports: ReadonlyMap<string, string>;
  /** The exports that are assigned to. They become properties of the chunk's object `live`. */
  readonly live: ReadonlySet<string>;
}

export type Chunks = ReadonlyMap<string, Chunk>;

/** Before the name of a module, makes one that only re-exports it. */
const REEXPORT = '\0reexport:';

const redirections: Plugin = {
  name: 'redirections',
  resolveId(specifier, importer, { kind }) {
    if (specifier.startsWith(REEXPORT)) return specifier;
    if (importer === undefined || !specifier.startsWith('.') || !specifier.endsWith('.ts')) return undefined;
    const module = moduleName(resolve(importer, '..', specifier));
    if (module === COMPILED_CURVES) return { id: '#compiled-curves', external: true };
    const data = sharedData(module);
    if (data !== undefined) return { id: `data:${data}`, external: true };
    // The object that `import()` gives is made where this module lands, which is with the command.
    return kind === 'dynamic-import' ? `${REEXPORT}${module}` : undefined;
  },
  load(id) {
    if (!id.startsWith(REEXPORT)) return undefined;
    const module = id.slice(REEXPORT.length).replace(/\?.*/, '');
    return `export * from ${JSON.stringify(resolve(`src/${module}.ts`))};`;
  },
};

function groupOf(id: string): string | null {
  if (id.startsWith(REEXPORT)) return id.includes('?') ? null : 'cli';
  const path = id.replaceAll(sep, '/');
  if (path.includes('/node_modules/')) return chunkOf(path.replace(/.*\/node_modules\//, ''));
  return id.startsWith('\0') ? null : chunkOf(moduleName(id));
}

async function join(): Promise<OutputChunk[]> {
  const starts = [
    ...entries().map(({ name, module }) => [`path-${name}`, module]),
    ['start-cli', 'cli/main'],
    ['start-compiled', COMPILED_CURVES],
    ['start-compiled-absent', `${COMPILED_CURVES}-absent`],
  ];
  const { output } = await build({
    input: Object.fromEntries(starts.map(([name, module]) => [name, `${REEXPORT}${module}?${name}`])),
    external: /^node:/,
    platform: 'neutral',
    preserveEntrySignatures: 'allow-extension',
    treeshake: { moduleSideEffects: (id) => id.endsWith(`cli${sep}main.ts`) },
    plugins: [redirections, cutModules],
    write: false,
    output: {
      chunkFileNames: '[name].js',
      codeSplitting: {
        includeDependenciesRecursively: false,
        groups: [{ debugName: 'chunks', name: groupOf }],
      },
      comments: false,
      minifyInternalExports: false,
      // V8 folds a `const` into optimized code, and not a `var`.
      topLevelVar: false,
    },
  });
  return output.filter((file) => file.type === 'chunk');
}

function nameOf(node: { name: string } | { value: string }): string {
  return 'name' in node ? node.name : node.value;
}

function takeApart({ fileName, code }: OutputChunk): Chunk {
  const imports = new Map<string, Import>();
  const exports = new Map<string, string>();
  const statements = parseSync(fileName, code).program.body;
  for (const statement of statements) {
    if (statement.type === 'ImportDeclaration') {
      for (const specifier of statement.specifiers) {
        if (specifier.type !== 'ImportSpecifier') throw new Error(`${fileName}: import by name in src/`);
        imports.set(specifier.local.name, { from: statement.source.value, name: nameOf(specifier.imported) });
      }
    } else if (statement.type === 'ExportNamedDeclaration' && statement.declaration === null) {
      for (const { exported, local } of statement.specifiers) {
        const variable = statement.source ? `passed$${nameOf(exported)}` : nameOf(local);
        if (statement.source) imports.set(variable, { from: statement.source.value, name: nameOf(local) });
        exports.set(nameOf(exported), variable);
      }
    } else if (statement.type.startsWith('Export')) {
      throw new Error(
        `${fileName} has an export that cannot become CommonJS: ${code.slice(statement.start, statement.end)}`,
      );
    }
  }
  const live = new Set<string>();
  const kept = statements.map((statement) => {
    if (/^(Import|Export)/.test(statement.type)) return '';
    const text = `${code.slice(statement.start, statement.end)}\n`;
    const local = /^let ([\w$]+)/.exec(text)?.[1];
    const names = [...exports.keys()].filter((name) => exports.get(name) === local);
    if (names.length === 0) return text;
    live.add(names[0]);
    return text.replace(/^let [\w$]+( =)?/, (_, value) => `$live.${names[0]} =${value ? '' : ' undefined'}`);
  });
  return { body: kept.join('').replace(/^\/\/#(end)?region.*\n/gm, ''), imports, exports, live };
}

/** The name of a chunk from its specifier. */
export function chunkName(specifier: string): string {
  return posix.basename(specifier, '.js');
}

/** The expression that loads what `from` names, in a file whose way to dist/chunks/ is `folder`. */
export function loading(from: string, folder: string): string {
  // A bundler that writes ES modules cannot turn a `require` of one of Node's modules into an import.
  if (from.startsWith('node:')) return `process.getBuiltinModule('${from}')`;
  if (from.startsWith('data:')) return `require('../${from.slice('data:'.length)}')`;
  return `$link(require('${from.startsWith('#') ? from : `${folder}/${chunkName(from)}.cjs`}'))`;
}

/** The variable that holds what `from` names. */
export function variableOf(from: string): string {
  return `$${chunkName(from).replace(/\W/g, '_')}`;
}

/** `text` in ASCII, which V8 reads without decoding and keeps in half the memory. */
function ascii(text: string): string {
  return text.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/**
 * Jest's jsdom environment hides these globals of Node. Without them no stream works, and on Node 20 no loan is
 * revoked, so there the chunks take them from the global object of Node itself.
 */
const HIDDEN_GLOBALS: Readonly<Record<string, string>> = Object.fromEntries(
  ['ReadableStream', 'TransformStream', 'structuredClone'].map((name) => [
    name,
    `(globalThis.${name} ?? globalThis.process?.getBuiltinModule?.('node:vm').runInThisContext('this').${name})`,
  ]),
);

/**
 * The loaders that `code` calls in a `finally`, or for a wipe in a `catch`. Loading may fail when the stack or the file
 * descriptors run out, so these run as the chunk is made.
 */
function loadersInCleanup(code: string): Set<string> {
  const found: string[] = [];
  new Visitor({
    TryStatement({ handler, finalizer }): void {
      if (finalizer) found.push(...(code.slice(finalizer.start, finalizer.end).match(/load\$\w+/g) ?? []));
      const wipes = /load\$\w+(?=\(\)\)\.\w*(fill|wipe|scrub|close))/gi;
      if (handler) found.push(...(code.slice(handler.start, handler.end).match(wipes) ?? []));
    },
  }).visit(parseSync('chunk.js', code).program);
  return new Set(found);
}

/**
 * The chunks that follow `name` once Node is idle. A program that ends sooner never pays for them, and a server does not
 * depend on opening a file when it first meets bad input or grows busy.
 */
function loadedWhenIdle(name: string, chunks: Chunks): string[] {
  return [name + REST, ...(name === CORE ? ['kernels'] : [])].filter((chunk) => chunks.has(chunk));
}

/** `source` with an expression in the place of each free name in `define`. */
function replaceNames(source: string, define: Record<string, string>): string {
  const { code, errors } = transformSync('chunk.js', source, { define, sourceType: 'module' });
  if (errors.length > 0) throw errors[0];
  return code;
}

/** The function that makes the chunk and returns its exports. */
function factoryOf(name: string, chunks: Chunks): string {
  const { body, imports, exports, live } = chunks.get(name) as Chunk;
  const define: Record<string, string> = {
    ...HIDDEN_GLOBALS,
    commonJsRequire: 'require',
    'import.meta.url': "process.getBuiltinModule('node:url').pathToFileURL(__filename).href",
  };
  const bound = new Map([CORE, ...neededAtOnce(name)].map((chunk): [string, string[]] => [chunk, []]));
  if (name === CORE) bound.clear();
  const lazy = new Set<string>();
  for (const [local, { from, name: imported }] of imports) {
    const isLive = chunks.get(chunkName(from))?.live.has(imported);
    const names = bound.get(chunkName(from));
    if (names === undefined) {
      lazy.add(from);
      const loaded = `(${variableOf(from)} ?? load${variableOf(from)}())`;
      define[local] = `(0, ${loaded}${isLive ? '.live' : ''}.${imported})`;
    } else if (isLive) {
      define[local] = `${variableOf(from)}Live.${imported}`;
    } else {
      names.push(local === imported ? local : `${imported}: ${local}`);
    }
  }
  const own = Object.fromEntries([...live].map((exported) => [exports.get(exported), `$live.${exported}`]));
  const fixed = [...exports].filter(([exported]) => !live.has(exported));
  const members = fixed.map(([exported, local]) => (exported === local ? local : `${exported}: ${local}`));
  const required = body.replace(
    /\bimport\("([^"]+)"\)/g,
    (_, from: string) => `Promise.resolve().then(() => ${loading(from, '.')})`,
  );
  const source = `${required}$exports({ ${[...members, 'live: $live'].join(', ')} });`;
  // A pass that replaces the target of an assignment skips its value, so targets have a pass of their own.
  const code = replaceNames(replaceNames(source, own), define);
  return [
    // The parentheses tell V8 to compile it at once, and so to scan it only once.
    `(function (${name === CORE ? '' : '$link, $core'}) {`,
    ...[...bound].map(([chunk, names]) => {
      const pattern = [...names, `live: ${variableOf(chunk)}Live`].join(', ');
      return `const { ${pattern} } = ${chunk === CORE ? '$core' : `$link.made.get('${chunk}') ?? ${loading(chunk, '.')}`};`;
    }),
    'const $live = {};',
    ...[...lazy].map((from) => {
      const variable = variableOf(from);
      return `let ${variable}; const load${variable} = () => (${variable} = ${loading(from, '.')});`;
    }),
    ...loadedWhenIdle(name, chunks).map((chunk) => `$link.whenIdle(() => ${loading(chunk, '.')});`),
    ...[...loadersInCleanup(code)].map((loader) => `${loader}();`),
    `${ascii(code).replace(/^\$exports\(/m, 'return (')}})`,
  ].join('\n');
}

/**
 * Only Node's own loader gives a module a `load`. A bundle has no files to load, Jest forbids loading after a test, and
 * Deno's tests would report the timer. What fails to load when idle is tried again when it is needed.
 */
function chunkFile(name: string, chunks: Chunks): string {
  if (name !== CORE)
    return `'use strict';\nexports.name = '${name}';\nexports.make = ${factoryOf(name, chunks)};\n`;
  return `'use strict';
const $made = ($link.made = new Map());
function $link({ name, make }) {
\tif (!$made.has(name)) $made.set(name, make($link, $core));
\treturn $made.get(name);
}
$link.whenIdle = (load) => {
\tif (!module.load || globalThis.Deno) return;
\tprocess.getBuiltinModule?.('node:timers').setImmediate(() => { try { load(); } catch {} }).unref();
};
const $core = ${factoryOf(name, chunks)}();
exports.link = $link;
exports.core = $core;
exports.standIns = { __proto__: null };
`;
}

/** Writes the chunks, and returns them with those that stand for the import paths. */
export async function buildCommonJs(): Promise<Chunks> {
  const chunks: Chunks = new Map((await join()).map((file) => [chunkName(file.fileName), takeApart(file)]));
  for (const name of chunks.keys()) {
    if (!/^(path|start)-/.test(name)) writeOutput(`dist/chunks/${name}.cjs`, chunkFile(name, chunks));
  }
  return chunks;
}
