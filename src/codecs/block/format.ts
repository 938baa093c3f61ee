import { checkRoom } from '../../core/arguments.ts';
import type { Bytes } from '../../core/bytes.ts';
import { type Native, Route } from '../../engine/route.ts';
import type { Format } from '../define.ts';
import { decodeChunks, decodeFromString, encodeChunks, encodeToString } from './chunks.ts';
import { portableMachine } from './machine.ts';
import { type BlockSpec, countData, decodedLength, encodedLength, firstFault } from './spec.ts';
import { decodeByTable, encodeByTable } from './tables.ts';

type EncodeString = (bytes: Uint8Array) => string;

/** Reads text whose length and padding are right, and that has `count` other characters. */
type DecodeString = (text: string, count: number) => Bytes | undefined;

/** Probes for the engine's own ways to write and read a format. */
interface Natives {
  readonly encode?: () => Native<EncodeString> | undefined;
  readonly decode?: () => Native<DecodeString> | undefined;
  readonly decodeFrom?: number;
}

/** The format that `spec` describes. */
export function blockFormat(spec: BlockSpec, natives: Natives = {}): Format {
  const { machines } = spec;
  const encoders = new Route<EncodeString | undefined>({ portable: undefined, native: natives.encode });
  const decoders = new Route<DecodeString | undefined>({
    portable: undefined,
    native: natives.decode,
    nativeFrom: natives.decodeFrom,
  });

  return {
    block: { bytes: decodedLength(spec, spec.blockChars), chars: spec.blockChars },
    maxEncodedLength: (byteCount) => encodedLength(spec, byteCount),
    maxDecodedLength: (charCount) => decodedLength(spec, charCount),

    encodeInto(bytes: Uint8Array, out: Uint8Array): number {
      const length = encodedLength(spec, bytes.length);
      checkRoom(out, length);
      encodeChunks(spec, machines.pick(length) ?? portableMachine(), bytes, length, out);
      return length;
    },

    decodeInto(text: Uint8Array, out: Uint8Array): number {
      const count = countData(spec, text);
      if (count >= 0) {
        const length = decodedLength(spec, count);
        checkRoom(out, length);
        if (decodeChunks(spec, machines.pick(count) ?? portableMachine(), text, count, out)) return length;
      }
      throw firstFault(spec, text);
    },

    encodeString(bytes: Uint8Array, length: number): string {
      const native = encoders.pick(bytes.length);
      if (native !== undefined) return native(bytes);
      const machine = machines.pick(length);
      return machine ? encodeToString(spec, machine, bytes, length) : encodeByTable(spec, bytes, length);
    },

    decodeString(text: string): Bytes | undefined {
      const count = countData(spec, text);
      if (count < 0) return undefined;
      const native = decoders.pick(count);
      if (native !== undefined) return native(text, count);
      const machine = machines.pick(count);
      return machine ? decodeFromString(spec, machine, text, count) : decodeByTable(spec, text, count);
    },
  };
}
