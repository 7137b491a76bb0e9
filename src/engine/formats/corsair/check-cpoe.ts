import { unique } from '../../collections.ts';
import { objectAt, textAt, valueAt } from '../../encoding/json-path.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import { combine } from '../../finding/outcome.ts';
import { fail, unverified } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import { type Requirements, hasPassed } from '../../report/verdict.ts';
import { type Finding, newFinding } from '../format.ts';
import { withAttestations } from './attested-key.ts';
import { checkClaims, checkValidity, refuseHeader } from './check-claims.ts';
import { checkCompanions } from './check-companions.ts';
import { EVIDENCE } from './check-evidence.ts';
import { LOG } from './check-log.ts';
import { type Keys, SIGNATURE, type Signing, TRUST, checkSigner } from './check-signer.ts';
import { SOURCE } from './check-source.ts';
import { type Companion, ofKind } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { type CheckedDependency, checkDependencies } from './dependencies.ts';
import { BEYOND_A_CPOE, assuranceOf, scopeOf, tierOf } from './describe.ts';
import { checkDisclosures } from './disclosures.ts';
import { exhibitsOf } from './exhibits.ts';
import { factsOf } from './facts.ts';
import type { Jws } from './signed.ts';

const BY_ISSUER: Requirements = { vouching: [SIGNATURE, TRUST], complete: ['corsair.credential', 'corsair.validity'] };
const BY_LOG_ALONE: Requirements = { vouching: [LOG], complete: [TRUST] };
const OTHER_CREDENTIAL = unverified(
  'corsair.other-credential',
  'This is a verifiable credential, but not a Corsair CPOE.',
  { text: 'Ask its issuer how to check it.' },
);

/** Runs every check on one token and its companions. A failure does not stop the others. */
export async function checkCpoe(
  cpoe: Cpoe,
  companions: readonly Companion[],
  dependencies: readonly CheckedDependency[],
  keys: Keys,
  at: Date,
): Promise<Finding> {
  const { jws, claims, subject, issuer, issuedAt } = cpoe;
  if (jws instanceof MalformedError) {
    return unchecked(cpoe, fail('corsair.malformed', `The CPOE cannot be read: ${jws.message}.`));
  }
  if ('@context' in claims && !('vc' in claims)) return unchecked(cpoe, OTHER_CREDENTIAL);

  const signing = await checkSigning(cpoe, jws, companions, keys, at);
  const signed = signing.key !== undefined;
  const { check: validity, expiry } = checkValidity(cpoe, at);
  const onClaims = [...checkClaims(cpoe), validity];
  const { outcomes, registrations } = await checkCompanions(cpoe, companions, signing.key, keys.logs, at);
  const { checks, notChecked, exhibits, covered, coverage, signers } = combine([
    signing,
    checkDisclosures(cpoe),
    { checks: onClaims },
    ...outcomes,
    checkDependencies(dependencies, signed),
  ]);

  const hasContent = hasPassed(checks, SOURCE) || hasPassed(checks, EVIDENCE);
  const disclosed: JsonObject = { ...claims, vc: { ...objectAt(claims, 'vc'), credentialSubject: subject } };
  const scope = textAt(subject, 'scope')?.trim();
  const keyFile = signing.supplied && keys.fileOf.get(signing.supplied.entry);
  const issuerName = valueAt(claims, 'vc', 'issuer', 'name');
  return newFinding({
    format: 'corsair',
    title: scope ? `Corsair CPOE for ${quote(scope)}` : 'Corsair CPOE',
    files: [cpoe.file, ...companions.map(({ file }) => file), ...(keyFile ? [keyFile] : [])],
    covered,
    coverage,
    signers,
    ...grounds(checks, registrations.length > 0),
    scope: scopeOf(cpoe, hasContent),
    assurance: assuranceOf(signing, issuer, hasContent),
    notChecked: [...unique(notChecked), ...BEYOND_A_CPOE],
    claims: { ...disclosed, issuerTier: tierOf(signing, issuer, [...signing.checks, ...onClaims]) },
    exhibits: [...exhibitsOf({ issuer, issuerName, subject, issuedAt, expiry, id: claims.jti }, signed), ...exhibits],
    facts: factsOf({ cpoe, disclosed, companions, checks, signing, registrations }),
  });
}

function unchecked({ file }: Cpoe, check: Check): Finding {
  const notChecked: Omission[] = [{ code: check.code, message: 'Neither its signature nor what it says was checked.' }];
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

/** A trusted log vouches that this token was registered, even where nothing vouches for its issuer. */
function grounds(checks: Check[], isLogged: boolean): Pick<Finding, 'checks' | 'requires'> {
  if (!isLogged || hasPassed(checks, TRUST)) return { checks, requires: BY_ISSUER };
  const soften = (check: Check): Check =>
    check.code === TRUST && check.status === 'unverified' ? { ...check, status: 'missing' } : check;
  return { checks: checks.map(soften), requires: BY_LOG_ALONE };
}
