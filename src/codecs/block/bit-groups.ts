import { bitGroupsKernel } from '../../engine/generated/bit-groups.ts';
import { type BlockMachines, blockMachines } from './machine.ts';

/** The machines for any power-of-two alphabet that has no kernel of its own. */
export const bitGroups: BlockMachines = /* @__PURE__ */ blockMachines(bitGroupsKernel);
