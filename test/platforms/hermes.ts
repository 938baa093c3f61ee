// Bundles a script as React Native does, with Metro and its Babel preset, and runs it on Hermes.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const HERE: string = import.meta.dirname;
const MODULES = join(HERE, 'node_modules');
const BINARY = join(
  MODULES,
  'hermes-engine-cli',
  process.platform === 'darwin' ? 'osx-bin' : 'linux64-bin',
  'hermes',
);

/** Hermes has `print`, and no console. */
const CONSOLE = 'globalThis.console = { log: print, warn() {} };';

function run(file: string, args: string[], cwd: string): string {
  return execFileSync(file, args, {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 600_000,
    maxBuffer: 1 << 28,
  });
}

/** Installs Hermes and Metro, unless they are here. */
export function installHermes(): void {
  if (!existsSync(BINARY)) run('npm', ['ci', '--ignore-scripts', '--include=dev'], HERE);
}

/** What `entry` prints. It is a file in `project`, in whose node_modules Metro finds the packages that it imports. */
export function onHermes(project: string, entry: string, preludes: readonly string[] = ['']): string[] {
  installHermes();
  const work = mkdtempSync(join(tmpdir(), 'hardbytes-metro-'));
  // The settings of React Native's own template that bear on a bundle.
  const config = {
    projectRoot: realpathSync(project),
    watchFolders: [realpathSync(project), realpathSync(MODULES)],
    maxWorkers: 1,
    resolver: {
      nodeModulesPaths: [realpathSync(MODULES)],
      resolverMainFields: ['react-native', 'browser', 'main'],
      unstable_conditionNames: ['react-native'],
      useWatchman: false,
    },
    transformer: {
      babelTransformerPath: join(MODULES, '@react-native/metro-babel-transformer/src/index.js'),
    },
  };
  try {
    const [settings, bundle, prelude] = ['metro.config.cjs', 'bundle.js', 'prelude.js'].map((name) =>
      join(work, name),
    );
    writeFileSync(settings, `module.exports = ${JSON.stringify(config)};`);
    const flags = ['--config', settings, '--platform', 'android', '--minify', 'false', '--out', bundle];
    run(process.execPath, [join(MODULES, 'metro/src/cli.js'), 'build', entry, ...flags], project);
    return preludes.map((code) => {
      writeFileSync(prelude, `${CONSOLE}${code}\n${readFileSync(bundle, 'utf8')}`);
      return run(BINARY, ['-w', '-O', prelude], project);
    });
  } finally {
    rmSync(work, { recursive: true });
  }
}
