// Every check on one statement and its receipts, as one finding.
import { type PublicKey, sameKey } from '../../crypto/public-key.ts';
import { formatTime } from '../../encoding/time.ts';
import { note } from '../../report/checks.ts';
import type { Check, Signer } from '../../report/result.ts';
import { nameOf } from '../../x509/certificate.ts';
import { type Context, type Finding, newFinding } from '../format.ts';
import { checkContent } from './check-content.ts';
import { checkIssuer } from './check-issuer.ts';
import { type TrustOutcome, checkTrust } from './check-trust.ts';
import { type Moment, checkPeriod } from './claims.ts';
import { type Findings, assuranceOf, claimsOf, exhibitsOf, omissionsOf } from './describe.ts';
import { factsOf } from './facts.ts';
import type { Pairing } from './find-payloads.ts';
import type { DocumentFile, ReceiptFile } from './gather.ts';
import type { Keyring } from './keyring.ts';
import { type Registration, checkReceipts } from './receipts/check.ts';
import { explainDocument } from './receipts/documents.ts';
import { embeddedReceipts } from './receipts/read.ts';
import type { Statement } from './statement.ts';

/** What was dropped with a statement and belongs to it. */
export interface Companions {
  payload: Pairing | undefined;
  receipts: ReceiptFile[];
  documents: DocumentFile[];
}

const BY_ISSUER = ['cose.signature', 'cose.trust'];
export const BY_LOG = ['receipt.signature', 'receipt.trust'];

export async function checkStatement(
  statement: Statement,
  companions: Companions,
  keyring: Keyring,
  { at, aad }: Context,
): Promise<Finding> {
  const { message, signers } = statement;
  const content = await checkContent(statement, companions.payload, aad);
  const keys = content.signatures.flatMap(({ key }) => key ?? []);
  const receipts = [...embeddedReceipts(message), ...companions.receipts.map(({ receipt }) => receipt)];
  const logs = await checkReceipts(receipts, statement, keyring);
  const loggedAt = earliestTime(logs.registrations, keys);
  const moment = { at: loggedAt ?? at, byLog: !!loggedAt };

  const trust: (TrustOutcome | undefined)[] = [];
  for (const [index, signer] of signers.entries()) {
    const key = content.signatures[index]?.key;
    const signedAt = loggedAt ?? (signer.claims ?? statement.claims[0])?.issuedAt;
    trust.push(key && (await checkTrust(key, signer, keyring, moment, signedAt)));
  }

  const ofSigner = (checks: Check[] = [], index: number): Check[] =>
    checks.map((check) =>
      signers.length > 1 ? { ...check, message: `Signature ${index + 1}: ${check.message}` } : check,
    );
  const checks = [
    ...statement.checks,
    ...content.signatures.flatMap((signature, index) => ofSigner(signature.checks, index)),
    ...content.checks,
    ...trust.flatMap((outcome, index) => ofSigner(outcome?.checks, index)),
    ...(await checkClaims(statement, moment, at, keys.length > 0)),
    ...logs.checks,
    ...(loggedAt ? [note('receipt.time', `Dates were judged as of ${formatTime(loggedAt)}, when it was logged.`)] : []),
    ...companions.documents.map(({ document }) => explainDocument(document, true)),
  ];

  const findings: Findings = { statement, companions, content, trust, logs, loggedAt, checks };
  const byIssuer = trust.some((outcome) => outcome?.vouched);
  const vouching = byIssuer ? BY_ISSUER : logs.registrations.length > 0 ? BY_LOG : [];
  const ownFiles = [statement, ...companions.receipts, ...companions.documents].map(({ file }) => file);
  const keyFiles = keyring.filesFor(trust.flatMap((outcome) => outcome?.chain?.path ?? []));
  return newFinding({
    format: 'cose',
    title: receipts.length > 0 ? 'COSE signature with a transparency receipt' : 'COSE signature',
    files: [...ownFiles, ...keyFiles],
    covered: companions.payload ? [companions.payload.file] : [],
    checks: datesLast(vouching.length > 0 ? checks.map(asGap) : checks),
    requires: { vouching, complete: [...BY_ISSUER, 'cose.payload'] },
    assurance: assuranceOf(findings),
    scope: checks.some(({ code }) => code === 'cose.payload') ? 'content' : 'seal',
    signers: [...signersOf(findings), ...logs.signers],
    notChecked: omissionsOf(findings),
    claims: claimsOf(findings),
    coverage: content.coverage,
    exhibits: exhibitsOf(findings),
    facts: factsOf(findings),
  });
}

/** A signer's own receipt is only the signer's word again, and must not bring an expired key back to life. */
function earliestTime(registrations: readonly Registration[], signerKeys: readonly PublicKey[]): Date | undefined {
  const times = registrations
    .filter(({ coversStatement, keys }) => coversStatement && !keys.some((a) => signerKeys.some((b) => sameKey(a, b))))
    .flatMap(({ time }) => time?.getTime() ?? []);
  return times.length > 0 ? new Date(Math.min(...times)) : undefined;
}

async function checkClaims(
  { claims, signers }: Statement,
  moment: Moment,
  now: Date,
  intact: boolean,
): Promise<Check[]> {
  const sets = [
    ...claims.map((set) => ({ set, chains: signers.map(({ chain }) => chain) })),
    ...signers.flatMap(({ claims: set, chain }) => (set ? [{ set, chains: [chain] }] : [])),
  ];
  const checks: Check[] = [];
  for (const { set, chains } of sets) {
    // A statement may be logged ahead of its period, if only because two clocks differ. The log's time then says nothing.
    const isEarly = set.notBefore && moment.at < set.notBefore;
    checks.push(...(await checkIssuer(set.issuer, chains)));
    checks.push(...checkPeriod(set, isEarly ? { at: now, byLog: false } : moment, intact));
  }
  return checks;
}

/** Once something trusted vouches, whatever else is unknown is a missing piece. A critical header still bars the way. */
export function asGap(check: Check): Check {
  return check.status === 'unverified' && check.code !== 'cose.crit-unknown' ? { ...check, status: 'missing' } : check;
}

/** "Intact, but expired" may be the summary only where nothing else failed. */
function datesLast(checks: Check[]): Check[] {
  const isDate = ({ code }: Check): boolean => /\.(?:expired|not-yet-valid)$/.test(code);
  return [...checks.filter((check) => !isDate(check)), ...checks.filter(isDate)];
}

/** A signature that failed has no signer to speak of. */
function signersOf({ statement, content, trust }: Findings): Signer[] {
  return statement.signers.flatMap(({ algorithm, leaf, claims = statement.claims[0] }, index): Signer[] => {
    if (content.signatures[index]?.checks.some(({ status }) => status === 'fail')) return [];
    const signer = trust[index]?.signer ?? { role: 'issuer', standing: 'unknown' };
    const claimedName = signer.claimedName ?? (leaf ? nameOf(leaf) : claims?.issuer);
    return [{ ...signer, ...(claimedName && { claimedName }), ...(algorithm && { algorithm: algorithm.name }) }];
  });
}
