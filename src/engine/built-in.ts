/** `owner[name]` if it is the engine's own function. A polyfill would pass a probe too, and be far slower than a kernel. */
export function builtIn<Method>(owner: object, name: string): Method | undefined {
  const method = (owner as Record<string, Method | undefined>)[name];
  return `${method}`.includes('[native code]') ? method : undefined;
}
