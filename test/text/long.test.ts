import { expect, it } from 'vitest';
import { inSmallHeap } from '../support/small-heap.ts';

it('percent-encodes a long text without filling the heap', () => {
  const source = `import { percentEncodeAfterEncoding } from 'hardbytes/encoding';
    console.log(percentEncodeAfterEncoding('latin1', 'é日'.repeat(5e5), '') === '%E9%26%2326085%3B'.repeat(5e5));`;
  expect(inSmallHeap(source)).toBe('true');
});

it('piles up no memory while one task converts ever longer texts', () => {
  const source = `import { utf8 } from 'hardbytes/text';
    const bytes = Buffer.from('é'.repeat(101_000));
    for (let end = 200_000; end < bytes.length; end += 2) utf8.fromBytes(bytes.subarray(0, end));
    console.log(process.memoryUsage().arrayBuffers);`;
  expect(Number(inSmallHeap(source))).toBeLessThan(8e6);
});
