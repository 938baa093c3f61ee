import { COLD_STACK, checkStack, rethrowOverflow } from '../core/stack.ts';
import { probeKernel } from './generated/probe.ts';
import { openWindow } from './window.ts';

/** A WebAssembly module as the build embeds it in `generated/`. */
export interface Kernel<Exports> {
  /** The module's bytes. */
  readonly hex: string;
  /** In place of the bytes on workerd, which runs only a module that was imported as a file. */
  readonly module?: WebAssembly.Module;
  /** Its functions, once it is loaded. */
  exports?: Exports;
}

let refused = false;

/** Compiles `kernel` at first need, synchronously. Throws where WebAssembly SIMD is refused. */
export function loadKernel<Exports>(kernel: Kernel<Exports>): Exports {
  if (kernel.exports === undefined) {
    // Short of stack, a compiler may fail in words that pass for a refusal.
    checkStack(COLD_STACK);
    const binary = new Uint8Array(kernel.hex.length / 2);
    for (let i = 0; i < binary.length; i++)
      binary[i] = Number.parseInt(kernel.hex.slice(2 * i, 2 * i + 2), 16);
    try {
      const imports = { env: { memory: openWindow() } };
      const module = kernel.module ?? new WebAssembly.Module(binary);
      // V8 keeps an instance's own exports in a dictionary, which is slow to read.
      kernel.exports = { ...new WebAssembly.Instance(module, imports).exports } as Exports;
    } catch (error) {
      rethrowOverflow(error);
      refused = true;
      throw error;
    }
  }
  return kernel.exports;
}

/**
 * Runs `load`, which starts by loading a kernel, and gives `undefined` where WebAssembly SIMD is refused.
 * One refusal is final, since a page reports each as a CSP violation.
 */
export function unlessRefused<T>(load: () => T): T | undefined {
  try {
    return refused ? undefined : load();
  } catch (error) {
    if (refused) return undefined;
    throw error;
  }
}

/** Whether kernels run here. */
export function simdWorks(): boolean {
  return unlessRefused(() => loadKernel(probeKernel).probe(1)) === 0xffff;
}
