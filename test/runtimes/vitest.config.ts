import { defineConfig } from 'vitest/config';

// These files end in .spec.ts so that `npm test`, which needs no other engine, leaves them out.
export default defineConfig({
  test: {
    include: ['test/runtimes/*.spec.ts'],
    globalSetup: ['test/runtimes/setup.ts'],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    expect: { requireAssertions: true },
  },
});
