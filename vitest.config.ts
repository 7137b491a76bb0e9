import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Slow, and in need of a registry: `npm run test:package` runs them.
    exclude: ['test/package/**'],
    globalSetup: 'test/support/build-library.ts',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
