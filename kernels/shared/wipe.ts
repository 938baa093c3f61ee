/** `memory.fill` is a call into the engine, which stores beat up to about this size (V8 11). */
const FILL_FROM: usize = 256;

/** Zeroes `count` bytes, rounded up to 16. */
export function zero(start: usize, count: usize): void {
  if (count >= FILL_FROM) memory.fill(start, 0, (count + 15) & ~15);
  else for (let at: usize = 0; at < count; at += 16) v128.store(start + at, i8x16.splat(0));
}
