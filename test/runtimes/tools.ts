// Finds the engines that this folder's own package supplies, and installs them at first need.

import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** The folder of the package that holds the engines. */
export const TOOLS: string = import.meta.dirname;

/** Runs `npm ci` in `folder`, unless its very lockfile is installed. */
export function installTools(folder: string = TOOLS): void {
  const lockfile = join(folder, 'package-lock.json');
  const stamp = join(folder, 'node_modules', '.installed-lock.json');
  if (existsSync(stamp) && readFileSync(stamp).equals(readFileSync(lockfile))) return;
  // If node_modules is a link, npm would empty the folder that it leads to. This removes only the link.
  rmSync(join(folder, 'node_modules'), { recursive: true, force: true });
  execFileSync('npm', ['ci', '--ignore-scripts', '--include=dev', '--include=optional'], {
    cwd: folder,
    stdio: ['ignore', process.stderr, process.stderr],
    timeout: 600_000,
  });
  copyFileSync(lockfile, stamp);
}

/** Loads a package from here. Callers need none installed to be type-checked. */
export function requireTool<Exports>(name: string): Exports {
  installTools();
  return createRequire(import.meta.url)(name);
}

const { platform, arch } = process;

/** No install script runs, so each binary is taken from its platform's package. */
const BINARIES = {
  node26: `node-${platform}-${arch}/bin/node`,
  bun: `@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}/bin/bun`,
  deno: `@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}/deno`,
  workerd: `@cloudflare/workerd-${platform}-${arch === 'x64' ? '64' : arch}/bin/workerd`,
};

/** The path of an engine. A setting such as `HARDBYTES_NODE26` names another copy. */
export function findBinary(name: keyof typeof BINARIES): string {
  const setting = `HARDBYTES_${name.toUpperCase()}`;
  const given = process.env[setting];
  if (given) return given;
  installTools();
  const path = join(TOOLS, 'node_modules', BINARIES[name]);
  if (existsSync(path)) return path;
  throw new Error(`no ${name} was installed for ${platform} on ${arch}: set ${setting} to the path of one`);
}
