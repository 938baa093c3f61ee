// Type-checks src/, and writes the declarations that an import path reaches to dist/types/. They are there once, as
// CommonJS, which both kinds of module may import. So `import` and `require` also see one type of `Secret`.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { entries } from './build-manifest.ts';
import { writeOutput } from './build-output.ts';

/** Copies the declarations of `module` from `folder`, with all that they import, except what is in `copied`. */
function copyDeclarations(folder: string, module: string, copied: Set<string>): void {
  if (copied.has(module)) return;
  copied.add(module);
  const declarations = readFileSync(join(folder, `${module}.d.ts`), 'utf8').replace(
    /(?<=(?:from |import[ (])['"])(\.[^'"]*)\.ts(?=['"])/g,
    (_, path: string) => {
      copyDeclarations(folder, posix.join(posix.dirname(module), path), copied);
      return `${path}.js`;
    },
  );
  writeOutput(`dist/types/${module}.d.ts`, declarations);
}

export async function buildTypes(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-types-'));
  try {
    const flags = ['--noEmit', 'false', '--emitDeclarationOnly', '--outDir', folder];
    const tsc = spawn(process.execPath, ['node_modules/typescript/bin/tsc', ...flags], { stdio: 'inherit' });
    const [status] = await once(tsc, 'exit');
    if (status !== 0) throw new Error('src/ has type errors');
    const copied = new Set<string>();
    for (const { module } of entries()) {
      copyDeclarations(folder, module, copied);
      writeOutput(`dist/types/${module}.d.mts`, `export * from './${posix.basename(module)}.js';\n`);
    }
    writeOutput('dist/types/package.json', '{ "type": "commonjs" }\n');
  } finally {
    rmSync(folder, { recursive: true });
  }
}
