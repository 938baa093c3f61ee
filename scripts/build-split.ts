// Cuts a module in two for the CommonJS build, so that a first call does not scan the functions that it does not run.
// The source stays whole, and scripts/build-chunks.ts says what is cut from it.

import { readFileSync } from 'node:fs';
import type { Plugin } from 'rolldown';
import { type ESTree, parseSync, transformSync, Visitor } from 'rolldown/utils';
import { CUT, REST } from './build-chunks.ts';
import { moduleName } from './build-output.ts';

/** A function, class or variable at the top of a module. */
interface Declaration {
  readonly name: string;
  /** Without `export`. */
  readonly code: string;
  readonly isExported: boolean;
  /** For a function, its `length`. */
  readonly parameterCount: number | undefined;
  /** As {@link usesOf} gives them. A local name among them can only keep too much. */
  readonly uses: ReadonlyMap<string, boolean>;
}

/** The names that `program` mentions, each with whether it does more than call it. Local names count too. */
export function usesOf(program: ESTree.Program): Map<string, boolean> {
  const uses = new Map<string, boolean>();
  const called = new Set<unknown>();
  const keys = new Set<unknown>();
  const noteKey = ({ key, computed }: { key: unknown; computed: boolean }): unknown =>
    computed || keys.add(key);
  new Visitor({
    CallExpression: ({ callee }) => void called.add(callee),
    MemberExpression: ({ property, computed }) => void noteKey({ key: property, computed }),
    MethodDefinition: (node) => void noteKey(node),
    PropertyDefinition: (node) => void noteKey(node),
    Property: (node) => void (node.shorthand || noteKey(node)),
    Identifier(node): void {
      if (!keys.has(node)) uses.set(node.name, uses.get(node.name) || !called.has(node));
    },
  }).visit(program);
  return uses;
}

/** The module at `path` as JavaScript: its imports and re-exports, and its declarations. */
function readModule(path: string): { header: string; declarations: Declaration[] } {
  const { code } = transformSync(path, readFileSync(path, 'utf8'));
  const { program } = parseSync('module.js', code);
  const declarations: Declaration[] = [];
  let header = '';
  for (const statement of program.body) {
    if ('source' in statement && statement.source) {
      header += `${code.slice(statement.start, statement.end)}\n`;
      continue;
    }
    const isExported = statement.type === 'ExportNamedDeclaration';
    const node = isExported ? statement.declaration : statement;
    const [named, another] = node?.type === 'VariableDeclaration' ? node.declarations : [node];
    const id = named && 'id' in named ? named.id : undefined;
    if (!node || another || id?.type !== 'Identifier')
      throw new Error(`${path} can be cut only if each statement declares one name`);
    declarations.push({
      name: id.name,
      code: code.slice(node.start, node.end),
      isExported,
      parameterCount:
        node.type === 'FunctionDeclaration'
          ? node.params.filter(({ type }) => type === 'Identifier').length
          : undefined,
      uses: usesOf({ ...program, body: [statement] }),
    });
  }
  return { header, declarations };
}

/** The declarations that the module's exports reach without passing through one that is `cut`. */
function staying(declarations: readonly Declaration[], cut: readonly string[]): Declaration[] {
  const allowed = declarations.filter(({ name }) => !cut.includes(name));
  const reached = new Set(allowed.filter(({ isExported }) => isExported));
  for (const { uses } of reached) for (const next of allowed) if (uses.has(next.name)) reached.add(next);
  return declarations.filter((declaration) => reached.has(declaration));
}

/** The two parts of the module at `path`. Each exports all that it declares, and imports the same from the other. */
function cutInTwo(path: string, cut: readonly string[]): { first: string; rest: string } {
  const { header, declarations } = readModule(path);
  const unknown = cut.find((name) => !declarations.some((declaration) => declaration.name === name));
  if (unknown !== undefined)
    throw new Error(`${path} declares no ${unknown}: correct scripts/build-chunks.ts`);
  const first = staying(declarations, cut);
  const rest = declarations.filter((declaration) => !first.includes(declaration));

  const exported = (part: readonly Declaration[]): string =>
    part.map(({ code }) => `export ${code}\n`).join('');
  const from = (suffix: string): string => `from ${JSON.stringify(path + suffix)};\n`;
  const links = rest.map(({ name, parameterCount }) => {
    if (parameterCount === undefined || !first.some(({ uses }) => uses.get(name)))
      return `import { ${name} } ${from(REST)}export { ${name} };\n`;
    // To read a function would load the rest, so one that is passed on leaves a stand-in.
    const parameters = Array.from({ length: parameterCount }, (_, index) => `_${index}`).join(', ');
    const standIn = `function ${name}(${parameters}) { return ${name}$rest.apply(this, arguments); }`;
    return `import { ${name} as ${name}$rest } ${from(REST)}export ${standIn}\n`;
  });
  return {
    first: header + links.join('') + exported(first),
    rest: `${header}import { ${first.map(({ name }) => name).join(', ')} } ${from('')}${exported(rest)}`,
  };
}

export const cutModules: Plugin = {
  name: 'cut-modules',
  resolveId: (specifier) => (specifier.endsWith(REST) ? specifier : undefined),
  load(id) {
    const path = id.endsWith(REST) ? id.slice(0, -REST.length) : id;
    const cut = CUT[moduleName(path)]?.split(' ');
    if (cut === undefined) return undefined;
    return { code: cutInTwo(path, cut)[id === path ? 'first' : 'rest'], moduleType: 'js' };
  },
};
