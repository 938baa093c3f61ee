// Compiles each kernels/NAME.ts and embeds it, with the types of its exports, as src/engine/generated/NAME.ts.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { BYTE_SHIFT } from '../src/engine/kernel-type.ts';
import { PAGES } from '../src/engine/window.ts';

const OUTPUT = 'src/engine/generated';
const DATA_SECTION = 11;
const FLAGS: string[] = [
  ...['-O3', '--converge', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd'],
  // The warning is about v128 parameters of shared functions, none of which a module exports.
  ...['--disableWarning', '112'],
  ...['--importMemory', '--noExportMemory', '--initialMemory', `${PAGES}`],
];

function sourcesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.ts')) : [];
}

async function compile(path: string): Promise<Uint8Array> {
  const { default: asc } = await import('assemblyscript/asc');
  let binary: Uint8Array = new Uint8Array(0);
  const { error } = await asc.main([path, '--outFile', 'kernel.wasm', ...FLAGS], {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error) throw error;
  return binary;
}

/** The ids of a module's sections. Each has an id byte, a LEB128 size and a body. */
function sectionIds(binary: Uint8Array): number[] {
  const ids: number[] = [];
  for (let at = 8; at < binary.length; ) {
    ids.push(binary[at++]);
    let size = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      size |= (binary[at] & 0x7f) << shift;
      more = binary[at++] >= 0x80;
    }
    at += size;
  }
  return ids;
}

function declarations(kernel: string): string[] {
  const shared = [...kernel.matchAll(/^export \{ (\w+) \} from '\.\/(.+)';$/gm)].map(
    ([, name, path]) =>
      readFileSync(`kernels/${path}.ts`, 'utf8').match(`export function ${name}\\([^{]*`)?.[0],
  );
  const source = [kernel, ...shared].join('\n');
  return [...source.matchAll(/^export function (\w+)\(([^)]*)\): (\w+)/gm)].map(([, name, list, result]) => {
    const parameters = [...list.matchAll(/(\w+):/g)].map(([, parameter]) => `${parameter}: number`);
    return `  ${name}(${parameters.join(', ')}): ${result === 'void' ? 'void' : 'number'};`;
  });
}

function literal(binary: Uint8Array): string {
  const text = Buffer.from(binary.map((byte) => byte + BYTE_SHIFT)).toString('latin1');
  return `'${text.replace(/[^ -~]|['\\]/g, (char) => `\\x${Buffer.from(char, 'latin1').toString('hex')}`)}'`;
}

function embed(name: string, source: string, binary: Uint8Array): string {
  const camel = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  const type = `${camel[0].toUpperCase()}${camel.slice(1)}Kernel`;
  return [
    "import type { Kernel } from '../kernel-type.ts';",
    `export interface ${type} {`,
    ...declarations(source),
    '}',
    `export const ${camel}Kernel: Kernel<${type}> = { binary: ${literal(binary)} };`,
    '',
  ].join('\n');
}

/** Builds the kernels whose source, shared code or compiler changed. */
export async function buildKernels(): Promise<void> {
  mkdirSync(OUTPUT, { recursive: true });
  const common = [
    'scripts/build-kernels.ts',
    'src/engine/kernel-type.ts',
    'src/engine/window.ts',
    'node_modules/assemblyscript/package.json',
    ...sourcesIn('kernels/shared').map((file) => `kernels/shared/${file}`),
  ].map((path) => readFileSync(path, 'utf8'));

  for (const file of sourcesIn('kernels')) {
    const source = readFileSync(`kernels/${file}`, 'utf8');
    const digest = createHash('sha256')
      .update([source, ...common].join('\0'))
      .digest('hex');
    const header = `// Generated from kernels/${file} (${digest.slice(0, 16)}). Do not edit.\n`;
    const target = `${OUTPUT}/${file}`;
    if (existsSync(target) && readFileSync(target, 'utf8').startsWith(header)) continue;

    const binary = await compile(`kernels/${file}`);
    if (sectionIds(binary).includes(DATA_SECTION)) {
      throw new Error(`kernels/${file} has static data, which would overwrite the shared window`);
    }
    writeFileSync(target, header + embed(file.slice(0, -'.ts'.length), source, binary));
  }
}
