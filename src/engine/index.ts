/**
 * Chooses what does the work. Each hot operation has a portable form in TypeScript and a WebAssembly SIMD kernel, and
 * some also use a function of the JavaScript engine, where that is faster and a probe has shown it right. All give the
 * same results and the same errors, so few programs need this module. It runs everywhere, and the root import has it
 * too.
 *
 * @module
 */

export { activeBackend, type Backend, setBackend } from './backend.ts';
