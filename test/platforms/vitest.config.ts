import { defineConfig } from 'vitest/config';

// Emulators are heavy, so the files run one at a time.
export default defineConfig({
  test: {
    include: ['test/platforms/*.spec.ts'],
    globalSetup: ['test/platforms/setup.ts', 'test/runtimes/setup.ts'],
    fileParallelism: false,
    testTimeout: 600_000,
    hookTimeout: 600_000,
    expect: { requireAssertions: true },
  },
});
