// The report's wording for what a CPOE shows. Nothing here decides the verdict.
import { valueAt } from '../../encoding/json-path.ts';
import { quote } from '../../encoding/wording.ts';
import type { Check, Omission, Report } from '../../report/result.ts';
import type { SignerOutcome } from './check-signer.ts';
import type { Cpoe } from './cpoe.ts';

const CORSAIR_DID = 'did:web:grcorsair.com';

export const CPOE_LIMITATIONS: Omission[] = [
  {
    code: 'corsair.meaning',
    message:
      'A CPOE shows who signed these results. It does not prove that the assessment was sound, or that the tool or auditor it names took part.',
  },
  { code: 'corsair.revocation', message: 'Whether the issuer has since withdrawn it: Corsair publishes no such list.' },
];

export function assuranceOf(
  { signers, found }: SignerOutcome,
  issuer: string | undefined,
  hasContent: boolean,
): string {
  const name = quote(signers[0]?.name ?? '');
  const by = found && 'file' in found ? `${quote(issuer ?? '')}, whose key ${name} attests` : name;
  return `Signed by ${by}, unchanged since and still valid${hasContent ? '; the data supplied is what it was made from' : ''}.`;
}

/**
 * The scope is `content` if the data was checked, or if the CPOE refers to no data. Withheld parts count as a possible
 * reference to data.
 */
export function scopeOf({ sourceDigest, subject, withheld }: Cpoe, hasContent: boolean): Report['scope'] {
  const mayNameContent = !!sourceDigest || !!valueAt(subject, 'evidenceChain', 'recordCount') || withheld > 0;
  return hasContent || !mayNameContent ? 'content' : 'seal';
}

/** Corsair's own label for the issuer. */
export function tierOf({ found }: SignerOutcome, issuer: string | undefined, checks: readonly Check[]): string {
  if (checks.some(({ status }) => status === 'fail')) return 'invalid';
  if (checks.some(({ status }) => status === 'unverified') || !issuer?.startsWith('did:web:')) return 'unverifiable';
  if (found && 'file' in found) return 'chain-verified';
  return issuer === CORSAIR_DID && found?.dids.includes(issuer) ? 'corsair-verified' : 'self-signed';
}
