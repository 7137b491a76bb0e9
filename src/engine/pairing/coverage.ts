// Turns the pairing's results into the rows of a report's file table.
import { groupBy, unique } from '../collections.ts';
import { quoteAll, singularOrPlural } from '../encoding/wording.ts';
import { asMalformed, orUndefined } from '../errors.ts';
import type { Outcome } from '../finding/outcome.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { StrayLinkError } from '../intake/links.ts';
import { missing } from '../report/checks.ts';
import type { Check, CoveredFile } from '../report/result.ts';
import type { Pairs } from './pairs.ts';
import { textChangeOf } from './text-changes.ts';
import { type Want, isWanted } from './want.ts';

/** The part of a finding that describes the files which the evidence is about. */
export type CoverageOutcome = Required<Pick<Outcome, 'checks' | 'coverage' | 'covered'>>;

/** Caps the search for line-ending changes. It rereads each changed file, which may take a pass over a whole tar.gz. */
const MAX_COMPARED_TEXTS = 20;

const DOUBTS = {
  namesake: (names: string, amount: number): Check =>
    missing(
      'pairing.namesake',
      `${names} ${singularOrPlural(amount, 'has', 'have')} the name of a signed file, but other content.`,
      {
        text: 'Do not rely on that. If it is an unrelated file, check again without it.',
      },
    ),
  ambiguous: (names: string): Check =>
    missing(
      'pairing.ambiguous',
      `A file that it was made from is not here unchanged, and ${names} may be a changed copy.`,
      {
        text: 'Add the original, or check the evidence without the other files.',
        action: 'add-files',
      },
    ),
};

/**
 * Returns the coverage rows for these wants, the files that were compared, and a check for each kind of doubt. The
 * format must still add its own check for a file that differs or is absent.
 *
 * Pass `isDecided` as false if a file that does not fit could still be the right one, for example because the signer's
 * key is missing. Its row is then `unchecked` instead of `differs`.
 */
export async function describeCoverage(
  wants: readonly Want[],
  pairs: Pairs,
  isDecided = true,
): Promise<CoverageOutcome> {
  const coverage: CoveredFile[] = [];
  const covered = new Set<EvidenceFile>();
  let compared = 0;
  for (const want of wants) {
    const {
      role,
      digest,
      names: [name = 'the signed file'],
    } = want;
    const { matches, differs } = pairs.of(want);
    for (const file of differs) {
      const actual = await digest?.of(file).catch(asMalformed);
      const status = isDecided && !(actual instanceof StrayLinkError) ? 'differs' : 'unchecked';
      const change =
        status === 'differs' &&
        ++compared <= MAX_COMPARED_TEXTS &&
        (await textChangeOf(file, (copy) => isWanted(want, copy)));
      coverage.push({ ...coverageRow(file, role, status, digest?.value, orUndefined(actual)), ...change });
      covered.add(file);
    }
    for (const file of matches.filter((each) => !covered.has(each))) {
      coverage.push(coverageRow(file, role, 'match', digest?.value, digest?.value));
      covered.add(file);
    }
    if (pairs.isAbsent(want) && (want.by.isList || !want.isOptional)) {
      const size = digest?.size === undefined ? {} : { size: digest.size };
      coverage.push({ path: name, role, status: 'absent', ...size, ...(digest && { expected: digest.value }) });
    }
  }
  const doubts = groupBy(
    wants.flatMap((want) => pairs.of(want).doubts),
    ({ reason }) => reason,
  );
  const checks = [...doubts].map(([reason, files]) => {
    const paths = unique(files.map(({ file }) => file.path));
    return DOUBTS[reason](quoteAll(paths), paths.length);
  });
  return { checks, coverage, covered: [...covered] };
}

/** Makes one row of a report's `coverage`. Digests are in hex. */
export function coverageRow(
  { path, size }: EvidenceFile,
  role: string,
  status: CoveredFile['status'],
  expected?: string,
  actual?: string,
): CoveredFile {
  return { path, role, status, size, ...(expected && { expected }), ...(actual && { actual }) };
}
