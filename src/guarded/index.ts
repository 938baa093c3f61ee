export {
  type GuardedOptions,
  guardedMemory,
  lockedMemory,
  type MemoryOptions,
  sealedMemory,
} from './memories.ts';
