import { COLD_STACK, checkStack, rethrowOverflow } from '../core/stack.ts';
import { probeKernel } from './generated/probe.ts';
import { BYTE_SHIFT, type Kernel } from './kernel-type.ts';
import { openWindow } from './window.ts';

let refused = false;

/** Compiles `kernel` at first need, synchronously. Throws where WebAssembly SIMD is refused. */
export function loadKernel<Exports>(kernel: Kernel<Exports>): Exports {
  if (kernel.exports === undefined) {
    // Short of stack, a compiler may fail in words that pass for a refusal.
    checkStack(COLD_STACK);
    const binary = Uint8Array.from(kernel.binary, (char) => char.charCodeAt(0) - BYTE_SHIFT);
    try {
      const imports = { env: { memory: openWindow() } };
      kernel.exports = new WebAssembly.Instance(new WebAssembly.Module(binary), imports).exports as Exports;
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
