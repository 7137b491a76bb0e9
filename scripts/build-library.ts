// Builds the library and the command, one file for each source file. The native packages, which are the only
// `dependencies`, stay imports. Of every other, the code that runs is copied in: whole, they would double the install,
// and pdf.js would refuse Node 20.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type Plugin, build } from 'rolldown';
import { collectLicenses, writeLicenses } from './licenses.ts';
import { WASM_FILES } from '../src/engine/platform.ts';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const packageOf = (specifier: string) => /^(?:@[^/]+\/)?[^/]*/.exec(specifier)![0];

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

await build({
  input: [
    'src/node/index.ts',
    'src/node/library.ts',
    'src/node/cli/main.ts',
    'src/node/hash-thread.ts',
    'src/node/server/check-worker.ts',
    'src/worker/library.ts',
  ],
  external: (specifier) => specifier.startsWith('node:') || packageOf(specifier) in dependencies,
  platform: 'neutral',
  resolve: { mainFields: ['module', 'main'] },
  treeshake: { moduleSideEffects: [{ test: /@zxing|ts-custom-error/, sideEffects: false }] },
  plugins: [wasmFiles, collectLicenses(), writeLicenses(Object.values(WASM_FILES).map(packageOf))],
  output: {
    dir: 'dist/lib',
    comments: { jsdoc: false },
    preserveModules: true,
    preserveModulesRoot: 'src',
    // npm packs no folder called node_modules.
    entryFileNames: ({ name }) => `${name.replaceAll('node_modules', 'vendor')}.js`,
  },
});
