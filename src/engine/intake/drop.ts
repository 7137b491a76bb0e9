import { mapConcurrently } from '../collections.ts';
import { MalformedError, SealcheckError, asMalformed } from '../errors.ts';
import { enforce, isPastLimit } from '../limits.ts';
import { joinParts } from './archive-parts.ts';
import { archiveKind, openArchive } from './archive.ts';
import { isOfficeDocument, partsOf } from './document-kind.ts';
import type { EvidenceFile } from './file.ts';
import { isSystemFile } from './paths.ts';
import { perSuppliedByte, totalSize } from './source.ts';

/** Everything that the user supplied, with archives opened. */
export interface Drop {
  /** Every file, sorted by path. An archive is listed as well as its entries, since it may be what is signed. */
  files: EvidenceFile[];
  /** The files that may be evidence: readable, and not picked by the `ContentFinder`. Their `head` is loaded. */
  candidates: EvidenceFile[];
  /** The archives whose entries are among `files`. */
  opened: Set<EvidenceFile>;
  /** The ZIPs that are Office documents. Users see each as one file, so its parts are not among `files`. */
  officeDocuments: Set<EvidenceFile>;
  /** Files that could not be read or unpacked. That matters only where no evidence covers the file as it is. */
  problems: Map<EvidenceFile, MalformedError | SealcheckError>;
  /** Files that operating systems and editors leave in folders. One is checked only if evidence names it. */
  ignored: EvidenceFile[];
}

/** Picks, from files that arrived together, those that are only content: never unpacked, never taken as evidence. */
export type ContentFinder = (files: readonly EvidenceFile[]) => Promise<EvidenceFile[]>;

export async function openDrop(supplied: EvidenceFile[], findContent: ContentFinder): Promise<Drop> {
  const drop: Drop = {
    files: [],
    candidates: [],
    opened: new Set(),
    officeDocuments: new Set(),
    problems: new Map(),
    ignored: [],
  };
  const suppliedBytes = totalSize(supplied);
  const candidates = new Set<EvidenceFile>();
  let unpackedBytes = 0;
  let entryCount = 0;

  async function unpack(archive: EvidenceFile, depth: number): Promise<EvidenceFile[]> {
    try {
      enforce('archiveNesting', depth, archive.path);
      const entries = await archive.memo(openArchive);
      enforce('archiveEntries', (entryCount += entries.length), archive.path);
      enforce('archiveExpansion', perSuppliedByte((unpackedBytes += totalSize(entries)), suppliedBytes), archive.path);
      return entries;
    } catch (error) {
      drop.problems.set(archive, isPastLimit(error) ? error : asMalformed(error));
      return [];
    }
  }

  async function add(arrived: EvidenceFile[], depth: number): Promise<void> {
    for (const file of arrived) (isSystemFile(file.path) ? drop.ignored : drop.files).push(file);
    const files = arrived.filter(({ path }) => !isSystemFile(path));
    const content = new Set(await findContent(files));
    const others = files.filter((file) => !content.has(file));
    const failures = await mapConcurrently(others, (file) => file.loadHead().catch(asMalformed), 16);
    const archives = new Map<EvidenceFile, EvidenceFile[]>();
    for (const [index, file] of others.entries()) {
      const failure = failures[index];
      if (failure instanceof MalformedError) {
        drop.problems.set(file, failure);
        continue;
      }
      candidates.add(file);
      const entries = archiveKind(file.head) ? await unpack(file, depth + 1) : [];
      if (entries.length === 0) continue;
      if (await isOnlyDocument(file, entries)) {
        drop.officeDocuments.add(file);
      } else {
        drop.opened.add(file);
        archives.set(file, entries);
      }
    }
    for (const { parts, entries } of joinParts(archives)) {
      for (const part of parts) {
        archives.delete(part);
        candidates.delete(part);
      }
      await add(entries, depth + 1);
    }
    for (const entries of archives.values()) await add(entries, depth + 1);
  }

  /** Whether a ZIP is just an Office document. Adding Office parts to a bundle must not let it skip its checks. */
  async function isOnlyDocument(archive: EvidenceFile, entries: EvidenceFile[]): Promise<boolean> {
    if (archiveKind(archive.head) !== 'zip' || !isOfficeDocument(partsOf(archive, entries))) return false;
    return (await findContent(entries)).length === 0;
  }

  await add(supplied, 0);
  drop.candidates = [...candidates];
  for (const list of [drop.files, drop.candidates]) list.sort((a, b) => (a.path < b.path ? -1 : +(a.path > b.path)));
  return drop;
}
