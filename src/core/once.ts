/** A function that makes its result at the first call and keeps it, so that nothing is built at import. */
export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
