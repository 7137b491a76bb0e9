// Puts a bundle's files in place, all or none. Everything here is synchronous, so that a signal handler runs either
// before a write or after it.
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  rmdirSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { isSystemFile } from '../../engine/intake/paths.ts';
import { PRESEAL } from '../../issuer/layout.ts';
import { unwritable } from './errors.ts';

const STAGING_PREFIX = '.sealcheck-staging-';
const STAGING = /^\.sealcheck-staging-[A-Za-z0-9]{6}_*$/;
const SET_ASIDE = 'replaced';

/** Fails if the path exists, even as a link. A write that fails leaves no file. */
export function writeNewFile(path: string, content: string | Uint8Array, mode?: number): void {
  const descriptor = openSync(path, 'wx', mode);
  try {
    writeFileSync(descriptor, content);
    fsyncSync(descriptor);
  } catch (error) {
    rmSync(path);
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Adds new files to a run's folder. Those in `seal/` appear last and at once, by one rename. With `replacePreseal`
 * they take the place of the pre-seal; any other file in their way stops the write.
 */
export function writeBundle(folder: string, files: ReadonlyMap<string, Uint8Array>, replacePreseal = false): void {
  const undo: (() => void)[] = [];
  let staging: string | undefined;
  try {
    staging = mkdtempSync(join(folder, STAGING_PREFIX));
    stage(staging, files);
    for (const path of [...files.keys()].filter((each) => !each.startsWith('seal/'))) {
      const target = join(folder, path);
      if (mkdirSync(dirname(target), { recursive: true })) undo.unshift(() => rmdirSync(dirname(target)));
      if (existsSync(target)) throw new Error(`${path} appeared in the meantime`);
      renameSync(join(staging, path), target);
      undo.unshift(() => rmSync(target));
    }
    if (replacePreseal) renameSync(join(folder, PRESEAL), join(staging, SET_ASIDE));
    removeEmptyFolder(join(folder, 'seal'));
    renameSync(join(staging, 'seal'), join(folder, 'seal'));
  } catch (error) {
    // Do not undo if another process has sealed the run meanwhile: its seal depends on the same manifest and list.
    if (!existsSync(join(folder, 'seal/seal.json'))) for (const step of undo) step();
    throw unwritable(join(folder, 'seal'), error);
  } finally {
    if (staging) discard(folder, staging);
  }
}

/** Clears what a killed process left behind, and puts back the pre-seal that it was about to replace. */
export function recover(folder: string, entries: readonly string[]): void {
  for (const name of entries.filter((each) => STAGING.test(each))) {
    const staging = join(folder, name);
    try {
      // Rename first, so that a process which is still alive fails instead of publishing a half-removed seal.
      renameSync(staging, `${staging}_`);
      discard(folder, `${staging}_`);
    } catch (error) {
      throw unwritable(staging, error);
    }
  }
}

function stage(staging: string, files: ReadonlyMap<string, Uint8Array>): void {
  for (const [path, content] of files) {
    const target = join(staging, path);
    mkdirSync(dirname(target), { recursive: true });
    writeNewFile(target, content);
    if (!readFileSync(target).equals(content)) throw new Error(`${path} does not read back as it was written`);
  }
}

function discard(folder: string, staging: string): void {
  const sealIsStillStaged = existsSync(join(staging, 'seal'));
  if (sealIsStillStaged && existsSync(join(staging, SET_ASIDE))) {
    mkdirSync(join(folder, 'seal'), { recursive: true });
    renameSync(join(staging, SET_ASIDE), join(folder, PRESEAL));
  }
  rmSync(staging, { recursive: true, force: true });
}

/** Removes a folder that holds only system files and empty folders. Throws if it holds anything else. */
function removeEmptyFolder(path: string): void {
  if (!existsSync(path)) return;
  for (const entry of readdirSync(path, { withFileTypes: true })) {
    if (isSystemFile(entry.name)) rmSync(join(path, entry.name), { recursive: true });
    else if (entry.isDirectory()) removeEmptyFolder(join(path, entry.name));
  }
  rmdirSync(path);
}
