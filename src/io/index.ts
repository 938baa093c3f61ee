export type { ReadOptions, WriteOptions } from './intake.ts';
export { promptSecret } from './prompt.ts';
export { readEnvSecret, readSecret } from './read.ts';
export { writeSecret } from './write.ts';
