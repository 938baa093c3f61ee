// No syntax here needs compiling, since children are given these functions as text.

/** The mappings listed in the text of a `/proc/<pid>/smaps`. */
export function parseSmaps(text) {
  return text.split(/^(?=[0-9a-f]+-[0-9a-f]+ )/m).map((entry) => {
    const [, start, end, access] = /^(\w+)-(\w+) (...)/.exec(entry);
    const flags = /^VmFlags: (.*)$/m.exec(entry)[1].trim().split(' ');
    return { start: Number.parseInt(start, 16), end: Number.parseInt(end, 16), access, flags };
  });
}

/** Code that gives a child `maps()`, `ours()` (the mappings that are wiped on fork), `lockedKiB()` and `addressOf(view)`. */
export const INSPECT = `
  import { readFileSync } from 'node:fs';
  import koffi from 'koffi';
  const maps = () => (${parseSmaps})(readFileSync('/proc/self/smaps', 'latin1'));
  const ours = () => maps().filter(({ flags }) => flags.includes('wf') && flags.includes('dd') && !flags.includes('dp'));
  const lockedKiB = () => Number(/VmLck:\\s*(\\d+)/.exec(readFileSync('/proc/self/status', 'latin1'))[1]);
  const addressOf = (view) => Number(koffi.address(view));
  const mapAt = (address) => maps().find(({ start, end }) => start <= address && address < end);
  const libc = koffi.load(null);`;
