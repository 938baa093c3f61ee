import { chosenBackend } from './backend.ts';
import { unlessRefused } from './kernel.ts';

/** An engine's own form of an operation, and the sizes at which it measures fastest. */
export interface Native<Form> {
  readonly form: Form;
  readonly from?: number;
  readonly below?: number | undefined;
}

/** The interchangeable forms of one operation. Each gives the same result and the same verdict. */
export interface Forms<Form> {
  /** Plain TypeScript: the definition. */
  readonly portable: Form;
  /** Loads a kernel, before it touches the window, and wraps it. Called once, at first need. */
  readonly simd?: () => Form;
  /** Under `auto`, smaller calls stay portable, since crossing into a kernel costs more than it saves. */
  readonly simdFrom?: number;
  /** Probes the engine, and gives its form only if it is there and right. Called once, and only under `auto`. */
  readonly native?: (() => Native<Form> | undefined) | undefined;
}

/** Picks the form of one operation for each call. Making a route runs nothing. */
export class Route<Form> {
  readonly #forms: Forms<Form>;
  readonly #portable: Form;
  readonly #simdFrom: number;
  #simd: Form | undefined;
  #native: Form | undefined;
  #nativeFrom = 0;
  #nativeBelow = 0;
  #probed = false;
  #loaded = false;

  constructor(forms: Forms<Form>) {
    this.#forms = forms;
    this.#portable = forms.portable;
    this.#simdFrom = forms.simdFrom ?? 0;
  }

  /** The form to run on an input of `size`. */
  pick(size: number): Form {
    if (chosenBackend === 'auto') {
      if (!this.#probed) this.#probe();
      if (size < this.#nativeBelow && size >= this.#nativeFrom) return this.#native as Form;
      if (size < this.#simdFrom) return this.#portable;
    } else if (chosenBackend === 'portable') {
      return this.#portable;
    }
    return this.#loaded ? (this.#simd as Form) : this.#load();
  }

  #probe(): void {
    const native = this.#forms.native?.();
    this.#probed = true;
    if (native === undefined) return;
    this.#native = native.form;
    this.#nativeFrom = native.from ?? 0;
    this.#nativeBelow = native.below ?? Number.MAX_SAFE_INTEGER;
  }

  #load(): Form {
    this.#simd = unlessRefused(() => this.#forms.simd?.()) ?? this.#portable;
    this.#loaded = true;
    return this.#simd;
  }
}
