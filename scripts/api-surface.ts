// The public declarations as one text: what each import path exports, and every type that those reach.
// It reads the compiler's own output in dist/, where each top-level statement starts a line.

import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A declaration, by its file and its name there. */
interface Place {
  readonly file: string;
  readonly name: string;
}

interface Module {
  readonly declared: Map<string, string>;
  /** Names that are imported or re-exported. */
  readonly linked: Map<string, Place>;
  readonly exported: string[];
}

const DECLARATION = /^(export )?(?:declare )?(?:abstract )?(?:const|let|function|class|interface|type) (\w+)/;
const LINK = /^(import|export) (?:type )?(?:\*|\{([^}]*)\})(?: from '(\.[^']+)\.[jt]s')?/;

const modules: Map<string, Module> = new Map();

function readLink(module: Module, file: string, [, kind, list, from]: RegExpMatchArray): void {
  const source = from === undefined ? file : join(dirname(file), `${from}.d.ts`);
  const items = list?.split(',').map((item) => item.replace('type ', '').trim()) ?? moduleAt(source).exported;
  for (const item of items.filter(Boolean)) {
    const [name, alias = name] = item.split(' as ');
    if (source !== file || alias !== name) module.linked.set(alias, { file: source, name });
    if (kind === 'export') module.exported.push(alias);
  }
}

function moduleAt(file: string): Module {
  const known = modules.get(file);
  if (known !== undefined) return known;
  const module: Module = { declared: new Map(), linked: new Map(), exported: [] };
  modules.set(file, module);
  const source = readFileSync(file, 'utf8').replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, '');
  for (const statement of source.trimEnd().split(/\n(?=[a-z])/)) {
    const link = statement.match(LINK);
    const [, isExported, name] = statement.match(DECLARATION) ?? [];
    if (link) readLink(module, file, link);
    if (name === undefined) continue;
    if (isExported) module.exported.push(name);
    module.declared.set(
      name,
      `${module.declared.get(name) ?? ''}${statement.replace(/^(export )?(declare )?/, '')}\n`,
    );
  }
  return module;
}

/** Adds the declaration of `name`, and of all that it mentions, to `found`. */
function collect({ file, name }: Place, found: Set<string>): void {
  const { declared, linked } = moduleAt(file);
  const text = declared.get(name);
  const link = linked.get(name);
  if (link !== undefined) collect(link, found);
  if (text === undefined || found.has(text)) return;
  found.add(text);
  // A word before a colon or a bracket names a member or a parameter, unless it stands in a conditional type.
  for (const [word] of text.matchAll(/(?<![\w'.])\w+\b(?!\??[:('])/g)) collect({ file, name: word }, found);
}

/** The names that each import path exports, types included. */
export function exportsByPath(): Map<string, { file: string; names: string[] }> {
  const { exports }: { exports: Record<string, string | { default: string }> } = JSON.parse(
    readFileSync('package.json', 'utf8'),
  );
  const entries = Object.entries(exports).filter(([path]) => !path.endsWith('.json'));
  return new Map(
    entries.map(([path, target]) => {
      const file = join((typeof target === 'string' ? target : target.default).replace(/\.js$/, '.d.ts'));
      return [path.replace('.', 'hardbytes'), { file, names: [...new Set(moduleAt(file).exported)].sort() }];
    }),
  );
}

export function apiSurface(): string {
  const found = new Set<string>();
  const lists = [...exportsByPath()].map(([path, { file, names }]) => {
    for (const name of names) collect({ file, name }, found);
    return `== ${path}\n${names.join('\n')}\n`;
  });
  const key = (text: string): string => `${text.match(DECLARATION)?.[2]} ${text}`;
  const declarations = [...found].sort((a, b) => (key(a) < key(b) ? -1 : 1));
  return [...lists, '== declarations', ...declarations].join('\n');
}
