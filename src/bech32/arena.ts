// The scoped scratch of `core`, under the names that parsers and correctors know it by.

export {
  scratchBytes as arenaBytes,
  scratchWords as arenaWords,
  withScratchScope as withArena,
} from '../core/scratch.ts';
