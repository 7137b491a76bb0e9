// Checks a run's inputs, or its outputs, against the hash that the record states for them.
import { groupBy, mapConcurrently } from '../../collections.ts';
import { agree, count, quote, quoteAll } from '../../encoding/wording.ts';
import { MalformedError, asMalformed } from '../../errors.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { StrayLinkError } from '../../intake/links.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Check, CoveredFile, Omission } from '../../report/result.ts';
import { type HashList, hashOfList, normalizeList } from './hash-list.ts';
import { type LooseFiles, listFrom, rebuildList } from './hashes.ts';
import type { FileSet, Run, RunFile } from './run.ts';

export type Role = 'input' | 'output';

export const FOLDERS = { input: 'inputs/', output: 'results/' };
const EMPTY_LIST_HASH = hashOfList(new Map());

export async function checkFileSet(role: Role, set: FileSet, sealedHash: string, loose: LooseFiles): Promise<Outcome> {
  const lists = await Promise.all(set.lists.map((file) => checkList(role, file, sealedHash)));
  const sealed = lists.find(({ list }) => list)?.list ?? (await deduceList(set.files, sealedHash));
  return combine([
    { checks: lists.map(({ check }) => check) },
    sealed ? await compareFiles(role, set.files, sealed, loose) : withoutList(role, set),
  ]);
}

/** Gives the list only where it is the sealed one. */
async function checkList(
  role: Role,
  file: EvidenceFile,
  sealedHash: string,
): Promise<{ check: Check; list?: HashList }> {
  const code: CheckCode = `seal.${role}-list`;
  const written = await listFrom(file);
  if (written instanceof MalformedError) {
    return { check: fail(code, `${quote(file.path)} cannot be read: ${written.message}.`) };
  }
  const list = normalizeList(written);
  if (hashOfList(written) !== sealedHash && hashOfList(list) !== sealedHash) {
    return { check: fail(code, `${quote(file.path)} is not the list of ${role}s that was sealed.`) };
  }
  return { check: pass(code, `The list of ${role}s is the one that was sealed.`), list };
}

/** With no copy of it, the sealed list is still known where it is empty, or where the files give it. */
async function deduceList(files: readonly RunFile[], sealedHash: string): Promise<HashList | undefined> {
  if (sealedHash === EMPTY_LIST_HASH) return new Map();
  const rebuilt = await rebuildList(files);
  return hashOfList(rebuilt) === sealedHash ? rebuilt : undefined;
}

function withoutList(role: Role, { files, lists }: FileSet): Outcome {
  const code: CheckCode = `seal.${role}s`;
  if (files.length === 0) return { notChecked: [{ code, message: `The ${role}s were not supplied.` }] };
  const outcome = unchecked(role, files);
  if (lists.length > 0) return outcome;
  const message = `The ${role}s are not the set that was sealed: one is changed, added or absent.`;
  const next = { text: `Add ${role}_hashes.json from the bundle to see which.`, action: 'add-files' } as const;
  // Inputs may be left out, so a set that differs is no proof of a change.
  return { ...outcome, checks: [(role === 'output' ? fail : missing)(code, message, next)] };
}

export function uncheckedRun({ inputs, outputs }: Run): Outcome {
  return combine([unchecked('input', inputs.files), unchecked('output', outputs.files)]);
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
  const coverage = await mapConcurrently(files, (file) => compareFile(role, file, list));
  const covered = files.map(({ file }) => file);
  const supplied = new Set(files.map(({ name }) => name));
  const byHash = list.size > 0 ? await loose() : undefined;
  const foundLoose = new Set<string>();
  for (const [name, expected] of list) {
    const copies = byHash?.get(expected);
    if (copies && !foundLoose.has(expected)) {
      foundLoose.add(expected);
      for (const file of copies) {
        covered.push(file);
        coverage.push({ path: file.path, role, status: 'match', size: file.size, expected, actual: expected });
      }
    }
    // Where the folder itself was supplied, a copy elsewhere does not fill a gap in it.
    const isSupplied = files.length > 0 ? supplied.has(name) : copies !== undefined;
    if (!isSupplied) coverage.push({ path: FOLDERS[role] + name, role, status: 'absent', expected });
  }
  return { ...judge(role, coverage), coverage, covered };
}

async function compareFile(role: Role, { name, file }: RunFile, list: HashList): Promise<CoveredFile> {
  const { path, size } = file;
  const expected = list.get(name);
  if (expected === undefined) return { path, role, size, status: 'unlisted' };
  const actual = await file.sha256Hex().catch(asMalformed);
  if (actual instanceof StrayLinkError) return { path, role, size, status: 'unchecked', expected };
  if (actual instanceof MalformedError) return { path, role, size, status: 'differs', expected };
  return { path, role, size, status: actual === expected ? 'match' : 'differs', expected, actual };
}

function judge(role: Role, rows: readonly CoveredFile[]): { checks: Check[]; notChecked: Omission[] } {
  const code: CheckCode = `seal.${role}s`;
  const byStatus = groupBy(rows, ({ status }) => status);
  const paths = (status: CoveredFile['status']): string[] => byStatus.get(status)?.map(({ path }) => path) ?? [];
  const matching = byStatus.get('match') ?? [];
  const differing = paths('differs');
  const unlisted = paths('unlisted');
  const linked = paths('unchecked');
  const absent = paths('absent');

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
  if (linked.length > 0) checks.push(onlyLinked(role, linked));
  if (differing.length + linked.length === 0 && matching.length > 0) {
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

function onlyLinked(role: Role, paths: readonly string[]): Check {
  const message = `The archive holds only a link for ${quoteAll(paths)}, and not the content.`;
  const text = 'Ask the issuer for an archive with the files themselves in place of links.';
  return missing(`seal.linked-${role}s`, message, { text });
}
