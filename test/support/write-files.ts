import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Files } from './seals.ts';

/** Gives their paths. */
export function writeFiles(folder: string, files: Files) {
  return Object.entries(files).map(([name, data]) => {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, data);
    return path;
  });
}
