import { defineConfig } from 'vitest/config';

/** These replace one of Node's own modules, so each needs a process of its own. All others share their modules. */
const ISOLATED = ['test/command/sources.test.ts', 'test/issuing/format.test.ts'];

export default defineConfig({
  test: {
    globalSetup: 'test/support/build-library.ts',
    setupFiles: 'test/support/remember-proofs.ts',
    // Node takes longer to load extra certificates than to start, and the tests start it hundreds of times.
    env: { NODE_EXTRA_CA_CERTS: '' },
    execArgv: ['--max-semi-space-size=64'],
    maxWorkers: 3,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: {
          name: 'shared',
          include: ['test/**/*.test.ts'],
          exclude: ['test/package/**', ...ISOLATED],
          isolate: false,
        },
      },
      { extends: true, test: { name: 'isolated', include: ISOLATED } },
    ],
  },
});
