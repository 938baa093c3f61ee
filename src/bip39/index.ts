/**
 * The English seed phrases of BIP 39, read and written without making a string. It runs on every runtime.
 * docs/backups.md lists the layouts that are read.
 *
 * @module
 */

export { bip39 } from './codec.ts';
export { type Bip39SeedOptions, bip39Seed } from './seed.ts';
