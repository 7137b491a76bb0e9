// Checks a statement's claims: the validity period and, for a did:x509 issuer, the certificate chain.
import { ASK_FOR_ANOTHER } from '../../cose/check-headers.ts';
import { type Claims, type Moment, checkPeriod } from '../../cose/claims.ts';
import { CLAIM_NAMES } from '../../cose/labels.ts';
import { toNotation } from '../../encoding/cbor-notation.ts';
import { sameCbor } from '../../encoding/cbor-value.ts';
import { quoteAll } from '../../encoding/wording.ts';
import { MalformedError, asMalformed, attempt } from '../../errors.ts';
import { fail, missing, pass, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { type Certificate, isSelfIssued } from '../../trust/x509/certificate.ts';
import { DID_X509, UncheckableChainError, matchDidX509, resolveDidX509 } from '../../trust/x509/did-x509.ts';
import type { ContentOutcome } from './check-content.ts';
import type { Statement } from './statement.ts';
import { isToken } from './token.ts';

export interface ClaimsOutcome {
  checks: Check[];
  /** The claim sets whose did:x509 issuer is not confirmed by a valid signature. */
  unconfirmed: Set<Claims>;
}

/** A signer that an issuer claim may refer to. */
interface Claimant {
  chain: Certificate[];
  /** Whether its signature is valid. The chain alone proves nothing, since anyone can attach one. */
  hasSigned: boolean;
}

const CLAIMS_DETACHED = unverified(
  'cose.claims-detached',
  'Its claims are in a separate file that could not be confirmed, so their dates were not checked.',
  { text: 'Add the file that was signed, and the signer’s key.', action: 'add-files' },
);
const CHAIN_UNPROVEN = unverified(
  'cose.did-unchecked',
  'The issuer’s did:x509 name is not confirmed: it fits a certificate chain, but no signature under that chain has proved good.',
  { text: 'See the check on the signature: the name is confirmed once that passes.' },
);

export async function checkClaims(
  { message, content, claims, signers }: Statement,
  { signatures }: ContentOutcome,
  moment: Moment,
  now: Date,
): Promise<ClaimsOutcome> {
  const all = signers.map((signer, index) => ({ ...signer, hasSigned: !!signatures[index]?.key }));
  const intact = all.some(({ hasSigned }) => hasSigned);
  const sets = [
    ...claims.map((set) => ({ set, claimants: all })),
    ...all.flatMap((signer) => (signer.claims ? [{ set: signer.claims, claimants: [signer] }] : [])),
  ];
  const checks = !intact && content?.form === 'detached' && isToken(message, content) ? [CLAIMS_DETACHED] : [];
  checks.push(...checkHeaderMatchesPayload(claims));
  const unconfirmed = new Set<Claims>();
  for (const { set, claimants } of sets) {
    const did = await checkIssuer(set.issuer, claimants);
    if (did) checks.push(did);
    if (did && did.status !== 'pass') unconfirmed.add(set);
    // A statement may be logged before its period starts, for example because of clock skew. In that case ignore the
    // log's time and use the evaluation time.
    const isEarly = set.notBefore && moment.at < set.notBefore;
    checks.push(...checkPeriod(set, isEarly ? { at: now, isWitnessed: false } : moment, intact));
  }
  return { checks, unconfirmed };
}

/**
 * A claim in both the header and the payload must have the same value (RFC 9597, section 2). Otherwise two verifiers
 * could read different values.
 */
function checkHeaderMatchesPayload([header, payload]: readonly Claims[]): Check[] {
  const differing = [...(header?.all ?? [])].flatMap(([key, value]) => {
    const other = payload?.all.get(key);
    return other === undefined || sameCbor(value, other) ? [] : (CLAIM_NAMES.get(key) ?? toNotation(key));
  });
  if (differing.length === 0) return [];
  const message = `Its header and its payload disagree on ${quoteAll(differing)}.`;
  return [fail('cose.claims-differ', message, ASK_FOR_ANOTHER)];
}

/** A did:x509 must fit the chain of one of the claimants. */
async function checkIssuer(issuer: string | undefined, claimants: readonly Claimant[]): Promise<Check | undefined> {
  if (!issuer?.startsWith(DID_X509)) return undefined;
  const checks = await Promise.all(claimants.map((claimant) => checkDidAgainstChain(issuer, claimant)));
  return checks.find(({ status }) => status === 'pass') ?? checks.find(({ status }) => status !== 'fail') ?? checks[0];
}

async function checkDidAgainstChain(did: string, { chain, hasSigned }: Claimant): Promise<Check> {
  const resolved = await resolveDidX509(did, chain).catch(asMalformed);
  if (resolved instanceof UncheckableChainError) {
    const message = `The issuer’s did:x509 name cannot be checked: ${resolved.message}.`;
    return unverified('cose.did-unchecked', message, ASK_FOR_ANOTHER);
  }
  if (pinsOwnCertificate(did, chain)) {
    return missing(
      'cose.did-self-signed',
      'The issuer’s did:x509 name pins the signer’s own certificate, which that method does not allow, so the name is not confirmed.',
      { text: 'Ask the issuer to sign with a certificate that an authority issued, or to name another issuer.' },
    );
  }
  if (!(resolved instanceof MalformedError) && resolved.maySign) {
    return hasSigned ? pass('cose.did', 'The issuer’s did:x509 name fits the certificate chain.') : CHAIN_UNPROVEN;
  }
  const why = resolved instanceof MalformedError ? resolved.message : 'its key is not meant for signatures';
  return fail('cose.did', `The issuer’s did:x509 name does not fit the certificate chain: ${why}.`, ASK_FOR_ANOTHER);
}

/**
 * Whether the DID pins the signer's own self-signed certificate. CoseSignTool writes such DIDs: they are no sign of
 * tampering, but can never resolve.
 */
function pinsOwnCertificate(did: string, [leaf, issuer]: readonly Certificate[]): boolean {
  return !!leaf && !issuer && isSelfIssued(leaf) && typeof attempt(() => matchDidX509(did, leaf, [leaf])) === 'string';
}
