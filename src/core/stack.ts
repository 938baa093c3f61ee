// How cleanup survives a stack overflow.
//
// Any call of a JavaScript or WebAssembly function can overflow the stack, and a `finally` is no exception. V8 also
// wants 40 KiB free to compile a function, which it does at the first call and again after long disuse. Assignments
// (but not to an array's `length`), counted loops, and the engine's own `fill` and `set` work in any frame that has
// made a call before. So:
//
// 1. A `finally` or `catch` first wipes and restores state with those alone, in its own frame.
// 2. Where a call wipes faster, it stands in a `try` whose `catch` wipes with `fill`.
// 3. Cleanup that has to call, such as detaching or `mprotect`, is made sure of by `checkStack` before the work begins.
// 4. A `catch` that draws a conclusion ("unsupported", "invalid key") first calls `rethrowOverflow`.

/** Bytes of stack for a few calls of functions that are compiled already, and for one into the runtime. */
export const WARM_STACK = 0x1000;

/** Bytes of stack for calls that the engine may have to compile first. */
export const COLD_STACK = 0xe000;

const SLOT_SIZE = 8;

const fillers: Record<number, readonly number[]> = {};

/** Overflows now, with the engine's own error, unless `size` bytes of stack are free. It does so by passing arguments. */
export function checkStack(size: typeof WARM_STACK | typeof COLD_STACK): void {
  fillers[size] ??= Array.from({ length: size / SLOT_SIZE }, () => 0);
  Reflect.apply(Function.prototype, undefined, fillers[size]);
}

/** Throws `error` on if it is a stack overflow, which says nothing about the call that it struck. */
export function rethrowOverflow(error: unknown): void {
  // Only the message tells. The first is that of V8, JavaScriptCore and Hermes, and the second that of SpiderMonkey.
  const message = (error as Partial<Error> | null | undefined)?.message;
  if (message?.startsWith?.('Maximum call stack size') || message === 'too much recursion') throw error;
}
