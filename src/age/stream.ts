// The web stream around either direction. However it ends, its keys are wiped.

import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';

export interface Steps<Chunk> {
  write(chunk: Chunk): void;
  end(): void;
  wipe(): void;
}

/** `start` runs at once, so that bad options throw from the call. It gets the function that sends a result on. */
export function transformStream<Chunk>(
  start: (send: (bytes: Bytes) => void) => Steps<Chunk>,
): TransformStream<Chunk, Bytes> {
  if (typeof TransformStream !== 'function') {
    throw new HardbytesError('unsupported', 'this engine has no TransformStream: work on the whole message');
  }
  let output: TransformStreamDefaultController<Bytes>;
  const steps = start((bytes) => {
    if (bytes.length > 0) output.enqueue(bytes);
  });

  // Not every engine calls `cancel` yet, nor do all typings know it. There, the collector wipes the keys.
  const transformer: Transformer<Chunk, Bytes> & { cancel(): void } = {
    start(controller: TransformStreamDefaultController<Bytes>): void {
      output = controller;
    },
    transform(chunk: Chunk): void {
      try {
        steps.write(chunk);
      } catch (error) {
        steps.wipe();
        throw error;
      }
    },
    flush(): void {
      try {
        steps.end();
      } finally {
        steps.wipe();
      }
    },
    cancel: () => steps.wipe(),
  };
  return new TransformStream(transformer);
}
