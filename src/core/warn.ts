// Warnings, for a call whose result is right and whose use is dangerous.

/** Stable, so that a program can pick a warning out with `process.on('warning')` or `--disable-warning`. */
export type WarningCode = `HARDBYTES_${string}`;

interface Host {
  readonly process?: { emitWarning?(message: string, options: { type: string; code: string }): void };
  readonly console?: { warn?(message: string): void };
}

const given = /* @__PURE__ */ new Set<WarningCode>();

/** Gives a process warning, or a console warning where there is none, once for each code. It holds no input. */
export function warnOnce(code: WarningCode, message: string): void {
  if (given.has(code)) return;
  given.add(code);
  const { process, console } = globalThis as Host;
  if (process?.emitWarning) process.emitWarning(message, { type: 'HardbytesWarning', code });
  else console?.warn?.(`[${code}] HardbytesWarning: ${message}`);
}
