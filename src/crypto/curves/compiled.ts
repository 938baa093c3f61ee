// The only way to the WebAssembly of the curves. The package puts `compiled-absent.ts` in its place for the web.

export { loadLibsecp256k1 } from './libsecp256k1.ts';
export { loadLibsodium } from './libsodium.ts';
