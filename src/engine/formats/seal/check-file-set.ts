// Checks a run's inputs, or its outputs, against the hash that the record states for them.
import { groupBy, mapConcurrently } from '../../collections.ts';
import { MalformedError, asMalformed, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { Check, CoveredFile, Omission } from '../../report/result.ts';
import { agree, count, quote, quoteAll } from '../../report/wording.ts';
import { type HashList, hashOfList, normalizeList, parseHashList } from './hash-list.ts';
import { type Outcome, combine } from '../outcome.ts';
import type { FileSet, RunFile } from './run.ts';

export type Role = 'input' | 'output';

/** Files from outside `inputs/` and `results/`, by hash. They are hashed only if there is a list to look them up in. */
export type LooseFiles = () => Promise<ReadonlyMap<string | undefined, EvidenceFile[]>>;

export const FOLDERS = { input: 'inputs/', output: 'results/' };
const EMPTY_LIST_HASH = hashOfList(new Map());

export function looseFiles(files: readonly EvidenceFile[]): LooseFiles {
  let byHash: ReturnType<LooseFiles> | undefined;
  const index = async (): ReturnType<LooseFiles> => {
    const hashes = new Map(await mapConcurrently(files, async (file) => [file, await hashOrNothing(file)] as const));
    return groupBy(files, (file) => hashes.get(file));
  };
  return () => (byHash ??= index());
}

export function listFrom(file: EvidenceFile): Promise<HashList | MalformedError> {
  return file.text().then(parseHashList).catch(asMalformed);
}

export async function rebuildList(files: readonly RunFile[]): Promise<HashList> {
  const entries = await mapConcurrently(
    files,
    async ({ name, file }) => [name, (await hashOrNothing(file)) ?? ''] as const,
  );
  // Two files whose names differ only in Unicode form must not hide one another.
  const byName = groupBy(entries, ([name]) => name);
  return new Map([...byName].map(([name, same]) => [name, same.map(([, hash]) => hash).join()]));
}

export async function checkFileSet(role: Role, set: FileSet, sealedHash: string, loose: LooseFiles): Promise<Outcome> {
  const code = `seal.${role}-list`;
  let sealed: HashList | undefined;
  const checks: Check[] = [];
  for (const file of set.lists) {
    const list = await listFrom(file);
    if (list instanceof MalformedError) {
      checks.push(fail(code, `${quote(file.path)} cannot be read: ${list.message}.`));
    } else if ([list, normalizeList(list)].some((form) => hashOfList(form) === sealedHash)) {
      sealed = normalizeList(list);
      checks.push(pass(code, `The list of ${role}s is the one that was sealed.`));
    } else {
      checks.push(fail(code, `${quote(file.path)} is not the list of ${role}s that was sealed.`));
    }
  }
  if (sealedHash === EMPTY_LIST_HASH) sealed = new Map();
  if (!sealed && set.files.length > 0) {
    const rebuilt = await rebuildList(set.files);
    if (hashOfList(rebuilt) === sealedHash) sealed = rebuilt;
  }
  return combine([{ checks }, sealed ? await compareFiles(role, set.files, sealed, loose) : withoutList(role, set)]);
}

function withoutList(role: Role, { files, lists }: FileSet): Outcome {
  const code = `seal.${role}s`;
  if (files.length === 0) return { notChecked: [{ code, message: `The ${role}s were not supplied.` }] };
  const outcome = unchecked(role, files);
  if (lists.length > 0) return outcome;
  const message = `The ${role}s are not the set that was sealed: one is changed, added or absent.`;
  const next = { text: `Add ${role}_hashes.json from the bundle to see which.`, action: 'add-files' } as const;
  // Inputs may be left out, so a set that differs is no proof of a change.
  return { ...outcome, checks: [(role === 'output' ? fail : missing)(code, message, next)] };
}

export function unchecked(role: Role, files: readonly RunFile[]): Outcome {
  return {
    covered: files.map(({ file }) => file),
    coverage: files.map(({ file: { path, size } }) => ({ path, role, status: 'unchecked', size })),
  };
}

/** Compares files with a list that is known to be the sealed one, and names each that differs. */
export async function compareFiles(
  role: Role,
  files: readonly RunFile[],
  list: HashList,
  loose: LooseFiles,
): Promise<Outcome> {
  const coverage = await mapConcurrently(files, async ({ name, file }): Promise<CoveredFile> => {
    const row = { path: file.path, role, size: file.size };
    const expected = list.get(name);
    if (expected === undefined) return { ...row, status: 'unlisted' };
    const actual = await hashOrNothing(file);
    return { ...row, status: actual === expected ? 'match' : 'differs', expected, ...(actual && { actual }) };
  });

  const covered = new Set(files.map(({ file }) => file));
  const supplied = new Set(files.map(({ name }) => name));
  const byHash = list.size > 0 ? await loose() : undefined;
  for (const [name, expected] of list) {
    const elsewhere = byHash?.get(expected) ?? [];
    for (const file of elsewhere.filter((other) => !covered.has(other))) {
      covered.add(file);
      coverage.push({ path: file.path, role, status: 'match', size: file.size, expected, actual: expected });
    }
    // Where the folder itself was supplied, a copy elsewhere does not fill a gap in it.
    if (!supplied.has(name) && (elsewhere.length === 0 || files.length > 0)) {
      coverage.push({ path: FOLDERS[role] + name, role, status: 'absent', expected });
    }
  }
  return { ...judge(role, coverage), coverage, covered: [...covered] };
}

function judge(role: Role, rows: readonly CoveredFile[]): { checks: Check[]; notChecked: Omission[] } {
  const code = `seal.${role}s`;
  const byStatus = groupBy(rows, ({ status }) => status);
  const paths = (status: CoveredFile['status']): string[] => byStatus.get(status)?.map(({ path }) => path) ?? [];
  const [matching, differing, unlisted, absent] = [
    paths('match'),
    paths('differs'),
    paths('unlisted'),
    paths('absent'),
  ];

  const checks: Check[] = [];
  if (differing.length > 0) {
    checks.push(
      fail(code, `${quoteAll(differing)} ${agree(differing.length, 'has', 'have')} changed since the run was sealed.`),
    );
  }
  if (unlisted.length > 0) {
    const verb = agree(unlisted.length, 'was', 'were');
    checks.push(fail(`seal.unlisted-${role}s`, `${quoteAll(unlisted)} ${verb} not among the sealed ${role}s.`));
  }
  if (differing.length === 0 && matching.length > 0) {
    const subject =
      matching.length === 1 ? `The ${role} that was supplied is` : `All ${count(matching.length, role)} supplied are`;
    checks.push(pass(code, `${subject} exactly as sealed.`));
  }
  if (absent.length === 0) return { checks, notChecked: [] };

  const message = `${count(absent.length, `sealed ${role}`)} ${agree(absent.length, 'was', 'were')} not supplied: ${quoteAll(absent)}.`;
  if (role === 'output' && absent.length < rows.length) {
    checks.push(
      missing('seal.absent-outputs', message, {
        text: 'Add the missing outputs, or ask the issuer for them.',
        action: 'add-files',
      }),
    );
  }
  return { checks, notChecked: [{ code, message, files: absent }] };
}

/** A damaged archive entry has no hash, so it matches nothing. */
export async function hashOrNothing(file: EvidenceFile): Promise<string | undefined> {
  return orUndefined(await file.sha256Hex().catch(asMalformed));
}
