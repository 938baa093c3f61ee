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

/** What V8 wants free to compile a function, and a little more. */
const COMPILER_STACK = 0xa800;

/** Bytes of stack for calls that the engine may have to compile first, and for any {@link Cleanup} among them. */
export const COLD_STACK = 0xe000;

const SLOT_SIZE = 8;

/** The arguments that fill each size of stack, by that size in KiB. They are holes, which cost nothing to make. */
const fillers: (readonly undefined[])[] = [];

/** Overwrites `size` bytes of stack, a whole number of KiB, in one piece. */
export function fillStack(size: number): void {
  fillers[size >> 10] ??= new Array(size / SLOT_SIZE);
  Reflect.apply(Function.prototype, undefined, fillers[size >> 10]);
}

/** A deep check takes steps of this size, since a first call would spend half a millisecond on making its fillers. */
const STEP = 0x800;

let unchecked = 0;

function descend(): void {
  unchecked -= STEP;
  fillers[STEP >> 10] ??= new Array(STEP / SLOT_SIZE);
  if (unchecked > -STEP) Reflect.apply(descend, undefined, fillers[STEP >> 10]);
}

/** Overflows now, with the engine's own error, unless `size` bytes of stack, a whole number of KiB, are free. */
export function checkStack(size: number): void {
  unchecked = size;
  if (size <= WARM_STACK) fillStack(size);
  else descend();
}

/** V8 drops compiled code only after several full collections without a call, which take longer than this. */
const WARM_MILLISECONDS = 20;

/** Makes sure of the stack for one kind of cleanup on a hot path, with the cheap check while it is known to be compiled. */
export class Cleanup {
  readonly #warmSize: number;
  #checkedAt = 0;
  #ranAt = Number.NEGATIVE_INFINITY;

  constructor(warmSize: number = WARM_STACK) {
    this.#warmSize = warmSize;
  }

  /** Call it before the work, from at least the depth at which the cleanup will run. */
  checkStack(): void {
    this.#checkedAt = Date.now();
    const warm = Math.abs(this.#checkedAt - this.#ranAt) < WARM_MILLISECONDS;
    checkStack(this.#warmSize + (warm ? 0 : COMPILER_STACK));
  }

  /** Call it at the end of the cleanup. */
  ran(): void {
    this.#ranAt = this.#checkedAt;
  }
}

/** Throws `error` on if it is a stack overflow, which says nothing about the call that it struck. */
export function rethrowOverflow(error: unknown): void {
  // Only the message tells. The first is that of V8, JavaScriptCore and Hermes, and the second that of SpiderMonkey.
  const message = (error as Partial<Error> | null | undefined)?.message;
  if (message?.startsWith?.('Maximum call stack size') || message === 'too much recursion') throw error;
}
