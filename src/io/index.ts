/**
 * Moves secrets between secret memory and files, variables, pipes and terminals. The system copies the bytes straight
 * in and out, so no string or pooled buffer holds them. Every call is synchronous and needs `node:fs`. No error holds
 * a path or a variable's name, since a key is easily passed in their place. docs/reading-keys.md lists the forms that
 * are read.
 *
 * @module
 */

export type { ReadOptions, WriteOptions } from './intake.ts';
export { promptSecret } from './prompt.ts';
export { readEnvSecret, readSecret } from './read.ts';
export { writeSecret } from './write.ts';
