// Finds koffi, the optional native addon. Bundlers must not see it imported: they cannot bundle an addon, and would fail
// the build of a program that works without it.

import { rethrowOverflow } from '../core/stack.ts';
import { unavailable } from './platform.ts';

/** What is used of koffi. It is optional, so its own types may be absent. */
export interface Koffi {
  load(path: string | null): { func(prototype: string): unknown };
  view(address: bigint, length: number): ArrayBuffer;
}

/** The CommonJS build puts its `require` here, so that tools that trace a program's files take koffi along. */
declare const commonJsRequire: ((name: string) => Koffi) | undefined;

/**
 * The files to search from: this one, then the bundle that holds it, then the main script. In a CommonJS bundle
 * `import.meta.url` is empty, and webpack fixes it to a path on the machine that built the program. The working
 * directory is left out, since others may be able to write there.
 */
function origins(): string[] {
  const bundle = typeof __filename === 'string' ? __filename : undefined;
  const { isAbsolute } = process.getBuiltinModule('node:path');
  return [import.meta.url, bundle, process.argv[1]].filter(
    (origin): origin is string => origin !== undefined && (origin.startsWith('file:') || isAbsolute(origin)),
  );
}

function requireKoffi(): Koffi {
  if (typeof commonJsRequire === 'function') return commonJsRequire('koffi');
  const { createRequire } = process.getBuiltinModule('node:module');
  let missing: unknown;
  for (const origin of origins()) {
    try {
      return createRequire(origin)('koffi');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
      missing ??= error;
    }
  }
  throw missing ?? new Error('there is no file to search from');
}

/** Throws `protection-unavailable`, whose `cause` is the loader's error. */
export function loadKoffi(): Koffi {
  try {
    return requireKoffi();
  } catch (cause) {
    rethrowOverflow(cause);
    const error = unavailable(
      'the optional dependency koffi could not be loaded',
      "run npm install koffi where the program is deployed (for a standalone build of Next.js, set serverExternalPackages: ['hardbytes']) and allow native addons",
    );
    error.cause = cause;
    throw error;
  }
}
