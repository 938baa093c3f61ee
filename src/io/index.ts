export { readEnvSecret } from './environment.ts';
export type { ReadOptions, WriteOptions } from './options.ts';
export { promptSecret } from './prompt.ts';
export { readSecret } from './read.ts';
export { writeSecret } from './write.ts';
