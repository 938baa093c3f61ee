// Whether an error holds input. Words that stand in the library's source are its own, even if the input has them too.

import { readdirSync, readFileSync } from 'node:fs';
import { inspect } from 'node:util';

/** This many characters in common do not come about by chance. */
const RUN = 8;
/** Longer inputs are searched at their two ends and about the error. */
const REACH = 512;

let source: string | undefined;

function isOurs(text: string): boolean {
  const root = new URL('../../src/', import.meta.url);
  source ??= readdirSync(root, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts') && !file.includes('generated'))
    .map((file) => readFileSync(new URL(file, root), 'utf8'))
    .join('\n');
  return source.includes(text);
}

/** The ways in which a careless message would spell `input`. */
function spellings(input: unknown, position: number): string[] {
  if (typeof input !== 'string' && !(input instanceof Uint8Array && input.length > 0)) return [];
  const starts = input.length > REACH ? [0, Math.max(0, position - REACH / 2), input.length - REACH] : [0];
  return starts.flatMap((start) => {
    const part = input.slice(start, start + REACH);
    if (typeof part === 'string') return [part];
    const bytes = Buffer.from(part);
    return [bytes.toString('latin1'), bytes.toString('hex'), bytes.toString('base64'), bytes.join()];
  });
}

/** Looks for a run of the input, for a quoted character of it, and for any character beyond ASCII. */
export function holdsInput(
  error: Error & { position?: number | undefined },
  inputs: readonly unknown[],
): boolean {
  const { message, cause, position = 0 } = error;
  if (/[^ -~]/.test(message)) return true;
  const given = inputs.flatMap((input) => spellings(input, position)).join('\0');
  const suspects = [...message.matchAll(/(["'`])(.)\1/g)].filter(([, , one]) => given.includes(one));
  if (suspects.some(([quoted]) => !isOurs(quoted))) return true;

  // A stack is the message and the names of functions.
  const shown = [message, ...Object.values(error), cause === undefined ? '' : inspect(cause)].join('\n');
  for (let at = 0; at + RUN <= shown.length; at++) {
    const run = shown.slice(at, at + RUN);
    // A message may join phrases that stand apart in the source, as in a list of labels.
    if (given.includes(run) && !run.split(/[,:] ?|[ \n]/).every(isOurs)) return true;
  }
  return false;
}
