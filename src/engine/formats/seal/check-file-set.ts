// Checks a run's inputs, or its outputs, against the hash that the record states for them.
import { filterConcurrently, groupBy, unique } from '../../collections.ts';
import { count, quoteAll, singularOrPlural } from '../../encoding/wording.ts';
import { asMalformed } from '../../errors.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import { StrayLinkError } from '../../intake/links.ts';
import { foldersAbove } from '../../intake/paths.ts';
import { coverageRow, describeCoverage } from '../../pairing/coverage.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Check, CoveredFile, Omission } from '../../report/result.ts';
import type { ListedFiles, ListedSet, Role } from './listed-files.ts';
import type { Run, RunFile } from './run.ts';
import type { Seal } from './seal.ts';
import { filesMatchingRunId } from './standalone.ts';

/**
 * For a `seal1` seal. `isPictureOnly` means that no record file was supplied, so the run's files may well be incomplete
 * too.
 */
export async function checkFileSet(set: ListedSet, pairs: Pairs, isPictureOnly: boolean): Promise<Outcome> {
  return combine([
    { checks: set.checks },
    set.list ? await compareFiles(set, pairs) : checkWithoutList(set, isPictureOnly),
  ]);
}

/** For another issuer's seal. An unsigned list can show that a file has changed, but not that it is unchanged. */
export async function checkForeignFileSet(set: ListedSet, pairs: Pairs): Promise<Outcome> {
  if (set.isSealed) return compareFiles(set, pairs);
  const { role, supplied, list } = set;
  const { checks, coverage, covered } = combine([
    list ? await compareFiles(set, pairs) : uncheckedFiles(role, supplied.files),
  ]);
  const reason =
    list || (supplied.files.length > 0 && supplied.lists.length === 0)
      ? 'this issuer’s rule for hashing them is not published'
      : 'no list of them was supplied that can be read';
  const code: CheckCode = `seal.${role}s`;
  const message = `The ${role}s cannot be tied to the seal: ${reason}.`;
  const next = {
    text: 'Do not rely on them: they may have been changed. Ask the issuer for a seal in the open seal1 format.',
  };
  return {
    checks: [
      ...checks.filter((check) => check.code === code && check.status === 'fail'),
      ...(role === 'output' && covered.length > 0 ? [missing(code, message, next)] : []),
    ],
    coverage: coverage.map((row) =>
      ['match', 'unlisted'].includes(row.status) ? { ...row, status: 'unchecked' } : row,
    ),
    covered,
    notChecked: [{ code, message }],
  };
}

/**
 * Adds a `missing` check if no output could be compared but other files came with the seal, so that the seal does not
 * appear to vouch for those files.
 */
export async function checkAnyOutputCompared(
  seal: Seal,
  { by, output }: ListedFiles,
  { coverage = [] }: Outcome,
  pairs: Pairs,
): Promise<Outcome> {
  if (output.list?.size === 0 || coverage.some(({ status }) => status !== 'absent')) return {};
  const spares = unique([
    ...(await pairs.sparesAround(by)),
    ...filesMatchingRunId(seal, pairs.layout.drop.files).filter((file) => !pairs.isTaken(file)),
  ]);
  if (spares.length === 0) return {};
  const message = `None of the run’s results could be checked, so the seal says nothing of ${quoteAll(spares.map(({ path }) => path))}.`;
  const text = output.list
    ? 'Add the run’s results, under the names that they were sealed with.'
    : 'Add the seal’s own .seal.svg file, or output_hashes.json from its bundle, or the whole bundle.';
  return { checks: [missing('seal.not-compared', message, { text, action: 'add-files' })] };
}

function checkWithoutList({ role, supplied: { files, lists } }: ListedSet, isPictureOnly: boolean): Outcome {
  const code: CheckCode = `seal.${role}s`;
  if (files.length === 0) return { notChecked: [{ code, message: `The ${role}s were not supplied.` }] };
  const outcome = uncheckedFiles(role, files);
  if (lists.length > 0) return outcome;
  const message = `The ${role}s are not the whole set that was sealed: one is absent, changed or added.`;
  const next = { text: `Add ${role}_hashes.json from the bundle to see which.`, action: 'add-files' } as const;
  // A different hash proves a change only for a bundle's outputs. In other cases, files may have been left out.
  if (role === 'output' && !isPictureOnly) return { ...outcome, checks: [fail(code, message, next)] };
  return {
    ...outcome,
    checks: [missing(code, message, next)],
    notChecked: role === 'output' ? [{ code, message }] : [],
  };
}

export function uncheckedRun({ inputs, outputs }: Run): Outcome {
  return combine([uncheckedFiles('input', inputs.files), uncheckedFiles('output', outputs.files)]);
}

export function uncheckedFiles(
  role: Role,
  files: readonly RunFile[],
  status: CoveredFile['status'] = 'unchecked',
): Outcome {
  return { covered: files.map(({ file }) => file), coverage: files.map(({ file }) => coverageRow(file, role, status)) };
}

async function compareFiles({ role, supplied, list, wants }: ListedSet, pairs: Pairs): Promise<Outcome> {
  const others = supplied.files.filter(({ name }) => !list?.has(name));
  const folders = new Set(others.length > 0 ? [...(list?.keys() ?? [])].flatMap(foldersAbove) : []);
  // A link that replaces a sealed folder is reported as unchecked, not as an added file.
  const links = await filterConcurrently(
    others.filter(({ name }) => folders.has(`${name}/`)),
    async ({ file }) => (await file.sha256Hex().catch(asMalformed)) instanceof StrayLinkError,
  );
  const unlisted = others.filter((file) => !links.includes(file));
  const paired = combine([
    await describeCoverage(wants, pairs),
    uncheckedFiles(role, links),
    uncheckedFiles(role, unlisted, 'unlisted'),
  ]);
  return combine([describeRows(role, paired.coverage), paired]);
}

function describeRows(role: Role, rows: readonly CoveredFile[]): { checks: Check[]; notChecked: Omission[] } {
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
      fail(
        code,
        `${quoteAll(differing)} ${singularOrPlural(differing.length, 'has', 'have')} changed since the run was sealed.`,
      ),
    );
  }
  if (unlisted.length > 0) {
    const verb = singularOrPlural(unlisted.length, 'was', 'were');
    checks.push(fail(`seal.unlisted-${role}s`, `${quoteAll(unlisted)} ${verb} not among the sealed ${role}s.`));
  }
  if (linked.length > 0) checks.push(linkOnlyCheck(role, linked));
  if (differing.length + linked.length === 0 && matching.length > 0) {
    const subject =
      matching.length === 1 ? `The ${role} that was supplied is` : `All ${count(matching.length, role)} supplied are`;
    checks.push(pass(code, `${subject} exactly as sealed.`));
  }
  if (absent.length === 0) return { checks, notChecked: [] };

  const message = `${count(absent.length, `sealed ${role}`)} ${singularOrPlural(absent.length, 'was', 'were')} not supplied: ${quoteAll(absent)}.`;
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

function linkOnlyCheck(role: Role, paths: readonly string[]): Check {
  const message = `The archive holds only a link for ${quoteAll(paths)}, and not the content.`;
  const text = 'Ask the issuer for an archive with the files themselves in place of links.';
  return missing(`seal.linked-${role}s`, message, { text });
}
