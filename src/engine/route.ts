import { chosenBackend } from './backend.ts';
import { simdWorks } from './kernel.ts';

/** An engine's own form of an operation, and the sizes at which it measures fastest. */
export interface Native<Form> {
  readonly form: Form;
  readonly from?: number;
  readonly below?: number;
}

/** The interchangeable forms of one operation. Each gives the same result and the same verdict. */
export interface Forms<Form> {
  /** Plain TypeScript: the definition. */
  readonly portable: Form;
  /** Loads a kernel and wraps it. Called once, at first need. */
  readonly simd?: () => Form;
  /** Under `auto`, smaller calls stay portable, since crossing into a kernel costs more than it saves. */
  readonly simdFrom?: number;
  /** Probes the engine, and gives its form only if it is there and right. Called once, and only under `auto`. */
  readonly native?: (() => Native<Form> | undefined) | undefined;
  /** Smaller calls never take the native, and so do not pay for its probe. */
  readonly nativeFrom?: number | undefined;
}

/** Above every size. */
const NO_BOUND: number = Number.POSITIVE_INFINITY;

/** Picks the form of one operation for each call. Making a route runs nothing. */
export class Route<Form> {
  readonly #forms: Forms<Form>;
  readonly #portable: Form;
  readonly #simdFrom: number;
  #simd: Form | undefined;
  #native: Form | undefined;
  #nativeFrom: number;
  #nativeBelow: number = NO_BOUND;
  #probed = false;
  #loaded = false;

  constructor(forms: Forms<Form>) {
    this.#forms = forms;
    this.#portable = forms.portable;
    this.#nativeFrom = forms.nativeFrom ?? 0;
    this.#simdFrom = forms.simdFrom ?? 0;
  }

  /** The form to run on an input of `size`. */
  pick(size: number): Form {
    if (chosenBackend === 'auto') {
      if (size < this.#nativeBelow && size >= this.#nativeFrom) {
        return this.#probed ? (this.#native as Form) : this.#probe(size);
      }
      if (size < this.#simdFrom) return this.#portable;
    } else if (chosenBackend === 'portable') {
      return this.#portable;
    }
    return this.#loaded ? (this.#simd as Form) : this.#load();
  }

  #probe(size: number): Form {
    const native = this.#forms.native?.();
    this.#native = native?.form;
    this.#nativeFrom = Math.max(this.#nativeFrom, native?.from ?? 0);
    this.#nativeBelow = native === undefined ? 0 : (native.below ?? NO_BOUND);
    this.#probed = true;
    return this.pick(size);
  }

  #load(): Form {
    const { simd, portable } = this.#forms;
    this.#simd = simd !== undefined && simdWorks() ? simd() : portable;
    this.#loaded = true;
    return this.#simd;
  }
}
