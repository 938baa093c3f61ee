import { defineConfig } from 'vitest/config';

// These files end in .spec.ts so that `npm test`, which needs no other tool, leaves them out.
export default defineConfig({
  test: {
    include: ['test/projects/*.spec.ts'],
    globalSetup: ['test/runtimes/setup.ts', 'test/projects/setup.ts'],
    testTimeout: 480_000,
    hookTimeout: 480_000,
    expect: { requireAssertions: true },
  },
});
