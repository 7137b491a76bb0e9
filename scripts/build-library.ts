// Builds the library and the command. The native packages, which are the only `dependencies`, stay imports. Of every
// other, the code that runs is copied in: whole, they would double the install, and pdf.js would refuse Node 20.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type BuildOptions, type Plugin, build } from 'rolldown';
import { collectLicenses, writeLicenses } from './licenses.ts';
import { WASM_FILES } from '../src/engine/platform.ts';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const packageOf = (specifier: string) => /^(?:@[^/]+\/)?[^/]*/.exec(specifier)![0];

const common: BuildOptions = {
  external: (specifier) => specifier.startsWith('node:') || packageOf(specifier) in dependencies,
  platform: 'neutral',
  resolve: { mainFields: ['module', 'main'] },
  treeshake: { moduleSideEffects: [{ test: /@zxing|ts-custom-error/, sideEffects: false }] },
  plugins: [collectLicenses()],
};

// A browser's document worker is one file, so that any bundler can pass it on as it is.
const {
  output: [documentWorker],
} = await build({
  ...common,
  input: 'src/worker/document-worker.ts',
  output: { file: 'dist/lib/worker/document-worker.js', codeSplitting: false, minify: true },
});

const documentWorkerText: Plugin = {
  name: 'document-worker-text',
  resolveId: (id) => (id === 'virtual:document-worker-text' ? 'document-worker-text' : null),
  load: (id) => (id === 'document-worker-text' ? `export default ${JSON.stringify(documentWorker.code)};` : null),
};

// Node loads a few large files several times faster than many small ones, so what starts as a process is bundled.
await build({
  ...common,
  input: {
    'cli/main': 'src/node/cli/main.ts',
    'document-process': 'src/node/document-process.ts',
  },
  output: { dir: 'dist/lib/node', chunkFileNames: 'chunks/[name].js', comments: { jsdoc: false } },
});

/** Beside `worker/platform.js`, which names each by its address from there. */
const wasmFiles: Plugin = {
  name: 'wasm-files',
  generateBundle() {
    for (const path of Object.values(WASM_FILES)) {
      const source = readFileSync(createRequire(import.meta.url).resolve(path));
      this.emitFile({ type: 'asset', fileName: `worker/${path}`, source });
    }
  },
};

// The library has one file for each source file.
await build({
  ...common,
  input: [
    'src/node/index.ts',
    'src/node/library.ts',
    'src/node/hash-thread.ts',
    'src/node/watchdog.ts',
    'src/node/server/server.ts',
    'src/node/server/check-worker.ts',
    'src/worker/library.ts',
  ],
  plugins: [wasmFiles, documentWorkerText, collectLicenses(), writeLicenses(Object.values(WASM_FILES).map(packageOf))],
  output: {
    dir: 'dist/lib',
    comments: { jsdoc: false },
    preserveModules: true,
    preserveModulesRoot: 'src',
    // npm packs no folder called node_modules.
    entryFileNames: ({ name }) => `${name.replaceAll('node_modules', 'vendor')}.js`,
  },
});
