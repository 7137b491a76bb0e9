// Every check on one statement and its receipts, as one finding.
import { issuedAtOf } from '../../cose/claims.ts';
import { formatTime } from '../../encoding/time.ts';
import { note } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Check } from '../../report/result.ts';
import { hasPassed } from '../../report/verdict.ts';
import { type Registration, checkReceipts } from '../../witness/receipts/check.ts';
import { embeddedReceipts } from '../../witness/receipts/read.ts';
import { type Context, type Finding, newFinding } from '../format.ts';
import { checkClaims } from './check-claims.ts';
import { checkContent } from './check-content.ts';
import { checkTrust } from './check-trust.ts';
import { type Companions, type Findings, isPayloadVouched } from './checked.ts';
import { assuranceOf, claimsOf, exhibitsOf, omissionsOf, signersOf } from './describe.ts';
import { factsOf } from './facts.ts';
import type { Keyring } from './keyring.ts';
import { explainDocument } from './log-answers.ts';
import { type Statement, withDetachedClaims } from './statement.ts';

const BY_ISSUER: CheckCode[] = ['cose.signature', 'cose.trust'];
export const BY_LOG: CheckCode[] = ['receipt.signature', 'receipt.trust'];

export async function checkStatement(
  opened: Statement,
  companions: Companions,
  keyring: Keyring,
  { at, aad }: Context,
): Promise<Finding> {
  const content = await checkContent(opened, companions.payload, aad);
  const statement = withDetachedClaims(opened, content.detached);
  const receipts = [...embeddedReceipts(statement.message), ...companions.receipts.map(({ receipt }) => receipt)];
  const signerKeys = content.signatures.flatMap(({ key }) => key ?? []);
  const logs = await checkReceipts(receipts, statement, keyring, signerKeys, at);
  const loggedAt = earliestTime(logs.registrations);
  const moment = { at: loggedAt ?? at, byLog: !!loggedAt };

  const trust: Findings['trust'] = [];
  for (const [index, signer] of statement.signers.entries()) {
    const key = content.signatures[index]?.key;
    const signedAt = loggedAt ?? issuedAtOf([signer.claims, ...statement.claims]);
    trust.push(key && (await checkTrust(key, signer, keyring, moment, signedAt)));
  }
  const claimed = await checkClaims(statement, content, moment, at);
  const findings = { statement, companions, content, trust, claimed, logs, loggedAt };
  return toFinding(findings, receipts.length > 0, keyring);
}

/** Once something trusted vouches, whatever else is unknown is a missing piece. A critical header still bars the way. */
export function asGap(check: Check): Check {
  return check.status === 'unverified' && check.code !== 'cose.crit-unknown' ? { ...check, status: 'missing' } : check;
}

/** A signer's own receipt must not bring an expired key back to life. */
function earliestTime(registrations: readonly Registration[]): Date | undefined {
  const times = registrations
    .filter(({ coversStatement, isOwn }) => coversStatement && !isOwn)
    .flatMap(({ time }) => time?.getTime() ?? []);
  return times.length > 0 ? new Date(Math.min(...times)) : undefined;
}

function toFinding(findings: Findings, hasReceipts: boolean, keyring: Keyring): Finding {
  const { statement, companions, content, trust, logs } = findings;
  const checks = checksOf(findings);
  const vouching = vouchingCodes(findings);
  const isVouched = vouching.length > 0;
  // Where something vouches, the scope tells a policy how far its word reaches.
  const reachesContent = hasPassed(checks, 'cose.payload') && (!isVouched || isPayloadVouched(findings));
  const ownFiles = [statement, ...companions.receipts, ...companions.documents].map(({ file }) => file);
  const keyFiles = keyring.filesFor(trust.flatMap((outcome) => outcome?.chain?.path ?? []));
  return newFinding({
    format: 'cose',
    title: hasReceipts ? 'COSE signature with a transparency receipt' : 'COSE signature',
    files: [...ownFiles, ...keyFiles],
    covered: companions.payload ? [companions.payload.file] : [],
    checks: datesLast(isVouched ? checks.map(asGap) : checks),
    requires: { vouching, complete: [...BY_ISSUER, 'cose.payload'] },
    assurance: assuranceOf(findings),
    scope: reachesContent ? 'content' : 'seal',
    signers: [...signersOf(findings), ...logs.signers],
    notChecked: omissionsOf(findings),
    claims: claimsOf(findings),
    coverage: content.coverage,
    exhibits: exhibitsOf(findings),
    facts: factsOf(findings),
  });
}

function vouchingCodes({ trust, logs }: Findings): CheckCode[] {
  if (trust.some((outcome) => outcome?.vouched)) return BY_ISSUER;
  return logs.registrations.length > 0 ? BY_LOG : [];
}

function checksOf({ statement, companions, content, trust, claimed, logs, loggedAt }: Findings): Check[] {
  const ofSigner = (checks: Check[] = [], index: number): Check[] =>
    statement.signers.length > 1
      ? checks.map((check) => ({ ...check, message: `Signature ${index + 1}: ${check.message}` }))
      : checks;
  return [
    ...statement.checks,
    ...content.signatures.flatMap((signature, index) => ofSigner(signature.checks, index)),
    ...content.checks,
    ...trust.flatMap((outcome, index) => ofSigner(outcome?.checks, index)),
    ...claimed.checks,
    ...logs.checks,
    ...(loggedAt ? [note('receipt.time', `Dates were judged as of ${formatTime(loggedAt)}, when it was logged.`)] : []),
    ...companions.documents.map(({ document }) => explainDocument(document, true)),
  ];
}

/** "Intact, but expired" may be the summary only where nothing else failed. */
function datesLast(checks: Check[]): Check[] {
  const isDate = ({ code }: Check): boolean => /\.(?:expired|not-yet-valid)$/.test(code);
  return [...checks.filter((check) => !isDate(check)), ...checks.filter(isDate)];
}
