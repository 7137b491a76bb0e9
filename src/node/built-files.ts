import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

let root: string | undefined;

/** The path of a file below `dist`. It is found through the package, so bundling the caller does not move it. */
export function builtFile(path: string): string {
  root ??= dirname(createRequire(import.meta.url).resolve('sealcheck/package.json'));
  return join(root, 'dist', path);
}
