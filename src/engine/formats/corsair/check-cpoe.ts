import { unique } from '../../collections.ts';
import { objectAt, textAt, valueAt } from '../../encoding/json-path.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import { fail, unverified } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import { type Requirements, hasPassed } from '../../report/verdict.ts';
import type { Context } from '../format.ts';
import { checkAttestedSigner } from './attested-key.ts';
import { checkClaims, checkValidity } from './check-claims.ts';
import { checkCompanions } from './check-companions.ts';
import { EVIDENCE } from './check-evidence.ts';
import { LOG } from './check-log.ts';
import { SIGNATURE, TRUST, findIssuerKey } from './check-signer.ts';
import { type Companion, ofKind } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { type CheckedDependency, checkDependencies } from './dependencies.ts';
import { CPOE_LIMITATIONS, assuranceOf, scopeOf, tierOf } from './describe.ts';
import { checkDisclosures } from './disclosures.ts';
import { exhibitsOf } from './exhibits.ts';
import { statedFacts } from './facts.ts';
import { startsAsJson } from './sniff.ts';
import { SOURCE } from './source.ts';

const BY_ISSUER: Requirements = { vouching: [SIGNATURE, TRUST], complete: ['corsair.credential', 'corsair.validity'] };
const BY_LOG_ALONE: Requirements = { vouching: [LOG], complete: [TRUST] };
const WRAPPER: Omission = {
  code: 'corsair.wrapper',
  message: 'Only the token in this JSON file is signed, and nothing beside it.',
};
const OTHER_CREDENTIAL = unverified(
  'corsair.other-credential',
  'This is a verifiable credential, but not a Corsair CPOE.',
  { text: 'Ask its issuer how to check it.' },
);

/** Runs every check on one token and its companions. A failure does not stop the others. */
export async function checkCpoe(
  cpoe: Cpoe,
  source: Outcome,
  companions: readonly Companion[],
  dependencies: readonly CheckedDependency[],
  context: Context,
): Promise<Finding> {
  const { jws, claims, subject, issuer, issuedAt } = cpoe;
  if (jws instanceof MalformedError) {
    return uncheckedFinding(cpoe, fail('corsair.malformed', `The CPOE cannot be read: ${jws.message}.`));
  }
  if ('@context' in claims && !('vc' in claims)) return uncheckedFinding(cpoe, OTHER_CREDENTIAL);

  const signer = await findIssuerKey(cpoe, jws, context.keyring);
  const key = 'key' in signer ? signer.key : undefined;
  const signed = key !== undefined;
  const ofCompanions = await checkCompanions(cpoe, companions, key, context);
  const signing = await checkAttestedSigner(
    signer,
    cpoe,
    ofKind(companions, 'attestation'),
    ofCompanions.witnesses,
    context,
  );
  const { check: validity, expiry } = checkValidity(cpoe, context.at);
  const onClaims = [...checkClaims(cpoe), validity];
  const { checks, notChecked, exhibits, ...outcome } = combine([
    signing,
    checkDisclosures(cpoe),
    { checks: onClaims },
    source,
    ofCompanions,
    checkDependencies(dependencies, signed),
  ]);

  const hasContent = hasPassed(checks, SOURCE) || hasPassed(checks, EVIDENCE);
  const disclosed: JsonObject = { ...claims, vc: { ...objectAt(claims, 'vc'), credentialSubject: subject } };
  const scope = textAt(subject, 'scope')?.trim();
  const keyFile = signing.found && 'file' in signing.found ? signing.found.file : undefined;
  const issuerName = valueAt(claims, 'vc', 'issuer', 'name');
  return newFinding({
    format: 'corsair',
    title: scope ? `Corsair CPOE for ${quote(scope)}` : 'Corsair CPOE',
    files: [cpoe.file, ...companions.map(({ file }) => file), ...(keyFile ? [keyFile] : [])],
    ...outcome,
    ...chooseRequirements(checks, outcome.witnesses.length > 0),
    scope: scopeOf(cpoe, hasContent),
    verifiedSummary: assuranceOf(signing, issuer, hasContent),
    notChecked: [...unique(notChecked), ...(startsAsJson(cpoe.file.headText) ? [WRAPPER] : []), ...CPOE_LIMITATIONS],
    claims: { ...disclosed, issuerTier: tierOf(signing, issuer, [...signing.checks, ...onClaims]) },
    exhibits: [...exhibitsOf({ issuer, issuerName, subject, issuedAt, expiry, id: claims.jti }, signed), ...exhibits],
    facts: statedFacts(cpoe, disclosed, companions, checks),
  });
}

function uncheckedFinding({ file }: Cpoe, check: Check): Finding {
  const notChecked: Omission[] = [{ code: check.code, message: 'Neither its signature nor what it says was checked.' }];
  return newFinding({ format: 'corsair', title: 'Unreadable token', files: [file], checks: [check], notChecked });
}

/**
 * Chooses the required checks. If the issuer is not trusted but a trusted log registered the token, the log vouches for
 * it instead, and an unknown issuer is reported as `missing` rather than `unverified`.
 */
function chooseRequirements(checks: Check[], isLogged: boolean): Pick<Finding, 'checks' | 'requires'> {
  if (!isLogged || hasPassed(checks, TRUST)) return { checks, requires: BY_ISSUER };
  const soften = (check: Check): Check =>
    check.code === TRUST && check.status === 'unverified' ? { ...check, status: 'missing' } : check;
  return { checks: checks.map(soften), requires: BY_LOG_ALONE };
}
