// Decides which seal a run's files are checked against, where they did not come inside that seal's bundle.
import { orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { folderOf } from '../../intake/paths.ts';
import { hashOrNothing, listFrom, rebuildList } from './check-file-set.ts';
import { hashOfList } from './hash-list.ts';
import type { SealRecord } from './record.ts';
import { type FileSet, type Run, describingFiles } from './run.ts';
import type { Seal } from './seal.ts';

/** Gives each run to its seal, and returns the runs for which none can be told. */
export async function attachRuns(seals: readonly Seal[], runs: readonly Run[]): Promise<Run[]> {
  const unsealed: Run[] = [];
  for (const run of runs) {
    const owners = seals.filter(({ root }) => root === run.root);
    const [only, second] = owners;
    if (only && !second) only.run = run;
    else unsealed.push(run);
  }

  const unmatched: Run[] = [];
  for (const run of unsealed) {
    const open = seals.filter((seal) => hasRoomFor(seal, run));
    const stated = open.length > 0 ? await hashesOf(run) : [];
    // A run that is still under way may well have the same inputs as an earlier one.
    const hashes = stated.filter(([name]) => name !== 'inputs_sha256' || run.preseals.length === 0);
    const scores = open.map(({ record }) => hashes.filter(([name, hash]) => record?.[name] === hash).length);
    const best = open.filter((_, index) => scores[index] && scores[index] === Math.max(...scores));
    for (const seal of best) seal.run = merged(seal.run, run);
    if (best.length === 0) unmatched.push(run);
  }

  return unmatched.filter((run) => {
    if (run.preseals.length > 0) return true;
    // A folder deeper inside a bundle that happens to be called `results` is no part of a run that has its own.
    const around = seals.filter(({ root }) => root !== undefined && root !== run.root && run.root.startsWith(root));
    if (around.some((seal) => seal.run.outputs.files.length > 0)) return false;
    const [only, second] = seals.filter((seal) => hasRoomFor(seal, run));
    if (!only || second) return second !== undefined || describingFiles(run).length > 0;
    only.run = merged(only.run, run);
    return false;
  });
}

/** Takes from loose files, whatever their names, the parts that a seal lacks and whose hashes it states. */
export async function adoptLooseFiles(seal: Seal, loose: readonly EvidenceFile[]): Promise<void> {
  const { record, run } = seal;
  if (!record || seal.isParent) return;
  for (const file of loose.filter(({ headText }) => headText.startsWith('{'))) {
    if (run.manifests.length === 0 && (await hashOrNothing(file)) === record.run_manifest_sha256)
      run.manifests.push(file);
    const hash = (await file.json()) === undefined ? undefined : await hashOfListIn(file);
    if (run.outputs.lists.length === 0 && hash === record.outputs_sha256) run.outputs.lists.push(file);
    else if (run.inputs.lists.length === 0 && hash === record.inputs_sha256) run.inputs.lists.push(file);
  }
  // The outputs may have been picked one by one, or their folder renamed.
  const rest = loose.filter((file) => !describingFiles(run).includes(file));
  if (run.outputs.lists.length + run.outputs.files.length > 0 || rest.length === 0) return;
  const folder = rest.reduce((common, { path }) => commonFolder(common, path), folderOf(rest[0]?.path ?? ''));
  const files = rest.map((file) => ({ name: file.path.slice(folder.length), file }));
  if (hashOfList(await rebuildList(files)) === record.outputs_sha256) run.outputs.files = files;
}

function commonFolder(folder: string, path: string): string {
  return path.startsWith(folder) ? folder : commonFolder(folderOf(folder.slice(0, -1)), path);
}

function partsOf({ manifests, inputs, outputs }: Run): unknown[][] {
  return [manifests, inputs.lists, inputs.files, outputs.lists, outputs.files];
}

function hasRoomFor(seal: Seal, run: Run): boolean {
  const own = partsOf(seal.run);
  return !seal.isParent && partsOf(run).every((part, index) => part.length === 0 || own[index]?.length === 0);
}

function merged(a: Run, b: Run): Run {
  const both = (x: FileSet, y: FileSet): FileSet => ({
    lists: [...x.lists, ...y.lists],
    files: [...x.files, ...y.files],
  });
  return {
    root: a.root,
    manifests: [...a.manifests, ...b.manifests],
    preseals: [...a.preseals, ...b.preseals],
    inputs: both(a.inputs, b.inputs),
    outputs: both(a.outputs, b.outputs),
  };
}

/** What a record of this run would state. */
async function hashesOf({ manifests, inputs, outputs }: Run): Promise<[keyof SealRecord, string | undefined][]> {
  const ofSet = async ({ lists: [list], files }: FileSet): Promise<string | undefined> => {
    if (list) return hashOfListIn(list);
    return files.length > 0 ? hashOfList(await rebuildList(files)) : undefined;
  };
  const hashes: [keyof SealRecord, string | undefined][] = [
    ['run_manifest_sha256', manifests[0] && (await hashOrNothing(manifests[0]))],
    ['inputs_sha256', await ofSet(inputs)],
    ['outputs_sha256', await ofSet(outputs)],
  ];
  return hashes.filter(([, hash]) => hash !== undefined);
}

async function hashOfListIn(file: EvidenceFile): Promise<string | undefined> {
  const list = orUndefined(await listFrom(file));
  return list && hashOfList(list);
}
