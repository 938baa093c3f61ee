/** The end of the scratch area, which no caller uses. Loads from bytes that were just wiped would wait for those stores. */
const ZEROS: usize = 0x3_ffe0;

/**
 * Overwrites the vector registers, which V8 copies to freed memory whenever it abandons optimized code, and the
 * stack slots that its baseline compiler spills them to. All 16 loads come before any is used, so each needs a
 * place of its own.
 */
export function clearRegisters(): void {
  // biome-ignore format: one line for each four registers
  v128.store(0,
    v128.andnot(v128.load(ZEROS + 0), v128.andnot(v128.load(ZEROS + 1), v128.andnot(v128.load(ZEROS + 2), v128.andnot(v128.load(ZEROS + 3),
    v128.andnot(v128.load(ZEROS + 4), v128.andnot(v128.load(ZEROS + 5), v128.andnot(v128.load(ZEROS + 6), v128.andnot(v128.load(ZEROS + 7),
    v128.andnot(v128.load(ZEROS + 8), v128.andnot(v128.load(ZEROS + 9), v128.andnot(v128.load(ZEROS + 10), v128.andnot(v128.load(ZEROS + 11),
    v128.andnot(v128.load(ZEROS + 12), v128.andnot(v128.load(ZEROS + 13), v128.andnot(v128.load(ZEROS + 14), v128.load(ZEROS + 15)
  ))))))))))))))));
}
