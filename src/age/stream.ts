// The web stream around either direction. However it ends, its keys are wiped.

import { allocatePinned } from '../core/allocate.ts';
import type { Bytes } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';

export interface Steps<Chunk> {
  write(chunk: Chunk): void;
  end(): void;
  wipe(): void;
}

/** Each chunk that is passed on costs promises and mostly a system call, so the results of one step are joined up to this. */
const BATCH_SIZE = 0x8_0000;

/**
 * `start` runs at once, so that bad options throw from the call. It gets the function that sends a result on, which
 * copies it.
 */
export function transformStream<Chunk>(
  start: (send: (bytes: Uint8Array) => void) => Steps<Chunk>,
): TransformStream<Chunk, Bytes> {
  if (typeof TransformStream !== 'function') {
    throw new HardbytesError('unsupported', 'this engine has no TransformStream: work on the whole message');
  }
  let output: TransformStreamDefaultController<Bytes>;
  let batch = allocatePinned(0);
  let held = 0;

  function passOn(): void {
    if (held > 0) output.enqueue(batch.slice(0, held));
    held = 0;
  }

  function send(bytes: Uint8Array): void {
    if (held + bytes.length > BATCH_SIZE) passOn();
    if (held + bytes.length > batch.length) {
      const larger = allocatePinned(2 * held + bytes.length);
      larger.set(batch);
      batch.fill(0);
      batch = larger;
    }
    batch.set(bytes, held);
    held += bytes.length;
  }

  const steps = start(send);

  function wipe(): void {
    batch.fill(0);
    steps.wipe();
  }

  // Not every engine calls `cancel` yet, nor do all typings know it. There, the collector wipes the keys.
  const transformer: Transformer<Chunk, Bytes> & { cancel(): void } = {
    start(controller: TransformStreamDefaultController<Bytes>): void {
      output = controller;
    },
    transform(chunk: Chunk): void {
      try {
        steps.write(chunk);
        passOn();
      } catch (error) {
        wipe();
        throw error;
      }
    },
    flush(): void {
      try {
        steps.end();
        passOn();
      } finally {
        wipe();
      }
    },
    cancel: wipe,
  };
  return new TransformStream(transformer);
}
