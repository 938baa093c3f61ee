// Compiles each kernels/NAME.ts and embeds it, with the types of its exports, as src/engine/generated/NAME.ts.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { FunctionPrototype, NamedTypeNode, Program } from 'assemblyscript';
import type { Transform } from 'assemblyscript/asc';
import { PAGES } from '../src/engine/window.ts';

const OUTPUT = 'src/engine/generated';
const CACHE = 'node_modules/.cache/hardbytes-kernels';
const FLAGS: string[] = [
  ...['-O3', '--converge', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'],
  // The warning is about v128 parameters of shared functions, none of which a module exports.
  ...['--disableWarning', '112'],
  ...['--importMemory', '--noExportMemory', '--initialMemory', `${PAGES}`],
];

interface Compiled {
  readonly hex: string;
  /** Each exported function, as a method of a TypeScript interface. */
  readonly methods: readonly string[];
}

function sourcesIn(folder: string): string[] {
  return readdirSync(folder).filter((file) => file.endsWith('.ts'));
}

/** The functions that the file at `path` exports, from the compiler's own reading. All they pass are numbers. */
function methodsOf(program: Program, path: string): string[] {
  const exported = program.filesByName.get(path.slice(0, -'.ts'.length))?.exports ?? [];
  return [...exported].map(([name, element]) => {
    const { parameters, returnType } = (element as FunctionPrototype).functionTypeNode;
    const list = parameters.map((parameter) => `${parameter.name.text}: number`).join(', ');
    const isVoid = (returnType as NamedTypeNode).name.identifier.text === 'void';
    return `${name}(${list}): ${isVoid ? 'void' : 'number'};`;
  });
}

async function compile(path: string): Promise<Compiled> {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  let binary: Uint8Array = new Uint8Array(0);
  let methods: string[] = [];
  const readExports: Partial<Transform> = {
    afterInitialize(program: Program): void {
      methods = methodsOf(program, path);
    },
  };
  const { error } = await asc.main([path, '--outFile', 'kernel.wasm', ...FLAGS], {
    stderr: process.stderr,
    transforms: [readExports as Transform],
    writeFile: (_name, contents) => {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error) throw error;
  if (binaryen.readBinary(binary).emitText().includes('(data ')) {
    throw new Error(`${path} has static data, which would overwrite the shared window`);
  }
  return { hex: Buffer.from(binary).toString('hex'), methods };
}

/** `compile`, unless this source was compiled before with the same shared code, flags and compiler. */
async function compileOnce(path: string): Promise<Compiled> {
  const shared = sourcesIn('kernels/shared').map((file) => `kernels/shared/${file}`);
  const inputs = [path, ...shared, 'node_modules/assemblyscript/package.json'];
  const key = [...inputs.map((input) => readFileSync(input, 'utf8')), ...FLAGS].join('\0');
  const cached = `${CACHE}/${createHash('sha256').update(key).digest('hex')}.json`;
  if (!existsSync(cached)) writeFileSync(cached, JSON.stringify(await compile(path)));
  return JSON.parse(readFileSync(cached, 'utf8'));
}

function embed(file: string, { hex, methods }: Compiled): string {
  const camel = basename(file, '.ts').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  const type = `${camel[0].toUpperCase()}${camel.slice(1)}Kernel`;
  return [
    `// Generated from kernels/${file}. Do not edit.`,
    "import type { Kernel } from '../kernel.ts';",
    `export interface ${type} {`,
    ...methods.map((method) => `  ${method}`),
    '}',
    `export const ${camel}Kernel: Kernel<${type}> = { hex: '${hex}' };`,
    '',
  ].join('\n');
}

export async function buildKernels(): Promise<void> {
  for (const folder of [OUTPUT, CACHE]) mkdirSync(folder, { recursive: true });
  for (const file of sourcesIn('kernels')) {
    writeFileSync(`${OUTPUT}/${file}`, embed(file, await compileOnce(`kernels/${file}`)));
  }
}
