import { defineConfig } from 'vitest/config';

/** Each of these needs a process of its own. All other files share their modules. */
const ISOLATED = [
  // They replace one of Node's own modules.
  'test/command/sources.test.ts',
  'test/issuing/format.test.ts',
  // They load pdf.js in the test's own process, where it keeps the decoders and the canvas that it was first given.
  'test/documents/{pdf,pdf-text,tiles}.test.ts',
];

/** These draw pictures, start programs, try many random cases or need the whole build. `test:fast` leaves them out. */
const SLOW = [
  'test/{build,command,documents,issuing,reader,released,server}/*.test.ts',
  'test/*/{fuzz,mutation,openssl,archives,real-archivers,laws}.test.ts',
];

const common = {
  setupFiles: 'test/support/remember-proofs.ts',
  env: {
    // Node takes longer to load extra certificates than to start, and the tests start it hundreds of times.
    NODE_EXTRA_CA_CERTS: '',
    // On Linux, put large buffers in huge pages. Page faults otherwise take a fifth of the time of a picture test.
    GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1',
  },
  isolate: false,
  testTimeout: 120_000,
  hookTimeout: 120_000,
};

export default defineConfig({
  test: {
    globalSetup: 'test/support/build-library.ts',
    maxWorkers: '100%',
    projects: [
      // test/package needs a registry, and has a config of its own.
      { test: { ...common, name: 'fast', include: ['test/**/*.test.ts'], exclude: ['test/package/**', ...SLOW] } },
      { test: { ...common, name: 'slow', include: SLOW, exclude: ISOLATED } },
      { test: { ...common, name: 'isolated', include: ISOLATED, isolate: true } },
    ],
    coverage: { include: ['src/{engine,issuer}/**/*.ts'], reporter: ['text-summary', 'html'] },
  },
});
