// The public declarations as one text: what each import path exports, and every declaration that those reach.

import {
  ModuleKind,
  Node,
  Project,
  type Statement,
  SyntaxKind,
  type Symbol as TypeSymbol,
  ts,
} from 'ts-morph';
import { entries } from './build-manifest.ts';

const DECLARATIONS = '== declarations';

/** The declaration file in dist/ behind each import path. */
function entryPoints(): Map<string, string> {
  return new Map(
    entries().map(({ path, module }) => [path.replace('.', 'hardbytes'), `dist/types/${module}.d.ts`]),
  );
}

/** The top-level statements of ours that declare `symbol`. A function has one for each overload. */
function statementsOf(symbol: TypeSymbol | undefined): Statement[] {
  return ((symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations() ?? [])
    .map((node) => (Node.isVariableDeclaration(node) ? node.getVariableStatementOrThrow() : node))
    .filter((node) => Node.isSourceFile(node.getParent()) && !node.getSourceFile().isInNodeModules())
    .filter(Node.isStatement);
}

function printed(statement: Statement): string {
  const comments = statement.getDescendantsOfKind(SyntaxKind.JSDoc).map((comment) => comment.getText());
  const bare = comments.reduce((text, comment) => text.replace(comment, ''), statement.getText());
  return `${bare.replace(/^ +\n|^(export )?(declare )?/gm, '')}\n`;
}

export function apiSurface(): string {
  const project = new Project({ compilerOptions: { module: ModuleKind.NodeNext, noLib: true, types: [] } });
  const files = [...entryPoints()].map(([path, file]) => ({ path, file: project.addSourceFileAtPath(file) }));
  const found = new Map<Statement, string>();

  function collect(symbol: TypeSymbol | undefined): void {
    const statements = statementsOf(symbol);
    if (symbol === undefined || statements.length === 0 || found.has(statements[0])) return;
    const name = (symbol.getAliasedSymbol() ?? symbol).getName();
    found.set(statements[0], `${name} ${statements.map(printed).join('')}`);
    for (const statement of statements) {
      for (const word of statement.getDescendantsOfKind(SyntaxKind.Identifier)) collect(word.getSymbol());
    }
  }

  const lists = files.map(({ path, file }) => {
    const symbols = project.getTypeChecker().getExportsOfModule(file.getSymbolOrThrow());
    symbols.forEach(collect);
    const names = symbols.map((symbol) => symbol.getName()).sort();
    return `== ${path}\n${names.join('\n')}\n`;
  });
  const declarations = [...new Set(found.values())].sort().map((text) => text.slice(text.indexOf(' ') + 1));
  return [...lists, DECLARATIONS, ...declarations].join('\n');
}

/** The members, options and string values in `node`, each after the names that lead to it. */
function promisesIn(node: ts.Node, owner: string): string[] {
  if (ts.isStringLiteral(node)) return [`${owner} '${node.text}'`];
  // A program cannot depend on the name of a parameter.
  const name =
    ts.isParameter(node) || ts.isTypeParameterDeclaration(node)
      ? undefined
      : ts.getNameOfDeclaration(node as ts.Declaration);
  const named = name !== undefined && name !== node && ts.isIdentifier(name);
  const path = named ? `${owner}.${name.text}` : owner;
  const found = named ? [path] : [];
  node.forEachChild((child) => void found.push(...promisesIn(child, path)));
  return found;
}

function promisesOf(surface: string): string[] {
  const [lists, declarations] = surface.split(DECLARATIONS);
  const exported = lists.split('== ').flatMap((list) => {
    const [path, ...names] = list.trim().split('\n');
    return names.map((name) => `${path} exports ${name}`);
  });
  const source = ts.createSourceFile('api.d.ts', declarations, ts.ScriptTarget.Latest, true);
  return [...exported, ...promisesIn(source, 'api')];
}

/** The exports, members, options and string values that the surface `before` has and `after` lacks. */
export function removedFrom(before: string, after: string): string[] {
  const kept = new Set(promisesOf(after));
  return [...new Set(promisesOf(before))].filter((promise) => !kept.has(promise));
}
