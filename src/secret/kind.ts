import { checkFlag, checkInteger, checkOptions, checkString, invalidArgument } from '../core/arguments.ts';
import type { Rules } from './cell.ts';

/** What a kind demands of its secrets, and what it allows. */
export interface KindOptions {
  /** The exact length in bytes. Without it, any length will do. */
  readonly length?: number | undefined;
  /** A secret must be valid UTF-8 when it is made. */
  readonly text?: boolean | undefined;
  /** Allow `clone` and `from`. */
  readonly cloneable?: boolean | undefined;
  /** Allow `encode` and `writeSecret`. */
  readonly serializable?: boolean | undefined;
}

/** Checks the arguments of `Secret.kind`. */
export function rulesOf(name: string, options: KindOptions | undefined): Rules {
  if (checkString(name, 'name') === '') throw invalidArgument('name must not be empty');
  const given = checkOptions(options, ['length', 'text', 'cloneable', 'serializable']);
  return {
    name,
    length: given.length === undefined ? undefined : checkInteger(given.length, 'length'),
    text: checkFlag(given.text, 'text'),
    cloneable: checkFlag(given.cloneable, 'cloneable'),
    serializable: checkFlag(given.serializable, 'serializable'),
  };
}
