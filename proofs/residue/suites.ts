// Turns a file under jobs/ into plain JavaScript that imports the built package, so that a child needs no loader.

import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';
import type { Job } from './job.ts';

/** The jobs of one file. Disposing of it removes its temporary folder. */
export interface Suite {
  readonly jobs: readonly Job[];
  /** The script that a child runs. */
  readonly program: string;
  dispose(): void;
}

const HERE: string = fileURLToPath(new URL('.', import.meta.url));
const require: NodeJS.Require = createRequire(import.meta.url);

/** Packages stay where they are, and are named by their full path since the bundle lies elsewhere. */
const packagesInPlace: Plugin = {
  name: 'packages in place',
  setup(bundler): void {
    bundler.onResolve({ filter: /^[@a-z][^:]*$/ }, ({ path }) => ({
      path: pathToFileURL(require.resolve(path)).href,
      external: true,
    }));
  },
};

/** The paths of the files under jobs/, by name. */
export function suiteFiles(): Map<string, string> {
  const files = readdirSync(join(HERE, 'jobs')).filter((file) => file.endsWith('.ts'));
  return new Map(files.sort().map((file) => [basename(file, '.ts'), join(HERE, 'jobs', file)]));
}

/** Bundles and loads the jobs that `file` exports. */
export async function loadSuite(file: string): Promise<Suite> {
  const folder = mkdtempSync(join(tmpdir(), 'hardbytes-residue-'));
  const dispose = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    const bundle = join(folder, 'jobs.mjs');
    const program = join(folder, 'child.mjs');
    const contents = `export { jobs } from ${JSON.stringify(file)}; export { serve } from './child.ts';`;
    await build({
      stdin: { contents, resolveDir: HERE },
      outfile: bundle,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: 'node20',
      plugins: [packagesInPlace],
    });
    writeFileSync(program, "import { jobs, serve } from './jobs.mjs';\nawait serve(jobs);\n");
    return { jobs: require(bundle).jobs, program, dispose };
  } catch (error) {
    dispose();
    throw error;
  }
}
