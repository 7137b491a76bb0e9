// Sorts files into runs by the bundle's layout, from their paths alone.
import type { EvidenceFile } from '../../intake/file.ts';
import {
  type BundlePart,
  type ContentFolder,
  bundlePartOf,
  contentFolders,
  findRunRoots,
  foldersHolding,
  isCertainlyContent,
  isInputListOf,
} from './bundle-layout.ts';

export interface RunFile {
  /** The path relative to `inputs/` or `results/`. */
  name: string;
  file: EvidenceFile;
}

export interface FileSet {
  lists: EvidenceFile[];
  files: RunFile[];
}

/** The supplied parts of one run. A part can be there twice, in two letter cases; then both must match. */
export interface Run {
  /** The folder that holds it, with its final `/`. */
  root: string;
  /** Its outputs are one file or one whole folder, and not a `results/` in a bundle. */
  isStandalone?: boolean;
  manifests: EvidenceFile[];
  preseals: EvidenceFile[];
  inputs: FileSet;
  outputs: FileSet;
}

export function emptyRun(root: string): Run {
  return { root, manifests: [], preseals: [], inputs: { lists: [], files: [] }, outputs: { lists: [], files: [] } };
}

export function runFile(folder: ContentFolder, file: EvidenceFile): RunFile {
  return { name: file.path.slice(folder.path.length), file };
}

/**
 * Groups files into runs. An `inputs/` or `results/` that holds one of `sealFiles` is not taken for a run's content,
 * unless it is in a folder that is certainly a run's, or its path is in `proven`.
 */
export function findRuns(
  files: readonly EvidenceFile[],
  sealFiles: readonly EvidenceFile[],
  proven: ReadonlySet<string>,
): Run[] {
  const marks = findRunRoots(files);
  const holdingSeals = foldersHolding(sealFiles);
  const holdsNoSeal = ({ path }: ContentFolder): boolean => !holdingSeals.has(path);
  const isCertain = (folder: ContentFolder): boolean =>
    isCertainlyContent(folder, marks) || (marks.has(folder.root) && holdsNoSeal(folder)) || proven.has(folder.path);

  const runs = new Map<string, Run>();
  const runAt = (root: string): Run => {
    const run = runs.get(root) ?? emptyRun(root);
    runs.set(root, run);
    return run;
  };
  const content = new Set<EvidenceFile>();
  for (const file of files) {
    // Skip the entries of an archive that is content: it counts as one file. Path order puts it before its entries.
    if (file.container && content.has(file.container)) {
      content.add(file);
      continue;
    }
    const part = bundlePartOf(file);
    const isDescription = part !== undefined && part.kind !== 'seal';
    const around = contentFolders(file);
    const folder = around.find(isCertain) ?? (isDescription ? undefined : around.find(holdsNoSeal));
    if (folder && !isInputListOf(folder, part)) {
      content.add(file);
      runAt(folder.root)[folder.set].files.push(runFile(folder, file));
    } else if (isDescription) {
      addPart(runAt(part.root), part, file);
    }
  }
  return [...runs.values()].map(withoutMisplacedLists);
}

function addPart(run: Run, { kind }: BundlePart, file: EvidenceFile): void {
  if (kind === 'manifest') run.manifests.push(file);
  if (kind === 'preseal') run.preseals.push(file);
  if (kind === 'inputList') run.inputs.lists.push(file);
  if (kind === 'outputList') run.outputs.lists.push(file);
}

/** If a hash list is in its proper folder, ignores a file of the same name at the top of the run's folder. */
function withoutMisplacedLists(run: Run): Run {
  const narrowed = (set: FileSet): FileSet => {
    const lists = set.lists.filter((file) => bundlePartOf(file)?.isInPlace);
    return lists.length > 0 ? { ...set, lists } : set;
  };
  return { ...run, inputs: narrowed(run.inputs), outputs: narrowed(run.outputs) };
}

/** The manifests, lists and pre-seals: the files that describe a run. */
export function describingFiles({ manifests, preseals, inputs, outputs }: Run): EvidenceFile[] {
  return [...manifests, ...preseals, ...inputs.lists, ...outputs.lists];
}

export function contentFiles({ inputs, outputs }: Run): EvidenceFile[] {
  return [...inputs.files, ...outputs.files].map(({ file }) => file);
}
