export { xor } from './bitwise.ts';
export { compare, equals } from './compare.ts';
export { concat } from './concat.ts';
export { randomBytes } from './random.ts';
export { wipe } from './wipe.ts';
