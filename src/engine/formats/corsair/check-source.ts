// Whether a supplied document is the one from which a CPOE was made.
import { quoteAll } from '../../encoding/wording.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import { type Source, coverageOf } from './companions.ts';
import type { Cpoe } from './cpoe.ts';

export const SOURCE = 'corsair.source';

export function checkSource({ sourceDigest: expected }: Cpoe, supplied: readonly Source[]): Outcome {
  const sources = supplied.filter(({ digest }) => digest);
  if (sources.length === 0 && supplied.length > 0) return unreadableSource(supplied, expected !== undefined);
  if (sources.length === 0) {
    const message = 'The source document from which the CPOE was made was not supplied.';
    return { notChecked: expected ? [{ code: SOURCE, message }] : [] };
  }
  const names = quoteAll(sources.map(({ file }) => file.path));
  const why = expected ? 'it was changed, or it is another document' : 'the CPOE names no source';
  const next = { text: 'If it is not meant as the source, check the CPOE without it. Otherwise ask for the original.' };
  const matches = sources.every(({ digest }) => digest === expected);
  return {
    checks: [
      matches
        ? pass(SOURCE, `The CPOE was made from the data in ${names}.`)
        : fail(SOURCE, `The CPOE was not made from ${names}: ${why}.`, next),
    ],
    covered: sources.map(({ file }) => file),
    coverage: sources.map(({ file, digest }) => ({
      ...coverageOf(file, 'source', digest === expected),
      ...(expected && { expected }),
      actual: digest,
    })),
  };
}

/** Passing over it would let a changed source through, for the price of one stray comma. */
function unreadableSource(sources: readonly Source[], wanted: boolean): Outcome {
  const names = quoteAll(sources.map(({ file }) => file.path));
  const message = `The source document could not be checked: the JSON in ${names} is broken, or too large to read.`;
  const next = { text: 'Get a whole copy. If it is not meant as the source, check the CPOE without it.' };
  return {
    checks: wanted ? [missing(SOURCE, message, next)] : [],
    coverage: sources.map(({ file }) => ({ ...coverageOf(file, 'source', false), status: 'not-covered' })),
  };
}
