// Tells a run's own `inputs/` and `results/`, which are only hashed, from a folder of that name in which someone keeps
// bundles. Names decide where they can, and the signed hashes where they cannot.
import { groupBy } from '../../collections.ts';
import { MalformedError } from '../../errors.ts';
import { archiveKind, openArchive } from '../../intake/archive.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isPastLimit } from '../../limits.ts';
import { hashOfFiles } from './hashes.ts';
import {
  type ContentFolder,
  contentFolders,
  foldersHolding,
  isListOf,
  isNamedAsSeal,
  isPlainlyContent,
  markedRoots,
  partOf,
} from './layout.ts';
import { runFile } from './run.ts';
import { type Seal, sealFiles } from './seal.ts';
import { standaloneContent } from './standalone.ts';

const ARCHIVE_NAME = /\.(?:zip|tar|tgz|tar\.gz)$/i;

/** The files that are hashed as they are, whatever they hold. */
export async function sealedContent(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  return [...(await bundleContent(files)), ...(await standaloneContent(files))];
}

/** The inputs and outputs of folders that are plainly runs. */
async function bundleContent(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  const marks = markedRoots(files);
  if (marks.size === 0) return [];
  const content: EvidenceFile[] = [];
  const besideLooseSeal: [EvidenceFile, ContentFolder[]][] = [];
  for (const file of files) {
    const folders = contentFolders(file).filter(({ root }) => marks.has(root));
    if (folders.some((folder) => isPlainlyContent(folder, marks))) content.push(file);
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
    // A run's output need not be a sound archive, nor within the limits for evidence.
    if (error instanceof MalformedError || isPastLimit(error)) return false;
    throw error;
  }
}

/**
 * The paths of the folders that seem to hold seals or runs of their own, and yet are exactly the inputs or the outputs
 * that a seal states. `candidates` are the files that were not already taken for content.
 */
export async function provenFolders(
  files: readonly EvidenceFile[],
  candidates: readonly EvidenceFile[],
  seals: readonly Seal[],
): Promise<Set<string>> {
  const evidence = [...seals.flatMap(sealFiles), ...candidates.filter(partOf)];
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

/** Only such a seal can be that of the folder's files, since no seal covers itself. */
export function liesOutside(seal: Seal, folder: ContentFolder): boolean {
  return !seal.parentId && sealFiles(seal).some(({ path }) => !path.startsWith(folder.path));
}

/** An archive in the folder is one file, whatever it holds. */
function isMemberOf(folder: ContentFolder, file: EvidenceFile): boolean {
  return !file.container?.path.startsWith(folder.path) && !isListOf(folder, partOf(file));
}
