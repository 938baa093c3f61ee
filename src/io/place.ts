import { fileURLToPath } from 'node:url';
import { checkInteger, invalidArgument } from '../core/arguments.ts';
import { rethrowOverflow } from '../core/stack.ts';

const MAX_DESCRIPTOR = 0x7fff_ffff;

function pathOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  try {
    return fileURLToPath(value as URL);
  } catch (error) {
    rethrowOverflow(error);
    return undefined;
  }
}

/** Returns a path or a descriptor. Bytes are refused, though Node takes them: here they are likely the key. */
export function checkPlace(value: unknown): string | number {
  if (typeof value === 'number') return checkInteger(value, 'a descriptor', 0, MAX_DESCRIPTOR);
  const path = pathOf(value);
  if (path === undefined)
    throw invalidArgument('the first argument must be a path, a file: URL or a descriptor');
  if (path === '' || path.includes('\0'))
    throw invalidArgument('the path must not be empty or hold a NUL character');
  return path;
}
