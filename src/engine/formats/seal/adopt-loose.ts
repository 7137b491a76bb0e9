// Fills in a seal's missing manifest, hash lists and outputs from loose files. Matches by hash, not by name.
import { groupBy } from '../../collections.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { foldersAbove } from '../../intake/paths.ts';
import { groupByHash, hashOfFiles, hashOfListIn, hashOrUndefined } from './hashes.ts';
import type { SealRecord } from './record.ts';
import { type Run, describingFiles } from './run.ts';
import type { Seal } from './seal.ts';

export async function adoptLooseFiles(seals: readonly Seal[], loose: readonly EvidenceFile[]): Promise<void> {
  const runs = seals.flatMap(({ record, run, parentId }) => (record && !parentId ? [{ record, run }] : []));
  await adoptManifestsAndLists(runs, loose);
  await adoptOutputs(runs, loose);
}

interface RecordAndRun {
  record: SealRecord;
  run: Run;
}

async function adoptManifestsAndLists(runs: readonly RecordAndRun[], loose: readonly EvidenceFile[]): Promise<void> {
  const hasAllParts = ({ run }: RecordAndRun): boolean =>
    run.manifests.length > 0 && run.inputs.lists.length > 0 && run.outputs.lists.length > 0;
  if (runs.every(hasAllParts)) return;
  const objects = loose.filter(({ headText }) => headText.startsWith('{'));
  const manifests = await groupByHash(objects, hashOrUndefined);
  // Try `json` first: a user's data file may exceed the limits for a hash list, and `json` does not throw on that.
  const lists = await groupByHash(objects, async (file) => ((await file.json()) ? hashOfListIn(file) : undefined));
  for (const { record, run } of runs) {
    fillIfEmpty(run.manifests, manifests.get(record.run_manifest_sha256));
    fillIfEmpty(run.outputs.lists, lists.get(record.outputs_sha256));
    fillIfEmpty(run.inputs.lists, lists.get(record.inputs_sha256));
  }
}

function fillIfEmpty(place: EvidenceFile[], [found]: EvidenceFile[] = []): void {
  if (found && place.length === 0) place.push(found);
}

/**
 * Finds outputs that were selected one by one, or whose folder was renamed. Without a hash list, they can be matched
 * only if one folder holds exactly the sealed set.
 */
async function adoptOutputs(runs: readonly RecordAndRun[], loose: readonly EvidenceFile[]): Promise<void> {
  const lacking = runs.filter(({ run: { outputs } }) => outputs.lists.length + outputs.files.length === 0);
  if (lacking.length === 0) return;
  const adopted = new Set(runs.flatMap(({ run }) => describingFiles(run)));
  const placed = loose.flatMap((file) =>
    adopted.has(file) ? [] : foldersAbove(file.path).map((folder) => ({ folder, file })),
  );
  for (const [folder, below] of groupBy(placed, (each) => each.folder)) {
    const files = below.map(({ file }) => ({ name: file.path.slice(folder.length), file }));
    const hash = await hashOfFiles(files);
    for (const { record, run } of lacking) {
      if (record.outputs_sha256 === hash && run.outputs.files.length === 0) run.outputs.files = files;
    }
  }
}
