// Runs every check on one statement and its receipts, and returns one finding.
import { type Claims, issuedAtOf } from '../../cose/claims.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { formatTime } from '../../encoding/time.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import { note } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Check } from '../../report/result.ts';
import { hasPassed } from '../../report/verdict.ts';
import type { Judgement } from '../../trust/judge.ts';
import { type Witness, independentWitnesses, validationMoment } from '../../trust/signing.ts';
import type { Keyring } from '../../trust/trust.ts';
import { checkReceipts } from '../../witness/receipts/check.ts';
import { embeddedReceipts } from '../../witness/receipts/read.ts';
import type { Context } from '../format.ts';
import { checkClaims } from './check-claims.ts';
import { checkContent } from './check-content.ts';
import { checkTimestamps } from './check-timestamps.ts';
import { type CheckedStatement, type Companions, isPayloadVouched } from './checked.ts';
import { assuranceOf, claimsOf, exhibitsOf, omissionsOf, signersOf } from './describe.ts';
import { statedFacts } from './facts.ts';
import type { PayloadWant } from './payload.ts';
import { explainDocument } from './service-documents.ts';
import { CERTIFICATE_MISSING, type SignerCandidates, leavesOf } from './signer.ts';
import { type Statement, withDetachedClaims } from './statement.ts';

const ISSUER_VOUCHING_CODES: CheckCode[] = ['cose.signature', 'cose.trust'];
export const LOG_VOUCHING_CODES: CheckCode[] = ['receipt.signature', 'receipt.trust'];

export async function checkStatement(
  opened: Statement,
  payload: PayloadWant | undefined,
  companions: Companions,
  pairs: Pairs,
  context: Context,
): Promise<Finding> {
  const { keyring, at, aad } = context;
  const content = await checkContent(opened, payload, pairs, aad);
  const statement = withDetachedClaims(opened, content.detached);
  const receipts = [...embeddedReceipts(statement.message), ...companions.receipts.map(({ receipt }) => receipt)];
  const signerKeys = content.signatures.flatMap(({ key }) => key ?? []);
  const logs = await checkReceipts(receipts, statement, context, signerKeys);
  const stamps = await checkTimestamps(statement.message, content.detached, context);
  const witnesses = [...logs.witnesses, ...independentWitnesses(signerKeys, stamps.witnesses)];
  const moment = validationMoment(witnesses, at);
  const trust: CheckedStatement['trust'] = [];
  for (const [index, signer] of statement.signers.entries()) {
    const key = content.signatures[index]?.key;
    trust.push(key && (await judgeSigner(key, signer, [signer.claims, ...statement.claims], witnesses, context)));
  }
  const claimed = await checkClaims(statement, content, moment, at);
  const loggedAt = moment.isWitnessed ? moment.at : undefined;
  return toFinding(
    { statement, companions, content, trust, claimed, logs, stamps, loggedAt },
    receipts.length > 0,
    keyring,
  );
}

async function judgeSigner(
  key: PublicKey,
  signer: SignerCandidates,
  claims: readonly (Claims | undefined)[],
  witnesses: readonly Witness[],
  { keyring, judge }: Context,
): Promise<Judgement> {
  const judgement = await judge.assessSigning({
    key,
    role: 'issuer',
    codes: { trust: 'cose.trust' },
    scheme: signer.algorithm?.scheme,
    certificates: { ...signer, leaves: leavesOf(key, signer, keyring) },
    claimedIssuers: claims.map((set) => set?.issuer),
    claimedTime: issuedAtOf(claims),
    witnesses,
  });
  const lacksCertificate = signer.isLeafAbsent && !judgement.chain && judgement.signers[0].offer;
  return lacksCertificate ? { ...judgement, checks: [CERTIFICATE_MISSING, ...judgement.checks] } : judgement;
}

/**
 * Turns an `unverified` check into `missing`, so that it gives PARTIAL. Used once a trusted issuer or log vouches. An
 * unknown critical header stays `unverified`.
 */
export function unverifiedToMissing(check: Check): Check {
  return check.status === 'unverified' && check.code !== 'cose.crit-unknown' ? { ...check, status: 'missing' } : check;
}

/**
 * Turns an expiry failure into `unverified`. Used when there is a receipt but nothing is trusted yet: once its log is
 * trusted, the receipt may show that the statement was signed before it expired.
 */
function expiredToUnverified(check: Check): Check {
  return check.code === 'cose.expired' ? { ...check, status: 'unverified' } : check;
}

function toFinding(checked: CheckedStatement, hasReceipts: boolean, keyring: Keyring): Finding {
  const { statement, companions, content, trust, logs, stamps } = checked;
  const checks = checksOf(checked);
  const vouching = vouchingCodes(checked);
  const isVouched = vouching.length > 0;
  // If an issuer or log vouches, the scope tells policies whether that also covers the content.
  const reachesContent = hasPassed(checks, 'cose.payload') && (!isVouched || isPayloadVouched(checked));
  const ownFiles = [statement, ...companions.receipts, ...companions.documents].map(({ file }) => file);
  const keyFiles = keyring.filesFor(trust.flatMap((outcome) => outcome?.chain?.path ?? []));
  return newFinding({
    format: 'cose',
    title: hasReceipts ? 'COSE signature with a transparency receipt' : 'COSE signature',
    files: [...ownFiles, ...keyFiles],
    covered: content.covered,
    checks: withDateChecksLast(
      checks.map(isVouched ? unverifiedToMissing : hasReceipts ? expiredToUnverified : (check) => check),
    ),
    requires: { vouching, complete: [...ISSUER_VOUCHING_CODES, 'cose.payload'] },
    verifiedSummary: assuranceOf(checked),
    scope: reachesContent ? 'content' : 'seal',
    signers: [...signersOf(checked), ...logs.signers, ...stamps.signers],
    notChecked: omissionsOf(checked),
    claims: claimsOf(checked),
    coverage: content.coverage,
    exhibits: exhibitsOf(checked),
    vouched: trust.flatMap((judgement) => judgement?.vouched ?? []),
    witnesses: [...logs.witnesses, ...stamps.witnesses],
    facts: statedFacts(checked),
  });
}

function vouchingCodes({ trust, logs }: CheckedStatement): CheckCode[] {
  if (trust.some((judgement) => judgement?.vouched.length)) return ISSUER_VOUCHING_CODES;
  return logs.witnesses.length > 0 ? LOG_VOUCHING_CODES : [];
}

function checksOf({
  statement,
  companions,
  content,
  trust,
  claimed,
  logs,
  stamps,
  loggedAt,
}: CheckedStatement): Check[] {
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
    ...stamps.checks,
    ...(loggedAt
      ? [
          note(
            'receipt.time',
            `Dates were checked as of ${formatTime(loggedAt)}, when it was ${stamps.witnesses.length > 0 ? 'first stamped or ' : ''}logged.`,
          ),
        ]
      : []),
    ...companions.documents.map(({ document }) => explainDocument(document, true)),
  ];
}

/**
 * Moves the date checks to the end. The first failure becomes the summary, which may say "intact, but expired" only if
 * nothing else failed.
 */
function withDateChecksLast(checks: Check[]): Check[] {
  const isDate = ({ code }: Check): boolean => /\.(?:expired|not-yet-valid)$/.test(code);
  return [...checks.filter((check) => !isDate(check)), ...checks.filter(isDate)];
}
