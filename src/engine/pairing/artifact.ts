// The check on a file that evidence names by its digest.
import { firstOfEach, unique } from '../collections.ts';
import { quote, quoteAll } from '../encoding/wording.ts';
import { fail, missing, pass } from '../report/checks.ts';
import type { CheckCode } from '../report/codes.ts';
import type { Check } from '../report/result.ts';
import { type CoverageOutcome, describeCoverage } from './coverage.ts';
import type { Pairs } from './pairs.ts';
import type { Want } from './want.ts';

const GET_ORIGINAL = { text: 'Do not rely on it. Get the file again from its source.' };

/**
 * Returns a check, under `code`, that says whether the wanted file is unchanged, changed or absent, with its coverage.
 * `wants` must all be for one file, or all be unmet. `done` is the verb for the messages, such as "signed".
 */
export async function checkArtifact(
  wants: readonly Want[],
  pairs: Pairs,
  code: CheckCode,
  done: string,
): Promise<CoverageOutcome> {
  const covering = await describeCoverage(wants, pairs);
  const [changed] = wants.flatMap((want) =>
    pairs.of(want).differs.map((file) => ({ file, isGuess: pairs.of(want).isGuess })),
  );
  const [same] = wants.flatMap((want) => pairs.of(want).matches);
  const names = unique(wants.flatMap(({ names: [name] }) => name ?? []));
  let check: Check;
  if (changed) {
    check = fail(
      code,
      `${quote(changed.file.path)} is not ${changed.isGuess ? 'the file that was' : 'as it was'} ${done}.`,
      GET_ORIGINAL,
    );
  } else if (same) {
    check = pass(code, `${quote(same.path)} is exactly as it was ${done}.`);
  } else {
    const message = `The file that was ${done} is not here${names.length > 0 ? `: ${quoteAll(names)}` : ''}.`;
    check = missing(code, message, { text: `Add the file that was ${done}.`, action: 'add-files' });
  }
  const coverage = firstOfEach(covering.coverage, ({ path, status }) => `${status} ${path}`);
  return { ...covering, coverage, checks: wants.length > 0 ? [check, ...covering.checks] : [] };
}
