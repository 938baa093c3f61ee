import { expect, it } from 'vitest';
import { inSmallHeap } from '../support/small-heap.ts';

it('percent-encodes a long text without filling the heap', () => {
  const source = `import { percentEncodeAfterEncoding } from 'hardbytes/encoding';
    console.log(percentEncodeAfterEncoding('latin1', 'é日'.repeat(5e5), '') === '%E9%26%2326085%3B'.repeat(5e5));`;
  expect(inSmallHeap(source)).toBe('true');
});
