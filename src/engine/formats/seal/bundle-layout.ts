// Classifies paths by their place in a bundle's layout. Names are matched in any letter case.
import type { EvidenceFile } from '../../intake/file.ts';
import { folderOf } from '../../intake/paths.ts';

/** A file with one of the standard names in a bundle, such as seal.json. */
export interface BundlePart {
  kind: 'seal' | 'manifest' | 'preseal' | 'inputList' | 'outputList';
  /** The folder of the run that it would belong to, with its final `/`. */
  root: string;
  /** False if the file is not in the `seal/` or `inputs/` folder where it belongs. */
  isInPlace: boolean;
}

/** An `inputs/` or a `results/`. */
export interface ContentFolder {
  /** With its final `/`. */
  path: string;
  /** The folder above it. */
  root: string;
  set: 'inputs' | 'outputs';
}

/** `firm`: the folder is certainly a run's. `loose`: it only holds a seal file, which may be there by chance. */
export type RootCertainty = 'firm' | 'loose';

const PARTS = new Map<string, [kind: BundlePart['kind'], place: string]>([
  ['seal.json', ['seal', 'seal/']],
  ['seal.svg', ['seal', 'seal/']],
  ['seal.png', ['seal', 'seal/']],
  ['preseal.json', ['preseal', 'seal/']],
  ['output_hashes.json', ['outputList', 'seal/']],
  ['input_hashes.json', ['inputList', 'inputs/']],
  ['run_manifest.json', ['manifest', '']],
]);
const CONTENT_FOLDER = /(?<=^|\/)(?:(inputs)|results)\//gi;

export function bundlePartOf({ path, name }: EvidenceFile): BundlePart | undefined {
  const known = PARTS.get(name.toLowerCase());
  if (!known) return undefined;
  const [kind, place] = known;
  const folder = folderOf(path);
  const isInPlace = `/${folder}`.toLowerCase().endsWith(`/${place}`);
  return { kind, root: isInPlace ? folder.slice(0, folder.length - place.length) : folder, isInPlace };
}

export function isNamedAsSeal(file: EvidenceFile): boolean {
  return bundlePartOf(file)?.kind === 'seal';
}

/**
 * Finds the folders that look like runs: those with a seal, a manifest, a pre-seal, an output list, or an input list in
 * `inputs/`.
 */
export function findRunRoots(files: readonly EvidenceFile[]): Map<string, RootCertainty> {
  const marks = new Map<string, RootCertainty>();
  const inputFolders: [folder: string, root: string][] = [];
  for (const file of files) {
    const part = bundlePartOf(file);
    if (part?.kind === 'inputList') {
      if (part.isInPlace) inputFolders.push([folderOf(file.path), part.root]);
    } else if (part && marks.get(part.root) !== 'firm') {
      marks.set(part.root, part.kind === 'seal' && !part.isInPlace ? 'loose' : 'firm');
    }
  }
  // A bundle's files may have been saved side by side in a folder that happens to be called `inputs`.
  for (const [folder, root] of inputFolders) if (marks.get(folder) !== 'firm') marks.set(root, 'firm');
  return marks;
}

/**
 * Whether the folder is a run's content, regardless of what it holds. Beside a `loose` seal, `inputs/` is content, but
 * `results/` may be a collection of bundles.
 */
export function isCertainlyContent({ root, set }: ContentFolder, marks: ReadonlyMap<string, RootCertainty>): boolean {
  return set === 'inputs' ? marks.has(root) : marks.get(root) === 'firm';
}

/** Returns each `inputs/` or `results/` folder above a file, outermost first. */
export function contentFolders({ path }: Pick<EvidenceFile, 'path'>): ContentFolder[] {
  const folders: ContentFolder[] = [];
  // `matchAll` would copy the pattern for each of a drop's files.
  for (let match; (match = CONTENT_FOLDER.exec(path));) {
    folders.push({
      path: path.slice(0, CONTENT_FOLDER.lastIndex),
      root: path.slice(0, match.index),
      set: match[1] ? 'inputs' : 'outputs',
    });
  }
  return folders;
}

/** Returns the `inputs/` and `results/` folders above any of the files, by path. */
export function foldersHolding(files: readonly EvidenceFile[]): Map<string, ContentFolder> {
  return new Map(files.flatMap(contentFolders).map((folder) => [folder.path, folder]));
}

/**
 * Whether `part` is this run's input list: the only file in `inputs/` or `results/` that is not sealed with the rest.
 */
export function isInputListOf(folder: ContentFolder, part: BundlePart | undefined): boolean {
  return part?.kind === 'inputList' && part.root === folder.root;
}
