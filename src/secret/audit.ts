import { checkFunction, invalidArgument } from '../core/arguments.ts';
import { warnOnce } from '../core/warn.ts';
import { isGeneratorFunction, isThenable } from './callbacks.ts';

/** One access to the bytes of a secret. It holds none of them. */
export interface Exposure {
  /** The name of the secret's kind, if it has one. */
  readonly kind: string | undefined;
  readonly length: number;
  /** The call that asked, such as `use`, `expose` or `encode`. */
  readonly operation: string;
}

export let auditHook: ((exposure: Exposure) => void) | undefined;

/**
 * Calls `hook` before each access to the bytes of any secret in this thread. If it throws, the access does not
 * happen and the caller gets its error. `undefined` removes the hook.
 */
export function setAuditHook(hook: ((exposure: Exposure) => void) | undefined): void {
  if (hook !== undefined) {
    checkFunction(hook, 'hook');
    if (isGeneratorFunction(hook))
      throw invalidArgument('hook must not be a generator, whose body would never run');
  }
  auditHook = hook;
}

export function callAuditHook(exposure: Exposure): void {
  if (!isThenable(auditHook?.(exposure))) return;
  warnOnce(
    'HARDBYTES_ASYNC_AUDIT_HOOK',
    'the audit hook returned a promise, which is not awaited: only a hook that throws at once can deny an access',
  );
}
