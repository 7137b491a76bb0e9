// A key attestation: a trusted root vouches for an issuer's key, which it names by its thumbprint.
import { type PublicKey, sameKey } from '../../crypto/public-key.ts';
import { thumbprintOf } from '../../crypto/thumbprint.ts';
import { toHex } from '../../encoding/bytes.ts';
import { numberAt, objectAt, shown, textAt } from '../../encoding/json-path.ts';
import { asString, isJsonObject } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import { fail, missing, note, pass, unverified } from '../../report/checks.ts';
import type { Check, Signer } from '../../report/result.ts';
import { signerOf, standingCheck } from '../../trust/standing.ts';
import type { TrustedKey } from '../../trust/trust.ts';
import { refuseHeader } from './check-claims.ts';
import { ASK_FOR_PROPER_KEY, type Signing } from './check-signer.ts';
import type { Cpoe } from './cpoe.ts';
import { didWebUrl } from './did.ts';
import { beyondFrameworks, beyondLimits, hiddenFrameworks } from './key-limits.ts';
import { type Keyring, findSigner } from './keyring.ts';
import type { Jws } from './signed.ts';
import { checkTimes } from './times.ts';

export interface Attesting {
  checks: Check[];
  /** The trusted key that signed the attestation. */
  root?: Signer;
  /** It cannot be read, is not signed, or is forged. */
  isBroken?: boolean;
  /** It is about a key that did not sign the CPOE. */
  isForOtherKey?: boolean;
}

export const ATTESTATION = 'corsair.attestation';
const WHAT = 'The key attestation';

export async function checkAttestation(
  jws: Jws | MalformedError,
  cpoe: Cpoe,
  signing: Signing,
  issuers: Keyring,
  at: Date,
): Promise<Attesting> {
  if (jws instanceof MalformedError) {
    return { checks: [fail(ATTESTATION, `${WHAT} cannot be read: ${jws.message}.`)], isBroken: true };
  }
  const refusal = refuseHeader(jws, WHAT);
  if (refusal) return { checks: [refusal], isBroken: refusal.status === 'fail' };

  const { key } = signing;
  const isForOtherKey = key !== undefined && !namesKey(jws, key);
  const fault = subjectFault(jws, cpoe);
  const terms = fault
    ? [fault]
    : isForOtherKey
      ? [otherKey(signing)]
      : [checkScope(jws, cpoe, key), checkPeriod(jws, at)];

  // Corsair names the root's key by an id that its DID document does not list, so each of the root's keys is tried.
  const rootName = asString(jws.claims.iss);
  const named = issuers.named(asString(jws.header.kid));
  const found = await findSigner(jws, named, issuers.of(rootName), issuers.bare);
  if (!found && named.length > 0) {
    const forged = fail(`${ATTESTATION}-root`, `${WHAT} was changed after signing, or is forged.`);
    return { checks: [...terms, forged], isBroken: true };
  }
  if (!found) return { checks: [...terms, unknownRoot(rootName)], isForOtherKey };
  // Its root is not named as a signer, or a policy would take it to vouch for this CPOE.
  if (isForOtherKey) return { checks: terms, isForOtherKey };
  const { checks, root } = judgeRoot(jws, found, cpoe, key, issuers);
  return { checks: [...terms, ...checks], root };
}

function namesKey({ claims }: Jws, key: PublicKey): boolean {
  return textAt(claims, 'orgKeyFingerprint')?.toLowerCase() === toHex(thumbprintOf(key));
}

function subjectFault({ claims }: Jws, { issuer }: Cpoe): Check | undefined {
  const { type, scope, sub, orgKeyFingerprint } = claims;
  if (type !== 'CorsairKeyAttestation' || !isJsonObject(scope) || !asString(orgKeyFingerprint)) {
    return fail(ATTESTATION, `${WHAT} lacks its type, its scope or the key’s fingerprint.`);
  }
  if (sub !== undefined && sub === issuer) return undefined;
  const message = `${WHAT} is for ${quote(shown(sub))}, but the CPOE is from ${quote(issuer ?? '')}.`;
  return fail(`${ATTESTATION}-subject`, message);
}

/** Issuers change keys, so this is no sign of tampering. It is a lack only where the user does not know the key. */
function otherKey({ entry }: Signing): Check {
  const code = `${ATTESTATION}-key`;
  const message = `${WHAT} is for another key than the one that signed the CPOE, and says nothing about this one.`;
  if (entry) return note(code, message);
  return missing(code, message, { text: 'Ask the issuer for an attestation of the key that signed this CPOE.' });
}

function checkScope({ claims }: Jws, cpoe: Cpoe, key: PublicKey | undefined): Check {
  const scope = objectAt(claims, 'scope');
  const beyond = beyondFrameworks(scope, cpoe);
  if (beyond) return fail(`${ATTESTATION}-scope`, `${WHAT} ${beyond}.`);
  const hidden = hiddenFrameworks(scope, cpoe);
  if (hidden) {
    const next = { text: 'Ask for the CPOE with its frameworks disclosed.' };
    return missing(`${ATTESTATION}-scope`, `${WHAT} ${hidden}.`, next);
  }
  if (!key) {
    const message = `${WHAT} does not hold the key itself, and none that was supplied fits.`;
    return missing(`${ATTESTATION}-key`, message, {
      text: 'Add the issuer’s did.json to the files.',
      action: 'add-files',
    });
  }
  return pass(ATTESTATION, `${WHAT} names this issuer and its key, and covers these frameworks.`);
}

function checkPeriod({ claims }: Jws, at: Date): Check {
  const { exp, nbf, iat } = claims;
  const { validFrom, validUntil } = objectAt(claims, 'scope');
  return checkTimes(`${ATTESTATION}-`, WHAT, { exp, nbf, iat, validFrom, validUntil }, at).check;
}

/** Whether the trusted key under which the attestation verified may attest `attested` for this CPOE. */
function judgeRoot(
  { claims }: Jws,
  root: TrustedKey,
  cpoe: Cpoe,
  attested: PublicKey | undefined,
  issuers: Keyring,
): Attesting {
  const rootName = asString(claims.iss);
  const beyond = beyondLimits(issuers, root.entry, { issuer: rootName, purpose: 'attest', content: cpoe });
  if (beyond) {
    const message = `${WHAT} is signed by a key that ${beyond}.`;
    return { checks: [unverified(`${ATTESTATION}-limits`, message, ASK_FOR_PROPER_KEY)] };
  }
  // Otherwise any issuer that the user trusts could attest a key of its own in the name of any other.
  const pinned = rootName === cpoe.issuer ? [] : issuers.of(cpoe.issuer);
  if (attested && pinned.length > 0 && !pinned.some(({ key }) => sameKey(key, attested))) {
    const message = `${WHAT} is for a key that is not among those you trust for ${quote(cpoe.issuer ?? '')}.`;
    const next = { text: 'If the issuer has a new key, trust its current did.json.', action: 'open-trust' } as const;
    return { checks: [missing(`${ATTESTATION}-conflict`, message, next)] };
  }

  const seconds = numberAt(claims, 'iat');
  const signedAt = seconds === undefined ? undefined : new Date(seconds * 1000);
  const judgement = issuers.judge(root.entry, signedAt);
  const standing = standingCheck(`${ATTESTATION}-root`, judgement, signedAt);
  return {
    checks: [{ ...standing, message: `${WHAT}: ${standing.message}` }],
    root: { ...signerOf('attester', root.key, judgement), ...(rootName && { claimedName: rootName }) },
  };
}

function unknownRoot(name: string | undefined): Check {
  const url = didWebUrl(name);
  const message = `No key that you trust signed the key attestation: ${quote(name ?? '')} is unknown to you, or the attestation was changed.`;
  const text = `If you rely on that root, add its key to your trusted keys${url ? `, from ${url}` : ''}.`;
  return missing(`${ATTESTATION}-root`, message, { text, action: 'open-trust' });
}
