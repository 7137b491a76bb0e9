import { archiveKind, openArchive } from '../intake/archive.ts';
import type { Drop } from '../intake/drop.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { isOfficeDocument, partsOf } from './kind.ts';

/**
 * To its user an Office document is one file. Takes its parts out of the drop, where it stood as an opened ZIP, unless
 * `mustBeChecked` says that this would hide something.
 */
export async function foldOfficeDocuments(
  drop: Drop,
  mustBeChecked: (parts: EvidenceFile[]) => boolean,
): Promise<Set<EvidenceFile>> {
  const documents = new Set<EvidenceFile>();
  for (const archive of drop.opened) {
    if (archiveKind(archive.head) !== 'zip') continue;
    const parts = await archive.memo(openArchive);
    if (isOfficeDocument(partsOf(archive, parts)) && !mustBeChecked(parts)) documents.add(archive);
  }
  if (documents.size === 0) return documents;
  const isPart = ({ container }: EvidenceFile): boolean =>
    !!container && (documents.has(container) || isPart(container));
  for (const list of ['files', 'candidates', 'ignored'] as const)
    drop[list] = drop[list].filter((file) => !isPart(file));
  for (const document of documents) drop.opened.delete(document);
  return documents;
}
