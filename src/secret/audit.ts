// The audit hook. Each copy of the library holds one, and every access in the thread is reported to all of them.

import { checkFunction, invalidArgument } from '../core/arguments.ts';
import { topicKey } from '../core/copies.ts';
import { warnOnce } from '../core/warn.ts';
import { isGeneratorFunction, isThenable } from './callbacks.ts';

/** One access to the bytes of a secret. It holds none of them. */
export interface Exposure {
  /** The name of the secret's kind, if it has one. */
  readonly kind: string | undefined;
  /** The length of the secret in bytes. */
  readonly length: number;
  /** The call that asked, such as `use`, `expose` or `encode`. */
  readonly operation: string;
}

/** The topic `hooks/1`, on the global object from the first hook on: each copy's hook, under any key of that copy's. */
export type Hooks = Map<unknown, (exposure: Exposure) => void>;

const HOOKS = /* @__PURE__ */ topicKey('hooks/1');

let hooks: Hooks | undefined;

function published(): Hooks | undefined {
  return (globalThis as unknown as Record<symbol, Hooks | undefined>)[HOOKS];
}

/** The hooks of this realm, if there are any. */
export function auditHooks(): Hooks | undefined {
  hooks ??= published();
  return hooks !== undefined && hooks.size > 0 ? hooks : undefined;
}

/**
 * Calls `hook` before each access to the bytes of any secret in this thread, including those by the library's own
 * calls and by other copies of it, and before `append` and `truncate`. If the hook throws, the access does not happen
 * and the caller gets that error. What it returns is ignored, and `wipe()` is never refused. A new hook replaces the
 * last, and `undefined` removes it.
 *
 * @example
 * ```ts
 * import assert from 'node:assert/strict';
 * import { Secret, setAuditHook } from 'hardbytes';
 *
 * setAuditHook(({ kind, operation }) => {
 *   if (kind === 'Pin' && operation === 'exposeText') throw new Error('a PIN must not become a string');
 * });
 * using pin = Secret.kind('Pin').fromText('1234');
 * assert.throws(() => pin.exposeText(), /must not become a string/);
 * ```
 */
export function setAuditHook(hook: ((exposure: Exposure) => void) | undefined): void {
  if (hook === undefined) {
    hooks?.delete(setAuditHook);
    return;
  }
  checkFunction(hook, 'hook');
  if (isGeneratorFunction(hook))
    throw invalidArgument('hook must not be a generator, whose body would never run');
  hooks ??= published() ?? new Map();
  // A frozen global object refuses. The hook then hears this copy's calls and this copy's secrets.
  Reflect.defineProperty(globalThis, HOOKS, { value: hooks, configurable: true });
  hooks.set(setAuditHook, hook);
}

/** Tells each of `listeners` once, until one throws. */
export function tell(listeners: Hooks, exposure: Exposure): void {
  for (const hook of new Set(listeners.values())) {
    if (!isThenable(hook({ ...exposure }))) continue;
    warnOnce(
      'HARDBYTES_ASYNC_AUDIT_HOOK',
      'the audit hook returned a promise, which is not awaited: only a hook that throws at once can deny an access',
    );
  }
}
