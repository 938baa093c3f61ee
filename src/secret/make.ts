// The ways to make a cell. Each leaves nothing behind when it fails.

import { fillRandom } from '../bytes/random.ts';
import { checkInteger, checkOptions, checkString, invalidArgument } from '../core/arguments.ts';
import { type Bytes, isUint8Array } from '../core/bytes.ts';
import { HardbytesError } from '../core/errors.ts';
import { utf8 } from '../text/utf8.ts';
import { Cell, PLAIN, type Rules } from './cell.ts';
import { checkBorrower, lend } from './loan.ts';
import type { Memory } from './memory.ts';
import type { SecretOptions, SecretRandomOptions } from './options.ts';
import { pinnedMemory } from './pinned.ts';
import { findCell, plainBytes, readSource, retire } from './registry.ts';
import { truncate } from './resize.ts';

/** The memory that was chosen; else that of `source`, if it is a secret; else pinned. */
export function chooseMemory(memory: Memory | undefined, source?: unknown): Memory {
  return memory !== undefined ? memory : (findCell(source)?.memory ?? pinnedMemory());
}

export function memoryOption(options: SecretOptions | undefined, source?: unknown): Memory {
  return chooseMemory(checkOptions(options, ['memory']).memory, source);
}

/** Throws `not-allowed` unless the kind of `cell` opted in to `right`. */
export function checkRight(cell: Cell, right: 'cloneable' | 'serializable'): void {
  if (cell.checkLive().rules[right]) return;
  throw new HardbytesError(
    'not-allowed',
    `${cell.rules.name} is not ${right}: pass { ${right}: true } to Secret.kind`,
  );
}

export function wrongLength({ name, length }: Rules): HardbytesError {
  return new HardbytesError('invalid-length', `${name} must hold exactly ${length} bytes`);
}

function checkLength(rules: Rules, length: number): number {
  if (rules.length !== undefined && rules.length !== length) throw wrongLength(rules);
  return length;
}

/** Allocates a cell, runs `fill`, keeps as many bytes as that returns, and holds the result to `rules`. */
export function build(capacity: number, memory: Memory, rules: Rules, fill: (cell: Cell) => unknown): Cell {
  const cell = new Cell(capacity, memory);
  try {
    const count = fill(cell);
    if (typeof count === 'number') truncate(cell, checkInteger(count, 'the count written', 0, capacity));
    checkLength(rules, cell.length);
    if (rules.text && !cell.trust('read', utf8.isValid)) {
      throw new HardbytesError('invalid-character', `${rules.name} must hold text in UTF-8`);
    }
    cell.rules = rules;
    return cell;
  } catch (error) {
    cell.wipe();
    throw error;
  }
}

function copyOf(source: unknown, operation: string, memory: Memory, rules: Rules): Cell {
  return readSource(source, 'bytes', operation, (bytes) =>
    build(checkLength(rules, bytes.length), memory, rules, (cell) =>
      cell.trust('write', (view) => view.set(bytes)),
    ),
  );
}

export function copied(source: unknown, options: SecretOptions | undefined, rules: Rules = PLAIN): Cell {
  const memory = memoryOption(options, source);
  const from = findCell(source);
  if (from !== undefined) checkRight(from, 'cloneable');
  return copyOf(source, 'clone', memory, rules);
}

export function taken(source: unknown, options: SecretOptions | undefined, rules: Rules = PLAIN): Cell {
  const memory = memoryOption(options, source);
  const from = findCell(source);
  from?.checkFree('write');
  const cell = copyOf(source, 'take', memory, rules);
  if (from === undefined) plainBytes(source, 'bytes').fill(0);
  else retire(from);
  return cell;
}

export function ofText(text: string, options: SecretOptions | undefined, rules: Rules = PLAIN): Cell {
  const length = checkLength(rules, utf8.byteLength(checkString(text, 'text')));
  return build(length, memoryOption(options), rules, (cell) =>
    cell.trust('write', (view) => utf8.toBytesInto(text, view)),
  );
}

/** Lends a new cell to outside code. One that returns its bytes, and fills nothing, would leave a key of zeros. */
function lendToFill(cell: Cell, name: string, fill: (view: Bytes) => unknown): unknown {
  return lend(cell, 'write', (view) => {
    const result = fill(view);
    if (isUint8Array(result) && result.buffer !== view.buffer && view.length > 0 && isBlank(view)) {
      throw invalidArgument(`${name} must write into the view that it is given, not return other bytes`);
    }
    return result;
  });
}

function isBlank(view: Uint8Array): boolean {
  return view.reduce((bits, byte) => bits | byte, 0) === 0;
}

export function created(
  length: number,
  fill: (view: Bytes) => unknown,
  options: SecretOptions | undefined,
  rules: Rules = PLAIN,
): Cell {
  checkLength(rules, checkInteger(length, 'length'));
  checkBorrower(fill, 'fill');
  return build(length, memoryOption(options), rules, (cell) => void lendToFill(cell, 'fill', fill));
}

export function randomized(
  length: number,
  options: SecretRandomOptions | undefined,
  rules: Rules = PLAIN,
): Cell {
  checkLength(rules, checkInteger(length, 'length'));
  const { memory, generator } = checkOptions(options, ['memory', 'generator']);
  if (generator !== undefined) checkBorrower(generator, 'generator');
  return build(length, chooseMemory(memory), rules, (cell) => {
    if (generator === undefined) cell.trust('write', fillRandom);
    else lendToFill(cell, 'generator', generator);
  });
}
