// The kernel for encoding to single bytes. It stands apart because the web's classes never need it.

import { singleByteEncodeKernel } from '../../engine/generated/single-byte-encode.ts';
import { loadKernel } from '../../engine/kernel.ts';
import { reserveTable } from '../../engine/window.ts';
import type { Runner } from '../convert/scheme.ts';
import { workspace } from '../convert/workspace.ts';
import { invert } from './single-byte.ts';

// The window has no room for 128 KiB a charset, so they take turns in one table. A change costs 512 stores.
let slot = 0;
let tenant: Int32Array | undefined;

/** Loads the kernel for the charset that `decodeTable` describes. */
export function loadEncoder(decodeTable: Int32Array): Runner {
  const { encode, written } = loadKernel(singleByteEncodeKernel);
  slot ||= reserveTable(2 * 0x1_0000);
  const runner: Runner = {
    run(at: number, end: number, out: number): number {
      if (tenant !== decodeTable) {
        const { units } = workspace(runner);
        if (tenant) invert(tenant, units, slot / 2, 0);
        invert(decodeTable, units, slot / 2, -1);
        tenant = decodeTable;
      }
      return encode(at, end, out, slot);
    },
    written,
    table: slot,
  };
  return runner;
}
