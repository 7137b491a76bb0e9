// Decides which seal a run's files are checked against.
import { groupBy } from '../../collections.ts';
import { hashOfFiles, hashOfListIn, hashOrNothing } from './hashes.ts';
import type { SealRecord } from './record.ts';
import { type FileSet, type Run, describingFiles } from './run.ts';
import type { Seal } from './seal.ts';

/** What a record of a run would state, as far as the run was supplied. */
type Stated = [member: keyof SealRecord, hash: string][];

/** Gives each run to its seal, and returns the runs for which none can be told. */
export async function attachRuns(seals: readonly Seal[], runs: readonly Run[]): Promise<Run[]> {
  const apart = attachByFolder(seals, runs);
  const unmatched = await attachByHashes(seals, apart);
  return attachToOnlySeal(seals, unmatched);
}

/** A run in a seal's own bundle is that seal's, however much of it differs. */
function attachByFolder(seals: readonly Seal[], runs: readonly Run[]): Run[] {
  const byRoot = groupBy(seals, ({ root }) => root);
  const left: Run[] = [];
  for (const run of runs) {
    const [only, second] = byRoot.get(run.root) ?? [];
    if (only && !second) only.run = run;
    else left.push(run);
  }
  return left;
}

async function attachByHashes(seals: readonly Seal[], runs: readonly Run[]): Promise<Run[]> {
  const fitting: [Run, Stated][] = [];
  const differing: [Run, Stated][] = [];
  for (const run of runs.filter((each) => seals.some((seal) => hasRoomFor(seal, each)))) {
    const stated = await statedBy(run);
    (seals.some((seal) => agreements(seal, stated) === stated.length) ? fitting : differing).push([run, stated]);
  }

  const attached = new Set<Run>();
  // Those that fit wholly go first, or another run on the same inputs could take their place and be called altered.
  for (const [run, stated] of [...fitting, ...differing]) {
    for (const seal of closestSeals(seals, run, stated)) {
      attach(seal, run);
      attached.add(run);
    }
  }
  return runs.filter((run) => !attached.has(run));
}

function closestSeals(seals: readonly Seal[], run: Run, stated: Stated): Seal[] {
  const related = seals.filter((seal) => agreements(seal, stated) > 0 && hasRoomFor(seal, run));
  const most = related.reduce((best, seal) => Math.max(best, agreements(seal, stated)), 0);
  return related.filter((seal) => agreements(seal, stated) === most);
}

function agreements({ record }: Seal, stated: Stated): number {
  return stated.filter(([member, hash]) => record?.[member] === hash).length;
}

/** A run that matches nothing is held against the one seal that lacks such files. Among several, none is blamed. */
function attachToOnlySeal(seals: readonly Seal[], runs: readonly Run[]): Run[] {
  const unsealed: Run[] = [];
  for (const run of runs) {
    if (run.preseals.length > 0) {
      unsealed.push(run);
    } else if (!seals.some((seal) => merelyHolds(seal, run))) {
      const [only, second] = seals.filter((seal) => hasRoomFor(seal, run));
      if (only && !second) attach(only, run);
      else if (second || describingFiles(run).length > 0) unsealed.push(run);
    }
  }
  return unsealed;
}

/** A folder deeper inside a bundle that happens to be called `results` is no part of a run that has its own. */
function merelyHolds({ root, run: own }: Seal, run: Run): boolean {
  return root !== undefined && root !== run.root && run.root.startsWith(root) && own.outputs.files.length > 0;
}

function hasRoomFor(seal: Seal, run: Run): boolean {
  const own = partsOf(seal.run);
  return !seal.parentId && partsOf(run).every((part, index) => part.length === 0 || own[index]?.length === 0);
}

function partsOf({ manifests, inputs, outputs }: Run): unknown[][] {
  return [manifests, inputs.lists, inputs.files, outputs.lists, outputs.files];
}

function attach(seal: Seal, added: Run): void {
  const { root, manifests, preseals, inputs, outputs } = seal.run;
  seal.run = {
    root,
    manifests: [...manifests, ...added.manifests],
    preseals: [...preseals, ...added.preseals],
    inputs: joined(inputs, added.inputs),
    outputs: joined(outputs, added.outputs),
  };
}

function joined(a: FileSet, b: FileSet): FileSet {
  return { lists: [...a.lists, ...b.lists], files: [...a.files, ...b.files] };
}

async function statedBy({ manifests: [manifest], preseals, inputs, outputs }: Run): Promise<Stated> {
  const hashes: [keyof SealRecord, string | undefined][] = [
    ['run_manifest_sha256', manifest && (await hashOrNothing(manifest))],
    // A run that is still under way may well have the same inputs as an earlier one.
    ['inputs_sha256', preseals.length > 0 ? undefined : await hashOfSet(inputs)],
    ['outputs_sha256', await hashOfSet(outputs)],
  ];
  return hashes.filter((entry): entry is Stated[number] => entry[1] !== undefined);
}

async function hashOfSet({ lists: [list], files }: FileSet): Promise<string | undefined> {
  if (list) return hashOfListIn(list);
  return files.length > 0 ? hashOfFiles(files) : undefined;
}
