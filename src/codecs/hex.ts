import type { Codec } from '../core/codec.ts';
import { hexKernel } from '../engine/generated/hex.ts';
import { hexWriter } from '../engine/native-hex.ts';
import { blockFormat } from './block/format.ts';
import { type BlockMachines, blockMachines } from './block/machine.ts';
import { blockSpec } from './block/spec.ts';
import { codecFamily } from './family.ts';
import {
  type CaseOptions,
  type LayoutOptions,
  type PrefixOptions,
  type Settings,
  spellings,
} from './options.ts';

export interface HexOptions extends LayoutOptions, CaseOptions, PrefixOptions {}

const machines: BlockMachines = /* @__PURE__ */ blockMachines(hexKernel);

function hexFamily(name: string, initial: Settings): Codec<HexOptions> {
  return codecFamily(['case', 'prefix', 'requirePrefix'], initial, (settings) => {
    const spec = blockSpec(name, spellings(settings, '0123456789abcdef'), machines, settings);
    return blockFormat(spec, settings.writtenCase === 'upper' ? {} : { encode: hexWriter });
  });
}

/** Hexadecimal. Writes lower case and reads either. */
export const hex: Codec<HexOptions> = /* @__PURE__ */ hexFamily('hex', { anyCase: true });

/** Base 16 of RFC 4648: upper case only. */
export const base16: Codec<HexOptions> = /* @__PURE__ */ hexFamily('base16', { writtenCase: 'upper' });
