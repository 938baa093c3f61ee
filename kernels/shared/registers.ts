/**
 * Overwrites the vector registers, which V8 copies to freed memory whenever it abandons optimized code, and the
 * stack slots that its baseline compiler spills them to. All 16 loads come before any is used, so each needs a
 * place of its own. The first 32 bytes of the window must be zero.
 */
export function clearRegisters(): void {
  // biome-ignore format: one line for each four registers
  v128.store(0,
    v128.andnot(v128.load(0), v128.andnot(v128.load(1), v128.andnot(v128.load(2), v128.andnot(v128.load(3),
    v128.andnot(v128.load(4), v128.andnot(v128.load(5), v128.andnot(v128.load(6), v128.andnot(v128.load(7),
    v128.andnot(v128.load(8), v128.andnot(v128.load(9), v128.andnot(v128.load(10), v128.andnot(v128.load(11),
    v128.andnot(v128.load(12), v128.andnot(v128.load(13), v128.andnot(v128.load(14), v128.load(15)
  ))))))))))))))));
}
