// Sorts files into runs by the bundle's layout, from their paths alone.
import type { EvidenceFile } from '../../intake/file.ts';

export interface RunFile {
  /** Below `inputs/` or `results/`. */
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
  manifests: EvidenceFile[];
  preseals: EvidenceFile[];
  inputs: FileSet;
  outputs: FileSet;
}

const MARKER =
  /(?<=^|\/)(?:(?:seal\/)?(?:seal\.(?:json|svg|png)|preseal\.json|output_hashes\.json)|run_manifest\.json)$/i;
const PART = /(?<=^|\/)(?:(?:seal\/)?(preseal|output_hashes)|(?:inputs\/)?(input_hashes)|(run_manifest))\.json$/i;
const CONTENT_FOLDER = /(?<=^|\/)(inputs|results)\//gi;

export function emptyRun(root: string): Run {
  return { root, manifests: [], preseals: [], inputs: { lists: [], files: [] }, outputs: { lists: [], files: [] } };
}

/** The inputs and outputs of folders that are plainly bundles. They are hashed as they are, whatever they hold. */
export function bundleContent(files: readonly EvidenceFile[]): EvidenceFile[] {
  const roots = markedRoots(files);
  return roots.size === 0 ? [] : files.filter(({ path }) => contentFolders(path).some(({ root }) => roots.has(root)));
}

/** `sealFiles` are the files known to hold a seal: a folder with one inside is no run's `results/`. */
export function findRuns(files: readonly EvidenceFile[], sealFiles: readonly EvidenceFile[]): Run[] {
  const roots = markedRoots(files);
  const folders = sealFiles.flatMap(({ path }) => contentFolders(path).map(({ folder }) => folder));
  const holdingSeals = new Set(folders);
  const runs = new Map<string, Run>();
  const runAt = (root: string): Run => {
    const run = runs.get(root) ?? emptyRun(root);
    runs.set(root, run);
    return run;
  };

  const content = new Set<EvidenceFile | undefined>();
  for (const file of files) {
    if (content.has(file.container)) {
      content.add(file);
      continue;
    }
    const around = contentFolders(file.path);
    const part = PART.exec(file.path);
    const place =
      around.find(({ root }) => roots.has(root)) ??
      (part ? undefined : around.find(({ folder }) => !holdingSeals.has(folder)));
    if (place && !(part?.[2] && part.index === place.root.length)) {
      content.add(file);
      runAt(place.root)[place.set].files.push({ name: file.path.slice(place.folder.length), file });
    } else if (part) {
      const run = runAt(file.path.slice(0, part.index));
      const lists = { preseal: run.preseals, output_hashes: run.outputs.lists, input_hashes: run.inputs.lists };
      const name = (part[1] ?? part[2])?.toLowerCase() as keyof typeof lists | undefined;
      (name ? lists[name] : run.manifests).push(file);
    }
  }
  return [...runs.values()];
}

/** The manifests, lists and pre-seals: the files that describe a run. */
export function describingFiles({ manifests, preseals, inputs, outputs }: Run): EvidenceFile[] {
  return [...manifests, ...preseals, ...inputs.lists, ...outputs.lists];
}

export function contentFiles({ inputs, outputs }: Run): EvidenceFile[] {
  return [...inputs.files, ...outputs.files].map(({ file }) => file);
}

function markedRoots(files: readonly EvidenceFile[]): Set<string> {
  return new Set(files.flatMap(({ path }) => (MARKER.test(path) ? [path.replace(MARKER, '')] : [])));
}

/** Each `inputs/` or `results/` above a file, outermost first. */
function contentFolders(path: string): { root: string; folder: string; set: 'inputs' | 'outputs' }[] {
  return Array.from(path.matchAll(CONTENT_FOLDER), (match) => ({
    root: path.slice(0, match.index),
    folder: path.slice(0, match.index + match[0].length),
    set: match[1]?.toLowerCase() === 'inputs' ? 'inputs' : 'outputs',
  }));
}
