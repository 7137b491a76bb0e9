import { asString } from '../../../encoding/json.ts';
import { MalformedError, asMalformed } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { fail, missing } from '../../../report/checks.ts';
import type { Check, CoveredFile } from '../../../report/result.ts';
import type { Trust } from '../../../trust/trust.ts';
import type { Finding } from '../../format.ts';
import { checkFile } from '../check-file.ts';
import { type Inspection, inspect } from '../inspect.ts';
import { hexOf } from '../values.ts';
import type { Listing } from './manifest.ts';

export interface Item {
  file: EvidenceFile | undefined;
  row: CoveredFile;
  /** How the file departs from its listing. The message is a sentence that does not name it. */
  problem?: Check;
  /** On the file's own seal, where the listing says that it has one. */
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

export async function checkListing(listing: Listing, file: EvidenceFile | undefined, trust: Trust): Promise<Item> {
  const { path, size, sha256: expected, seal } = listing;
  if (!file) return { file, row: { path, role: 'listed', status: 'absent', size, expected }, problem: ABSENT };
  const row: CoveredFile = { path: file.path, role: 'listed', status: 'differs', size: file.size, expected };
  const actual = await file.sha256Hex().catch(asMalformed);
  if (actual instanceof MalformedError) {
    return { file, row, problem: fail('receiz.package-damaged', `It cannot be read: ${actual.message}.`) };
  }
  if (actual !== expected || file.size !== size) return { file, row: { ...row, actual }, problem: CHANGED };

  const item: Item = { file, row: { ...row, status: 'match', actual } };
  if (!seal) return item;
  await file.loadHead();
  const inspection = await inspect(file, seal.name);
  if (!inspection) return { ...item, problem: MISLISTED };
  const finding = await checkFile(file, inspection, trust);
  // A seal that cannot be read has its own failure in the finding.
  const isOther = !(inspection instanceof MalformedError) && !agrees(seal, inspection);
  return isOther ? { ...item, finding, problem: MISLISTED } : { ...item, finding };
}

function agrees(seal: NonNullable<Listing['seal']>, { carrier: { bundle } }: Inspection): boolean {
  return (
    seal.code.toUpperCase() === asString(bundle.code)?.toUpperCase() &&
    seal.pulse === bundle.kaiPulseEternal &&
    seal.ts === bundle.ts &&
    seal.verifyPath === bundle.verifyPath &&
    seal.basisSha256 === hexOf(bundle.artifactSha256Basis)
  );
}
