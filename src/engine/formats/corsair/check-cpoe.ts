import { unique } from '../../collections.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { objectAt, textAt, valueAt } from '../../encoding/json-path.ts';
import { MalformedError } from '../../errors.ts';
import type { CorsairFacts } from '../../policy/corsair.ts';
import type { Facts } from '../../policy/facts.ts';
import { fail, unverified } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import { hasPassed } from '../../report/verdict.ts';
import { quote } from '../../report/wording.ts';
import { type Finding, newFinding } from '../format.ts';
import { type Outcome, combine } from '../outcome.ts';
import { loggedSteps, sourceDigestOf } from './attach.ts';
import { withAttestations } from './check-attestation.ts';
import { checkClaims, checkValidity, refuseHeader } from './check-claims.ts';
import { EVIDENCE, SOURCE, checkEvidence, checkEvidenceReceipts, checkSource } from './check-content.ts';
import { LOG, type Logging, checkLog } from './check-log.ts';
import { PROCESS, checkProcess } from './check-process.ts';
import { type Keys, SIGNATURE, type Signing, TRUST, checkSigner } from './check-signer.ts';
import { type Companion, KIND_NAMES, ofKind } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { type CheckedDependency, checkDependencies } from './dependencies.ts';
import { checkDisclosures } from './disclosures.ts';
import { exhibitsOf } from './exhibits.ts';
import { didsOf } from './keyring.ts';
import type { Jws } from './signed.ts';
import { explainTrustTxt } from './trust-txt.ts';

const CORSAIR_DID = 'did:web:grcorsair.com';
const COMPLETE = ['corsair.credential', 'corsair.validity'];

export const BEYOND_A_CPOE: Omission[] = [
  {
    code: 'corsair.meaning',
    message:
      'A CPOE shows who signed these results. It does not prove that the assessment was sound, or that the tool or auditor it names took part.',
  },
  { code: 'corsair.revocation', message: 'Whether the issuer has since withdrawn it: Corsair publishes no such list.' },
];

/** Runs every check on one token and its companions. A failure does not stop the others. */
export async function checkCpoe(
  cpoe: Cpoe,
  companions: readonly Companion[],
  dependencies: readonly CheckedDependency[],
  keys: Keys,
  at: Date,
): Promise<Finding> {
  const { jws, claims, subject, issuer } = cpoe;
  if (jws instanceof MalformedError) {
    return unchecked(cpoe, fail('corsair.malformed', `The CPOE cannot be read: ${jws.message}.`));
  }
  if ('@context' in claims && !('vc' in claims)) {
    const message = 'This is a verifiable credential, but not a Corsair CPOE.';
    return unchecked(
      cpoe,
      unverified('corsair.other-credential', message, { text: 'Ask its issuer how to check it.' }),
    );
  }

  const signing = await checkSigning(cpoe, jws, companions, keys, at);
  const signed = signing.key !== undefined;
  const validity = checkValidity(cpoe, at);
  const disclosures = checkDisclosures(cpoe);
  const onClaims = [...checkClaims(cpoe), validity.check];
  const { outcomes, registrations } = await checkCompanions(cpoe, companions, signing, keys, at);
  const outcome = combine([
    signing,
    disclosures,
    { checks: onClaims },
    ...outcomes,
    checkDependencies(dependencies, signed),
  ]);
  const passed = (code: string): boolean => hasPassed(outcome.checks, code);

  // A trusted log vouches that this token was registered, even where nothing vouches for its issuer.
  const logAlone = registrations.length > 0 && !passed(TRUST);
  const soften = (check: Check): Check =>
    check.code === TRUST && check.status === 'unverified' ? { ...check, status: 'missing' } : check;
  const namesContent = !!sourceDigestOf(cpoe) || !!valueAt(subject, 'evidenceChain', 'recordCount');
  const hasContent = passed(SOURCE) || passed(EVIDENCE);
  const disclosed = { ...claims, vc: { ...objectAt(claims, 'vc'), credentialSubject: subject } };
  const scope = textAt(subject, 'scope')?.trim();
  const keyFile = signing.supplied && keys.fileOf.get(signing.supplied.entry);
  const issuerName = valueAt(claims, 'vc', 'issuer', 'name');
  const statement = { issuer, issuerName, subject, issuedAt: cpoe.issuedAt, expiry: validity.expiry, id: claims.jti };
  const vendor: CorsairFacts = {
    subject,
    sourceMatches: passed(SOURCE),
    evidenceMatches: passed(EVIDENCE),
    receipts: passed(PROCESS) ? ofKind(companions, 'process').flatMap(({ receipts }) => receipts) : [],
  };

  return newFinding({
    format: 'corsair',
    title: scope ? `Corsair CPOE for ${quote(scope)}` : 'Corsair CPOE',
    files: [cpoe.file, ...companions.map(({ file }) => file), ...(keyFile ? [keyFile] : [])],
    covered: outcome.covered,
    coverage: outcome.coverage,
    signers: outcome.signers,
    checks: logAlone ? outcome.checks.map(soften) : outcome.checks,
    requires: logAlone ? { vouching: [LOG], complete: [TRUST] } : { vouching: [SIGNATURE, TRUST], complete: COMPLETE },
    scope: hasContent || !namesContent ? 'content' : 'seal',
    assurance: assuranceOf(signing, issuer, hasContent),
    notChecked: [...unique(outcome.notChecked), ...absentProcess(cpoe, companions), ...BEYOND_A_CPOE],
    claims: { ...disclosed, issuerTier: tierOf(signing, issuer, [...signing.checks, ...onClaims]) },
    exhibits: [...exhibitsOf(statement, signed), ...outcome.exhibits],
    facts: factsOf(cpoe, disclosed, passed(TRUST) ? signing : undefined, registrations, vendor),
  });
}

function unchecked({ file }: Cpoe, check: Check): Finding {
  const notChecked = [{ code: check.code, message: 'Neither its signature nor what it says was checked.' }];
  return newFinding({ format: 'corsair', title: 'Unreadable token', files: [file], checks: [check], notChecked });
}

async function checkSigning(
  cpoe: Cpoe,
  jws: Jws,
  companions: readonly Companion[],
  keys: Keys,
  at: Date,
): Promise<Signing> {
  const refusal = refuseHeader(jws, 'The CPOE');
  if (refusal) return { checks: [refusal], signers: [] };
  const signing = await checkSigner(cpoe, jws, keys);
  const attestations = ofKind(companions, 'attestation');
  return attestations.length > 0 ? withAttestations(signing, cpoe, attestations, keys, at) : signing;
}

type Registration = NonNullable<Logging['registration']>;

async function checkCompanions(
  cpoe: Cpoe,
  companions: readonly Companion[],
  { key }: Signing,
  { logs }: Keys,
  at: Date,
): Promise<{ outcomes: Outcome[]; registrations: Registration[] }> {
  const outcomes = [
    checkSource(cpoe, ofKind(companions, 'source')),
    checkEvidence(cpoe, ofKind(companions, 'evidence')),
  ];
  const registrations: Registration[] = [];
  let steps: Set<string> | undefined;
  for (const companion of companions) {
    if (companion.kind === 'process') outcomes.push(await checkProcess(cpoe, companion, key));
    if (companion.kind === 'evidence-receipts') outcomes.push(checkEvidenceReceipts(cpoe, companion));
    if (companion.kind === 'trust-txt') outcomes.push(explainTrustTxt(companion, cpoe.issuer, at));
    if (companion.kind === 'damaged') {
      outcomes.push({ checks: [fail('corsair.companion', `${quote(companion.file.path)} is ${KIND_NAMES.damaged}.`)] });
    }
    if (companion.kind === 'log') {
      const logging = await checkLog(cpoe, companion, (steps ??= new Set(loggedSteps(companions))), logs);
      outcomes.push(logging);
      if (logging.registration) registrations.push(logging.registration);
    }
  }
  return { outcomes, registrations };
}

function absentProcess({ subject }: Cpoe, companions: readonly Companion[]): Omission[] {
  if (!subject.processProvenance || companions.some(({ kind }) => kind === 'process')) return [];
  return [{ code: PROCESS, message: 'The receipts for the steps that made it were not supplied, as is usual.' }];
}

function assuranceOf(
  { signers: [signer], supplied }: Signing,
  issuer: string | undefined,
  hasContent: boolean,
): string {
  const name = quote(signer?.name ?? '');
  const by = supplied ? `${quote(issuer ?? '')}, whose key ${name} attests` : name;
  return `Signed by ${by}, unchanged since and still valid${hasContent ? '; the data supplied is what it was made from' : ''}.`;
}

/** Corsair's own label for the issuer. It never decides the verdict. */
function tierOf({ entry, supplied }: Signing, issuer: string | undefined, checks: readonly Check[]): string {
  if (checks.some(({ status }) => status === 'fail')) return 'invalid';
  if (checks.some(({ status }) => status === 'unverified') || !issuer?.startsWith('did:web:')) return 'unverifiable';
  if (supplied) return 'chain-verified';
  return issuer === CORSAIR_DID && entry && didsOf(entry).includes(issuer) ? 'corsair-verified' : 'self-signed';
}

function factsOf(
  cpoe: Cpoe,
  claims: JsonObject,
  trusted: Signing | undefined,
  logged: readonly Registration[],
  corsair: CorsairFacts,
): Facts {
  // The earliest time counts: anyone can have an old CPOE registered today.
  const times = [cpoe.issuedAt, ...logged.map(({ time }) => time)].filter((time) => time !== undefined);
  return {
    issuer: cpoe.issuer,
    subject: textAt(cpoe.subject, 'scope'),
    fingerprints: trusted?.signers.flatMap(({ fingerprint }) => fingerprint ?? []) ?? [],
    issuerKey: trusted?.key,
    issuedAt: times.sort((a, b) => a.getTime() - b.getTime())[0],
    receipts: logged.map(({ log, fingerprint }) => ({ log, fingerprint })),
    payload: { contentType: 'application/json', json: () => Promise.resolve(claims) },
    vendor: { corsair },
  };
}
