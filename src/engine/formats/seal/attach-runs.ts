// Decides which seal a run's files are checked against.
import { groupBy } from '../../collections.ts';
import type { Layout } from '../../pairing/layout.ts';
import { hashOfFiles, hashOfListIn, hashOrUndefined } from './hashes.ts';
import type { SealRecord } from './record.ts';
import { type FileSet, type Run, describingFiles } from './run.ts';
import { type Seal, evidenceFiles } from './seal.ts';

/** The hashes of a run's supplied parts, each with the record member that it should equal. */
type RunHashes = [member: keyof SealRecord, hash: string][];

interface Match {
  run: Run;
  /** The seals that match the most of the run's hashes. Empty if no seal matches any. */
  closest: Seal[];
  /** How many hashes those seals match. */
  matchCount: number;
  /** Whether they match all of the run's hashes, and the run has no pre-seal. */
  isFullMatch: boolean;
}

/** Attaches each run to its seal. Returns the runs whose seal could not be determined. */
export async function attachRuns(seals: readonly Seal[], runs: readonly Run[], layout: Layout): Promise<Run[]> {
  const matches: Match[] = [];
  for (const run of attachByFolder(seals, runs)) matches.push(await matchOf(seals, run));
  return attachToOnlySeal(seals, attachByHashes(matches), layout);
}

/** Attaches a run that is in a seal's own bundle folder, however much of it differs. Returns the other runs. */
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

async function matchOf(seals: readonly Seal[], run: Run): Promise<Match> {
  // Skip hashing if the run could not be attached to any seal.
  const stated = seals.some((seal) => lacksParts(seal, run, contentPartsOf)) ? await hashesOfRun(run) : [];
  const matchCount = seals.reduce((most, seal) => Math.max(most, countMatchingHashes(seal, stated)), 0);
  const closest = matchCount > 0 ? seals.filter((seal) => countMatchingHashes(seal, stated) === matchCount) : [];
  return { run, closest, matchCount, isFullMatch: matchCount === stated.length && run.preseals.length === 0 };
}

/** Attaches runs to the seals whose hashes they match. Returns the matches that were not attached. */
function attachByHashes(matches: readonly Match[]): Match[] {
  // Attach the best match first. Otherwise another run with the same inputs could take the seal and be reported as
  // altered.
  const inOrder = [...matches].sort(
    (a, b) => Number(b.isFullMatch) - Number(a.isFullMatch) || b.matchCount - a.matchCount,
  );
  const attached = new Set<Run>();
  for (const { run, closest, isFullMatch } of inOrder) {
    // A full match may repeat a list or manifest that the seal already has, as when withheld inputs are supplied later
    // in their own folder.
    for (const seal of closest.filter((each) => lacksParts(each, run, isFullMatch ? contentPartsOf : allPartsOf))) {
      attach(seal, run);
      attached.add(run);
    }
  }
  return matches.filter(({ run }) => !attached.has(run));
}

function countMatchingHashes({ record }: Seal, stated: RunHashes): number {
  return stated.filter(([member, hash]) => record?.[member] === hash).length;
}

/**
 * Attaches a run that matches no hash to the only nearby seal that lacks such files. Leaves it unattached if there are
 * several such seals, or if it matches some other seal, since it may be a second copy of that seal's run.
 */
function attachToOnlySeal(seals: readonly Seal[], matches: readonly Match[], layout: Layout): Run[] {
  const unsealed: Run[] = [];
  for (const { run, closest } of matches) {
    if (run.preseals.length > 0) {
      unsealed.push(run);
    } else if (!seals.some((seal) => isNestedInBundle(seal, run))) {
      const home = layout.homeOf(run.root);
      const isNear = (seal: Seal): boolean => evidenceFiles(seal).some(({ path }) => path.startsWith(home));
      const [first, second] = seals.filter((seal) => lacksParts(seal, run, allPartsOf) && isNear(seal));
      if (first && !second && closest.length === 0) attach(first, run);
      else if (first || describingFiles(run).length > 0) unsealed.push(run);
    }
  }
  return unsealed;
}

/**
 * Whether the run is only a subfolder of a bundle that already has its outputs, such as a deeper folder that happens to
 * be called `results`.
 */
function isNestedInBundle({ root, run: own }: Seal, run: Run): boolean {
  return root !== undefined && root !== run.root && run.root.startsWith(root) && own.outputs.files.length > 0;
}

/** Whether the seal lacks every one of `parts` that the run has. */
function lacksParts(seal: Seal, run: Run, parts: (run: Run) => unknown[][]): boolean {
  const own = parts(seal.run);
  return !seal.parentId && parts(run).every((part, index) => part.length === 0 || own[index]?.length === 0);
}

function contentPartsOf({ inputs, outputs }: Run): unknown[][] {
  return [inputs.files, outputs.files];
}

function allPartsOf({ manifests, inputs, outputs }: Run): unknown[][] {
  return [manifests, inputs.lists, inputs.files, outputs.lists, outputs.files];
}

function attach(seal: Seal, added: Run): void {
  const { root, manifests, preseals, inputs, outputs } = seal.run;
  seal.run = {
    root,
    manifests: [...manifests, ...added.manifests],
    preseals: [...preseals, ...added.preseals],
    inputs: mergeFileSets(inputs, added.inputs),
    outputs: mergeFileSets(outputs, added.outputs),
  };
}

function mergeFileSets(a: FileSet, b: FileSet): FileSet {
  return { lists: [...a.lists, ...b.lists], files: [...a.files, ...b.files] };
}

async function hashesOfRun({ manifests: [manifest], preseals, inputs, outputs }: Run): Promise<RunHashes> {
  const hashes: [keyof SealRecord, string | undefined][] = [
    ['run_manifest_sha256', manifest && (await hashOrUndefined(manifest))],
    // Ignore the inputs of an unfinished run: they may well be the same as an earlier run's.
    ['inputs_sha256', preseals.length > 0 ? undefined : await hashOfSet(inputs)],
    ['outputs_sha256', await hashOfSet(outputs)],
  ];
  return hashes.filter((entry): entry is RunHashes[number] => entry[1] !== undefined);
}

async function hashOfSet({ lists: [list], files }: FileSet): Promise<string | undefined> {
  if (list) return hashOfListIn(list);
  return files.length > 0 ? hashOfFiles(files) : undefined;
}
