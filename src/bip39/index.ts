export { bip39 } from './codec.ts';
export { type Bip39SeedOptions, bip39Seed } from './seed.ts';
