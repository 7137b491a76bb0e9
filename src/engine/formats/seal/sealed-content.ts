// Distinguishes a run's own `inputs/` and `results/`, whose files are only hashed, from a folder of the same name that
// holds a collection of bundles. Decides by file names where possible, and otherwise by the signed hashes.
import { groupBy } from '../../collections.ts';
import { MalformedError } from '../../errors.ts';
import { archiveKind, openArchive } from '../../intake/archive.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isPastLimit } from '../../limits.ts';
import {
  type ContentFolder,
  bundlePartOf,
  contentFolders,
  findRunRoots,
  foldersHolding,
  isCertainlyContent,
  isInputListOf,
  isNamedAsSeal,
} from './bundle-layout.ts';
import { hashOfFiles } from './hashes.ts';
import { runFile } from './run.ts';
import { type Seal, sealFiles } from './seal.ts';
import { standaloneContent } from './standalone.ts';

const ARCHIVE_NAME = /\.(?:zip|tar|tgz|tar\.gz)$/i;

/** The files that seals cover. They are only hashed, and never searched for evidence. */
export async function sealedContent(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  return [...(await bundleContent(files)), ...(await standaloneContent(files))];
}

/** The inputs and outputs of the folders that file names alone show to be runs. */
async function bundleContent(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  const marks = findRunRoots(files);
  if (marks.size === 0) return [];
  const content: EvidenceFile[] = [];
  const besideLooseSeal: [EvidenceFile, ContentFolder[]][] = [];
  for (const file of files) {
    const folders = contentFolders(file).filter(({ root }) => marks.has(root));
    if (folders.some((folder) => isCertainlyContent(folder, marks))) content.push(file);
    else if (folders.length > 0) besideLooseSeal.push([file, folders]);
  }

  const collections = await foldersWithBundles(files, besideLooseSeal);
  for (const [file, folders] of besideLooseSeal) {
    if (folders.some(({ path }) => !collections.has(path))) content.push(file);
  }
  return content;
}

async function foldersWithBundles(
  files: readonly EvidenceFile[],
  doubtful: readonly [EvidenceFile, ContentFolder[]][],
): Promise<Set<string>> {
  if (doubtful.length === 0) return new Set();
  const found = new Set(foldersHolding(files.filter(isNamedAsSeal)).keys());
  for (const [file, folders] of doubtful) {
    if (!ARCHIVE_NAME.test(file.name) || folders.every(({ path }) => found.has(path))) continue;
    if (await isPackedBundle(file)) for (const { path } of folders) found.add(path);
  }
  return found;
}

async function isPackedBundle(file: EvidenceFile): Promise<boolean> {
  try {
    await file.loadHead();
    return archiveKind(file.head) !== undefined && (await file.memo(openArchive)).some(isNamedAsSeal);
  } catch (error) {
    // An output may be a damaged archive, or exceed the limits for evidence. Neither is an error here.
    if (error instanceof MalformedError || isPastLimit(error)) return false;
    throw error;
  }
}

/**
 * Returns the paths of folders that seem to hold seals or runs of their own, but whose hash shows that they are exactly
 * some seal's inputs or outputs. `candidates` are the files not already classified as content.
 */
export async function foldersProvenByHash(
  files: readonly EvidenceFile[],
  candidates: readonly EvidenceFile[],
  seals: readonly Seal[],
): Promise<Set<string>> {
  const evidence = [...seals.flatMap(sealFiles), ...candidates.filter(bundlePartOf)];
  const doubtful = foldersHolding(evidence);
  const proven = new Set<string>();
  if (doubtful.size === 0) return proven;

  const placed = files.flatMap((file) => contentFolders(file).map(({ path }) => ({ path, file })));
  const byFolder = groupBy(placed, ({ path }) => path);
  for (const folder of doubtful.values()) {
    const outside = seals.filter((seal) => liesOutside(seal, folder));
    if (outside.length === 0) continue;
    const members = byFolder.get(folder.path)?.filter(({ file }) => isMemberOf(folder, file)) ?? [];
    const hash = await hashOfFiles(members.map(({ file }) => runFile(folder, file)));
    if (outside.some(({ record }) => record?.[`${folder.set}_sha256`] === hash)) proven.add(folder.path);
  }
  return proven;
}

/** Whether a seal has a file outside the folder. Only such a seal can cover the folder, as no seal covers itself. */
export function liesOutside(seal: Seal, folder: ContentFolder): boolean {
  return !seal.parentId && sealFiles(seal).some(({ path }) => !path.startsWith(folder.path));
}

/** Whether a file counts toward the folder's hash. An archive counts as one file, so its entries do not. */
function isMemberOf(folder: ContentFolder, file: EvidenceFile): boolean {
  return !file.container?.path.startsWith(folder.path) && !isInputListOf(folder, bundlePartOf(file));
}
