import { bitGroupsKernel } from '../../engine/generated/bit-groups.ts';
import type { Route } from '../../engine/route.ts';
import { type BlockMachine, blockMachines } from './machine.ts';

/** The machines for any power-of-two alphabet that has no kernel of its own. */
export const bitGroups: Route<BlockMachine> = /* @__PURE__ */ blockMachines(bitGroupsKernel);
