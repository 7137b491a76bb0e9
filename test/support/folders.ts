import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Files } from './seals.ts';
import { writeFiles } from './write-files.ts';

/** A temporary folder with these files, removed when the test ends. */
export function folderWith(files: Files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'sealcheck-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}
