// Picks, for each call, among the interchangeable forms of an operation.
//
// Most programs convert one key, once, and a kernel takes about as long to compile as portable code takes for a few
// hundred keys. So under `auto` a route counts the work that it has been given, and prepares a faster form only when that
// work would have paid for it. The count depends on lengths alone.

import { chosenBackend } from './backend.ts';
import { unlessRefused } from './kernel.ts';

/** Work is counted in bytes, and a call counts as at least this many. */
const CALL_WORK = 64;

/** The work after which a route probes the engine for a native. */
const PROBE_WORK = 0x200;

/** The work after which a route compiles its kernel: about 2 ms of portable code that has not been optimized yet. */
const COMPILE_WORK = 0x4000;

/** A kernel saves little over a native, so work that a native does counts for this much less. */
const NATIVE_DISCOUNT = 64;

/** An engine's own form of an operation, and the sizes at which it measures fastest. */
export interface Native<Form> {
  readonly form: Form;
  readonly from?: number;
  readonly below?: number | undefined;
  /** While the route's kernel does not run, the native also takes every size from this one on. */
  readonly withoutKernelFrom?: number;
}

/** The forms of one operation. Each gives the same result and the same verdict. */
export interface Forms<Form> {
  /** Plain TypeScript that needs no preparation: the definition. */
  readonly portable: Form;
  /** Loads a kernel, before it touches the window, and wraps it. Called at most once. */
  readonly simd?: () => Form;
  /** Under `auto`, smaller calls stay portable, since crossing into a kernel costs more than it saves. */
  readonly simdFrom?: number;
  /** Prepares faster TypeScript, which stands in for a kernel that is refused or switched off. Called at most once. */
  readonly fallback?: () => Form;
  /** Probes the engine, and gives its form only if it is there and right. Called at most once, and only under `auto`. */
  readonly native?: (() => Native<Form> | undefined) | undefined;
}

/** Making a route runs nothing. Its fields are not `#private`, which React Native's compiler turns into calls. */
export class Route<Form extends NonNullable<unknown>> {
  private readonly forms: Forms<Form>;
  private work = 0;
  private native: Native<Form> | undefined;
  private kernel: Form | undefined;
  private fallback: Form | undefined;
  private probed = false;

  /** The sizes that go to the native. */
  private from = 0;
  private below = 0;

  /** Once the route is warm, the form for other sizes from `simdFrom` on. */
  private warm: Form | undefined;
  private readonly simdFrom: number;

  constructor(forms: Forms<Form>) {
    this.forms = forms;
    this.simdFrom = forms.simdFrom ?? 0;
  }

  /** The form to run on an input of `size`. Where time grows faster than length, `size` must grow with the time. */
  pick(size: number): Form {
    if (chosenBackend !== 'auto')
      return (chosenBackend === 'simd' ? this.loadKernel() : undefined) ?? this.loadFallback();
    if (size < this.below && size >= this.from) return (this.native as Native<Form>).form;
    if (this.probed && size < this.simdFrom) return this.forms.portable;
    return this.warm ?? this.warmUp(size);
  }

  private warmUp(size: number): Form {
    const { forms } = this;
    const work = Math.max(size, CALL_WORK);
    if (!this.probed) {
      if (this.work + work < PROBE_WORK) {
        this.work += work;
        return forms.portable;
      }
      this.native = forms.native?.();
      if (this.native) this.giveToNative(this.native.from, this.native.below);
      if (!forms.simd) this.warm = forms.portable;
      this.probed = true;
      return this.pick(size);
    }
    const { native } = this;
    const nativeFrom = native?.withoutKernelFrom ?? Number.POSITIVE_INFINITY;
    const isNative = native !== undefined && size >= nativeFrom;
    this.work += isNative ? work / NATIVE_DISCOUNT : work;
    if (this.work < COMPILE_WORK) return isNative ? native.form : forms.portable;
    const kernel = this.loadKernel();
    if (kernel === undefined && native?.withoutKernelFrom !== undefined) this.giveToNative(nativeFrom);
    this.warm = kernel ?? this.loadFallback();
    return this.pick(size);
  }

  private giveToNative(from = 0, below = Number.POSITIVE_INFINITY): void {
    this.from = from;
    this.below = below;
  }

  private loadKernel(): Form | undefined {
    this.kernel ??= this.forms.simd && unlessRefused(this.forms.simd);
    return this.kernel;
  }

  private loadFallback(): Form {
    this.fallback ??= this.forms.fallback?.() ?? this.forms.portable;
    return this.fallback;
  }
}
