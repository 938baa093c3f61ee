import { HardbytesError } from '../core/errors.ts';

/**
 * Runs `work` on part of an input, and restates its error for the whole: after `label`, at the position
 * from `place`.
 */
export function rewording<T>(label: string, work: () => T, place?: (position: number) => number): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof HardbytesError)) throw error;
    const { code, message, position } = error;
    const moved = position === undefined || place === undefined ? position : place(position);
    throw new HardbytesError(code, label + message.replace(/ \(at position \d+\)$/, ''), moved);
  }
}
