// Sorts a drop into seals, each with its run's files, and whatever is left over. It checks nothing.
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import type { Layout } from '../../pairing/layout.ts';
import { adoptLooseFiles } from './adopt-loose.ts';
import { attachRuns } from './attach-runs.ts';
import { contentFolders } from './bundle-layout.ts';
import { gatherSeals } from './gather.ts';
import type { Pictures } from './pictures.ts';
import { type Run, contentFiles, describingFiles, findRuns } from './run.ts';
import { type Seal, sealFiles } from './seal.ts';
import { foldersProvenByHash } from './sealed-content.ts';
import { attachStandalone } from './standalone.ts';

export interface FoundSeals {
  seals: Seal[];
  /** The files that may be evidence, except those in `proven` folders and the outputs of standalone seals. */
  candidates: EvidenceFile[];
  /** Folders that hold seals, but whose hash shows that they are exactly some seal's inputs or outputs. */
  proven: Set<string>;
}

export interface SortedRuns {
  /** The runs whose seal could not be determined. */
  unsealed: Run[];
  /** The unsealed runs that get a report. */
  reported: Run[];
  /** The files that belong to neither a seal nor a reported run. Empty if the drop has no seal. */
  loose: EvidenceFile[];
}

export async function findSeals(drop: Drop, pictures: Pictures): Promise<FoundSeals> {
  async function gather(files: readonly EvidenceFile[]): Promise<Seal[]> {
    const seals = await gatherSeals(files, pictures);
    return [...seals, ...(await attachStandalone(seals, drop.files))];
  }
  const seen = await gather(drop.candidates);
  const proven = await foldersProvenByHash(drop.files, drop.candidates, seen);
  // Files that a seal covers are only hashed, even if they are seals themselves.
  const isStandaloneOutput = standaloneOutputs(seen);
  const candidates = drop.candidates.filter((file) => !liesIn(proven, file) && !isStandaloneOutput(file));
  return { seals: candidates.length < drop.candidates.length ? await gather(candidates) : seen, candidates, proven };
}

/** Returns a test for whether a file is a standalone seal's output, or is inside an archive that is one. */
function standaloneOutputs(seals: readonly Seal[]): (file: EvidenceFile) => boolean {
  const outputs = new Set(seals.flatMap(({ run }) => (run.isStandalone ? contentFiles(run) : [])));
  const isOutput = (file: EvidenceFile | undefined): boolean =>
    !!file && (outputs.has(file) || isOutput(file.container));
  return isOutput;
}

/** Attaches each seal's run, and marks the runs' files as held in the layout. */
export async function sortRuns({ seals, candidates, proven }: FoundSeals, layout: Layout): Promise<SortedRuns> {
  const { drop } = layout;
  const isStandaloneOutput = standaloneOutputs(seals);
  const runs = findRuns(
    drop.files.filter((file) => !isStandaloneOutput(file)),
    seals.flatMap(sealFiles),
    proven,
  );
  const unsealed = await attachRuns(
    seals.filter(({ run }) => !run.isStandalone),
    runs,
    layout,
  );
  // With no seal in the drop, a folder that looks like a run may be some other evidence's content.
  const reported = unsealed.filter(({ preseals }) => preseals.length > 0 || seals.length > 0);
  const holdRuns = (): void =>
    layout.markListed(
      [...seals.map(({ run }) => run), ...reported].flatMap((run) => [...describingFiles(run), ...contentFiles(run)]),
    );
  holdRuns();
  if (seals.length === 0) return { unsealed, reported, loose: [] };

  const own = new Set(seals.flatMap(sealFiles));
  const isLoose = (file: EvidenceFile): boolean => !own.has(file) && !layout.isListedFile(file);
  const adoptable = candidates.filter((file) => isLoose(file) && !drop.opened.has(file));
  if (adoptable.length > 0) await adoptLooseFiles(seals, adoptable).then(holdRuns);
  return { unsealed, reported, loose: drop.files.filter(isLoose) };
}

function liesIn(folders: ReadonlySet<string>, file: EvidenceFile): boolean {
  return contentFolders(file).some(({ path }) => folders.has(path));
}
