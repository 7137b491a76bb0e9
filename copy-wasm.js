// The browser library names each WebAssembly module as `new URL('package/file.wasm', import.meta.url)`. A bundler looks
// that up in node_modules, but Vite's development server takes it as a relative address, as a browser would. A copy at
// that address makes both right.
import { cpSync, readFileSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const LIBRARY = 'dist/lib';
const REFERENCE = /new URL\('([^'.][^']*\.wasm)', import\.meta\.url\)/g;
const { resolve } = createRequire(import.meta.url);

for (const name of readdirSync(LIBRARY, { recursive: true }).filter((each) => each.endsWith('.js'))) {
  const script = join(LIBRARY, name);
  for (const [, specifier] of readFileSync(script, 'utf8').matchAll(REFERENCE)) {
    cpSync(resolve(specifier), join(dirname(script), specifier));
  }
}
