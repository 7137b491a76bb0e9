// A run's folder before it is sealed, sorted by the bundle's layout.
import { readdir } from 'node:fs/promises';
import { quote, quoteAll } from '../../engine/encoding/wording.ts';
import { type ByteSource, collect } from '../../engine/intake/source.ts';
import { INPUT_LIST, MANIFEST, PRESEAL } from '../../issuer/layout.ts';
import { unreadable } from '../sources.ts';
import { SealingError } from './errors.ts';
import { type WalkOptions, walk } from './walk.ts';
import { recover } from './write.ts';

export interface RunFolder {
  inputs: ByteSource[];
  outputs: ByteSource[];
  hasResultsFolder: boolean;
  /** The content of each of these three files, if it exists. */
  manifest: Uint8Array | undefined;
  inputList: Uint8Array | undefined;
  preseal: Uint8Array | undefined;
  /** The paths of the files that a seal will not cover. */
  others: string[];
}

const FOLDERS = ['inputs', 'results', 'seal'];
const FILES = [MANIFEST, INPUT_LIST];

export async function openRunFolder(folder: string, { followLinks }: WalkOptions): Promise<RunFolder> {
  const entries = await readdir(folder).catch((error: unknown) => {
    const isFile = (error as NodeJS.ErrnoException).code === 'ENOTDIR';
    throw unreadable(folder, isFile ? new Error('it is a file, where a run’s folder is needed') : error);
  });
  recover(folder, entries);
  const { files, skipped: passedOver } = await walk(folder, { followLinks });
  const paths = files.map(({ path }) => path);
  refuseOccupiedSeal(folder, paths);
  refuseMisplaced(paths);

  const read = async (path: string): Promise<Uint8Array | undefined> => {
    const file = files.find((each) => each.path === path);
    return file && collect(file.stream(0, file.size));
  };
  return {
    inputs: files.filter(({ path }) => path.startsWith('inputs/') && path !== INPUT_LIST),
    outputs: files.filter(({ path }) => path.startsWith('results/')),
    hasResultsFolder: entries.includes('results'),
    manifest: await read(MANIFEST),
    inputList: await read(INPUT_LIST),
    preseal: await read(PRESEAL),
    others: [
      ...paths.filter((path) => path !== MANIFEST && !FOLDERS.some((name) => path.startsWith(`${name}/`))),
      ...passedOver,
    ].sort(),
  };
}

function refuseOccupiedSeal(folder: string, paths: readonly string[]): void {
  const present = paths.filter((path) => path.startsWith('seal/') && path !== PRESEAL);
  if (present.some((path) => path.startsWith('seal/seal.'))) {
    throw new SealingError(
      'already-sealed',
      `${folder} is already sealed. To seal it afresh, first move away its seal folder and ${INPUT_LIST}.`,
    );
  }
  if (present.length > 0) {
    throw new SealingError('bad-run', `The seal folder is for the seal alone. Move ${quoteAll(present)} out of it.`);
  }
}

/**
 * Refuses a reserved name in the wrong letter case, or a file in place of a folder and the reverse. A verifier ignores
 * letter case, so it would take `Results/` for `results/`.
 */
function refuseMisplaced(paths: readonly string[]): void {
  for (const path of paths) {
    for (const name of [...FOLDERS, ...FILES]) {
      const actual = path.slice(0, name.length);
      const isFolder = path[name.length] === '/';
      if (actual.toLowerCase() !== name || !(isFolder || path === actual)) continue;
      if (actual !== name) {
        throw new SealingError('bad-run', `Rename ${quote(actual)} to ${quote(name)}, as a bundle spells it.`);
      }
      if (isFolder !== FOLDERS.includes(name)) {
        throw new SealingError('bad-run', `${quote(name)} must be a ${isFolder ? 'file' : 'folder'} in a run.`);
      }
    }
  }
}
