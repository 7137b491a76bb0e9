// Builds the library and the command. The native packages, which are the only `dependencies`, stay imports. Of every
// other, the code that runs is copied in: whole, they would double the install, and pdf.js would refuse Node 20.
import { readFileSync, writeFileSync } from 'node:fs';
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

// What starts as a process is bundled, as CommonJS: Node loads that several times faster than many ES modules.
for (const [folder, input] of Object.entries({
  cli: 'src/node/cli/main.ts',
  documents: 'src/node/document-process.ts',
})) {
  await build({
    ...common,
    input,
    platform: 'node',
    resolve: { ...common.resolve, conditionNames: ['import', 'default'] },
    output: {
      dir: `dist/lib/node/${folder}`,
      format: 'cjs',
      entryFileNames: 'main.cjs',
      chunkFileNames: '[name].cjs',
      dynamicImportInCjs: false,
      comments: false,
      codeSplitting: { groups: [{ name: 'start', tags: ['$initial'], test: (id) => !id.endsWith(input) }] },
    },
  });
}
// Scripts may name the command by this path.
writeFileSync('dist/lib/node/cli/main.js', "#!/usr/bin/env node\nimport './main.cjs';\n", { mode: 0o755 });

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
