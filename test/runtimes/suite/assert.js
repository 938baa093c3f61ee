// Assertions for engines that have no `node:assert`.

const show = (value) => String(value).slice(0, 80);

/** Compares primitives, or lists of them. */
export function same(actual, expected) {
  const isList = typeof expected === 'object' && expected !== null;
  let equal = isList ? actual.length === expected.length : actual === expected;
  for (let i = 0; isList && equal && i < expected.length; i++) equal = actual[i] === expected[i];
  if (!equal) throw new Error(`expected ${show(expected)}, got ${show(actual)}`);
}

/** As `same`, for a result that must be a plain array which owns exactly its bytes. */
export function sameBytes(actual, expected) {
  same(actual, expected);
  same(Object.getPrototypeOf(actual) === Uint8Array.prototype, true);
  same(actual.buffer.byteLength, expected.length);
}

/** `code` is that of a `HardbytesError`, or the name of a standard error. */
export function throws(fn, code, position) {
  try {
    fn();
  } catch (error) {
    if ((error.name === 'HardbytesError' ? error.code : error.name) !== code) throw error;
    if (position !== undefined) same(error.position, position);
    return;
  }
  throw new Error(`expected ${code}, but nothing was thrown`);
}

/** One check for each entry of `table`, named by its key. */
export const forEach = (table, suffix, check) =>
  Object.fromEntries(
    Object.entries(table).map(([name, answer]) => [
      `${name}${suffix}`,
      (module, load) => check(module, name, answer, load),
    ]),
  );

/** Writes `chunks` through a transform stream, and gives what comes out. */
export async function through(stream, chunks) {
  const writer = stream.writable.getWriter();
  const written = Promise.all([...chunks.map((chunk) => writer.write(chunk)), writer.close()]);
  const [reader, output] = [stream.readable.getReader(), []];
  for (let next = await reader.read(); !next.done; next = await reader.read()) output.push(next.value);
  await written;
  return output;
}
