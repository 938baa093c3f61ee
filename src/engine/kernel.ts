import { probeKernel } from './generated/probe.ts';
import type { Kernel } from './kernel-type.ts';
import { openWindow } from './window.ts';

function fromHex(text: string): BufferSource {
  const digit = (index: number): number => (text.charCodeAt(index) & 15) + 9 * (text.charCodeAt(index) >> 6);
  const bytes = new Uint8Array(text.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = (digit(2 * i) << 4) | digit(2 * i + 1);
  return bytes;
}

/** Compiles `kernel` at first need, synchronously. Throws where WebAssembly SIMD is refused. */
export function loadKernel<Exports>(kernel: Kernel<Exports>): Exports {
  kernel.exports ??= new WebAssembly.Instance(new WebAssembly.Module(fromHex(kernel.binary)), {
    env: { memory: openWindow() },
  }).exports as Exports;
  return kernel.exports;
}

let works: boolean | undefined;

/** Whether kernels run here. It asks once, since a page reports each refusal as a CSP violation. */
export function simdWorks(): boolean {
  if (works === undefined) {
    try {
      works = loadKernel(probeKernel).probe(1) === 0xffff;
    } catch {
      works = false;
    }
  }
  return works;
}
