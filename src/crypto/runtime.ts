// Which back end runs: the runtime's `node:crypto` where it has one, and the noble libraries everywhere else.

import type * as Crypto from 'node:crypto';
import { fillRandom } from '../bytes/fill.ts';
import { HardbytesError } from '../core/errors.ts';

export type NodeCrypto = typeof Crypto;

interface Host {
  readonly process?: { getBuiltinModule?(name: string): unknown };
}

/** `null` once it is known that there is none. */
let found: NodeCrypto | null | undefined;
let forced = false;

/** `node:crypto`, if there is one. It is not imported, so that a bundle for a browser builds. */
export function nodeCrypto(): NodeCrypto | undefined {
  if (forced) return undefined;
  if (found === undefined) {
    found =
      ((globalThis as Host).process?.getBuiltinModule?.('node:crypto') as NodeCrypto | undefined) ?? null;
  }
  return found ?? undefined;
}

/** `node:crypto`, for an algorithm that nothing else provides. Throws `unsupported`. */
export function requireNodeCrypto(algorithm: string, advice = 'choose another algorithm'): NodeCrypto {
  const crypto = nodeCrypto();
  if (crypto !== undefined) return crypto;
  throw new HardbytesError(
    'unsupported',
    `${algorithm} needs node:crypto, which this runtime lacks: ${advice}`,
  );
}

/** As `fillRandom`. Node's own call is quicker, and spares a short program the loading of WebCrypto. */
export function randomize(view: Uint8Array): void {
  const crypto = nodeCrypto();
  // workerd holds this call to WebCrypto's limit of 64 KiB too.
  if (crypto !== undefined && view.length <= 0x1_0000) crypto.randomFillSync(view);
  else fillRandom(view);
}

/** For tests and proofs: while `on`, every call runs as it does in a runtime without `node:crypto`. */
export function forcePortableCrypto(on: boolean): void {
  forced = on;
}
