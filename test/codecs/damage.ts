import fc from 'fast-check';

const edit = fc.record({
  fromEnd: fc.oneof(fc.nat(8), fc.nat(200)),
  removed: fc.nat(2),
  inserted: fc.oneof(
    fc.constantFrom('', '=', '==', ' ', '\n', '\r\n', '0x', '\u0141', '\u0161', '\ud800', '\0'),
    fc.string({ maxLength: 2 }),
  ),
});

/** Encodings of random bytes with up to three edits, most of them near the end. */
export const damaged = (codec) =>
  fc
    .tuple(fc.uint8Array({ maxLength: 80, size: 'max' }), fc.array(edit, { maxLength: 3 }))
    .map(([bytes, edits]) =>
      edits.reduce((text, { fromEnd, removed, inserted }) => {
        const at = Math.max(0, text.length - fromEnd);
        return text.slice(0, at) + inserted + text.slice(at + removed);
      }, codec.encode(bytes)),
    );
