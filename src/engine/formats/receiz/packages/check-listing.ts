import { asString } from '../../../encoding/json.ts';
import { MalformedError, asMalformed } from '../../../errors.ts';
import type { Finding } from '../../../finding/finding.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Pairs } from '../../../pairing/pairs.ts';
import { fail, missing } from '../../../report/checks.ts';
import type { Check } from '../../../report/result.ts';
import type { Context } from '../../format.ts';
import { checkFile } from '../check-file.ts';
import { type Inspection, inspect } from '../inspect.ts';
import { hexOf } from '../values.ts';
import type { Listed } from './gather.ts';
import type { Listing } from './manifest.ts';

export interface Item {
  file: EvidenceFile | undefined;
  path: string;
  /** How the file differs from its listing. The message does not include the file's name. */
  problem?: Check;
  /** The finding for the file's own seal, if the listing says that it has one. */
  finding?: Finding;
}

const ABSENT = missing('receiz.package-absent', 'The package lists it, but it was not supplied.', {
  text: 'Add the whole package: its ZIP, or its folder with all that is in it.',
  action: 'add-files',
});
const CHANGED = fail(
  'receiz.package-changed',
  'It is not the file that the package lists: it was changed or replaced.',
);
const MISLISTED = fail('receiz.package-listing', 'It does not carry the seal that the package lists for it.');

export async function checkListing(listed: Listed, pairs: Pairs, context: Context): Promise<Item> {
  const { path, seal } = listed.listing;
  const { matches, differs } = pairs.of(listed);
  const file = pairs.isAbsent(listed) ? undefined : (differs[0] ?? matches[0]);
  if (!file) return { file, path, problem: ABSENT };
  const item: Item = { file, path: file.path };
  if (differs.length > 0) {
    const damage = await file.sha256Hex().catch(asMalformed);
    const isDamaged = damage instanceof MalformedError;
    return {
      ...item,
      problem: isDamaged ? fail('receiz.package-damaged', `It cannot be read: ${damage.message}.`) : CHANGED,
    };
  }
  if (!seal) return item;
  await file.loadHead();
  const inspection = await inspect(file, seal.name);
  if (!inspection) return { ...item, problem: MISLISTED };
  const finding = await checkFile(file, inspection, context);
  // An unreadable seal is already reported as a failure in `finding`.
  const isOther = !(inspection instanceof MalformedError) && !matchesListedSeal(seal, inspection);
  return isOther ? { ...item, finding, problem: MISLISTED } : { ...item, finding };
}

function matchesListedSeal(seal: NonNullable<Listing['seal']>, { carrier: { bundle } }: Inspection): boolean {
  return (
    seal.code.toUpperCase() === asString(bundle.code)?.toUpperCase() &&
    seal.pulse === bundle.kaiPulseEternal &&
    seal.ts === bundle.ts &&
    seal.verifyPath === bundle.verifyPath &&
    seal.basisSha256 === hexOf(bundle.artifactSha256Basis)
  );
}
