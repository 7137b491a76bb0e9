// Sorts a drop into seals, each with its run's files, and whatever is left over. It checks nothing.
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { adoptLooseFiles } from './adopt-loose.ts';
import { attachRuns } from './attach-runs.ts';
import { provenFolders } from './content.ts';
import { gatherSeals } from './gather.ts';
import { contentFolders } from './layout.ts';
import type { Pictures } from './pictures.ts';
import { type Run, contentFiles, describingFiles, findRuns } from './run.ts';
import { type Seal, sealFiles } from './seal.ts';

export interface SortedDrop {
  seals: Seal[];
  /** The runs for which no seal can be told. */
  unsealed: Run[];
  /** Those of them that get a report. */
  reported: Run[];
  /** The files that are no part of a seal or of a reported run, nor an archive around one. None without a seal. */
  loose: EvidenceFile[];
}

export async function sortDrop(drop: Drop, pictures: Pictures): Promise<SortedDrop> {
  const seen = await gatherSeals(drop.candidates, pictures);
  const proven = await provenFolders(drop.files, drop.candidates, seen);
  // What a run's own folders hold is only hashed, even another seal.
  const candidates = proven.size > 0 ? drop.candidates.filter((file) => !liesIn(proven, file)) : drop.candidates;
  const seals = proven.size > 0 ? await gatherSeals(candidates, pictures) : seen;

  const unsealed = await attachRuns(seals, findRuns(drop.files, seals.flatMap(sealFiles), proven));
  // With no seal in the drop, a folder that looks like a run may be some other evidence's content.
  const reported = unsealed.filter(({ preseals }) => preseals.length > 0 || seals.length > 0);
  const left = seals.length > 0 ? unclaimed(drop.files, seals, reported) : [];
  if (left.length === 0) return { seals, unsealed, reported, loose: [] };

  const mayBeAdopted = new Set(candidates.filter((file) => !drop.opened.has(file)));
  const adoptable = left.filter((file) => mayBeAdopted.has(file));
  await adoptLooseFiles(seals, adoptable);
  return { seals, unsealed, reported, loose: unclaimed(left, seals, reported) };
}

function liesIn(folders: ReadonlySet<string>, file: EvidenceFile): boolean {
  return contentFolders(file).some(({ path }) => folders.has(path));
}

function unclaimed(files: readonly EvidenceFile[], seals: readonly Seal[], unsealed: readonly Run[]): EvidenceFile[] {
  const runs = [...seals.map(({ run }) => run), ...unsealed];
  const claimed = new Set([
    ...seals.flatMap(sealFiles),
    ...unsealed.flatMap(describingFiles),
    ...runs.flatMap(contentFiles),
  ]);
  // A set's loop also visits what is added during it, so this reaches the outermost archive.
  for (const { container } of claimed) if (container) claimed.add(container);
  return files.filter((file) => !claimed.has(file));
}
