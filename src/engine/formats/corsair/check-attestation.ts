// A key attestation: a trusted root vouches for an issuer's key, which it names by its thumbprint.
import { type PublicKey, sameKey } from '../../crypto/public-key.ts';
import { thumbprintOf } from '../../crypto/thumbprint.ts';
import { toHex } from '../../encoding/bytes.ts';
import { listAt, numberAt, objectAt, textAt, toDisplayText } from '../../encoding/json-path.ts';
import { asString, isJsonObject } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import { fail, missing, note, pass } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import type { Judgement } from '../../trust/judge.ts';
import { beyondScope } from '../../trust/rules.ts';
import type { HeldKey, Keyring } from '../../trust/trust.ts';
import type { Context } from '../format.ts';
import { headerFault } from './check-claims.ts';
import { findSigner, keyUseOf, namedKeys } from './check-signer.ts';
import type { Cpoe } from './cpoe.ts';
import { didWebUrl } from './did.ts';
import type { Jws } from './signed.ts';
import { checkTimes } from './times.ts';

export interface AttestationOutcome {
  checks: Check[];
  /** The trusted key that signed the attestation. */
  root?: Pick<Judgement, 'signers' | 'vouched'>;
  /** The attestation is unreadable, unsigned or forged. */
  isBroken?: boolean;
  /** The attestation is for a key that did not sign the CPOE. */
  isForOtherKey?: boolean;
}

export const ATTESTATION = 'corsair.attestation';
const WHAT = 'The key attestation';

export async function checkAttestation(
  jws: Jws | MalformedError,
  cpoe: Cpoe,
  signer: HeldKey | undefined,
  context: Context,
): Promise<AttestationOutcome> {
  const { keyring, at } = context;
  if (jws instanceof MalformedError) {
    return { checks: [fail(ATTESTATION, `${WHAT} cannot be read: ${jws.message}.`)], isBroken: true };
  }
  const refusal = headerFault(jws, WHAT);
  if (refusal) return { checks: [refusal], isBroken: refusal.status === 'fail' };

  const key = signer?.key;
  const isForOtherKey = key !== undefined && !namesKey(jws, key);
  const fault = subjectFault(jws, cpoe);
  const terms = fault
    ? [fault]
    : isForOtherKey
      ? [otherKeyCheck(signer)]
      : [checkScope(jws, cpoe, key), checkPeriod(jws, at)];

  // Corsair names the root's key by an id that its DID document does not list, so each of the root's keys is tried.
  const rootName = asString(jws.claims.iss);
  const named = namedKeys(jws, keyring);
  const found = await findSigner(
    jws,
    named,
    keysOf(rootName, keyring),
    keyring.keysForRole('issuer').filter(({ dids, certificate }) => dids.length === 0 && !certificate),
  );
  if (!found && named.length > 0) {
    const forged = fail(`${ATTESTATION}-root`, `${WHAT} was changed after signing, or is forged.`);
    return { checks: [...terms, forged], isBroken: true };
  }
  if (!found) return { checks: [...terms, unknownRoot(rootName)], isForOtherKey };
  // Do not list the root as a signer, or a policy would treat it as vouching for this CPOE.
  if (isForOtherKey) return { checks: terms, isForOtherKey };
  const { checks, root } = await checkRootTrust(jws, found, cpoe, key, context);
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
  const message = `${WHAT} is for ${quote(toDisplayText(sub))}, but the CPOE is from ${quote(issuer ?? '')}.`;
  return fail(`${ATTESTATION}-subject`, message);
}

/**
 * An attestation for another key is no sign of tampering, since issuers change keys. The status is `note` if the CPOE's
 * key is among the user's trusted keys, and `missing` otherwise.
 */
function otherKeyCheck(signer: HeldKey | undefined): Check {
  const code = `${ATTESTATION}-key`;
  const message = `${WHAT} is for another key than the one that signed the CPOE, and says nothing about this one.`;
  if (signer && !('file' in signer)) return note(code, message);
  return missing(code, message, { text: 'Ask the issuer for an attestation of the key that signed this CPOE.' });
}

function checkScope({ claims }: Jws, cpoe: Cpoe, key: PublicKey | undefined): Check {
  const use = keyUseOf(cpoe, 'sign');
  const beyond = beyondScope({ purposes: [], sources: [], frameworks: listAt(claims, 'scope', 'frameworks') }, use);
  if (beyond && use.frameworks) return fail(`${ATTESTATION}-scope`, `${WHAT} ${beyond}.`);
  if (beyond)
    return missing(`${ATTESTATION}-scope`, `${WHAT} ${beyond}.`, {
      text: 'Ask for the CPOE with its frameworks disclosed.',
    });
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

/** Asks the judge whether the trusted key that signed the attestation may attest `attested` for this CPOE. */
async function checkRootTrust(
  { claims }: Jws,
  { key }: HeldKey,
  cpoe: Cpoe,
  attested: PublicKey | undefined,
  { keyring, judge }: Context,
): Promise<AttestationOutcome> {
  const [rootName, seconds] = [asString(claims.iss), numberAt(claims, 'iat')];
  const { checks, signers, vouched } = await judge.assessSigning({
    key,
    role: 'issuer',
    codes: { trust: `${ATTESTATION}-root`, purpose: `${ATTESTATION}-limits` },
    claimedIssuers: [rootName],
    claimedTime: seconds === undefined ? undefined : new Date(seconds * 1000),
    corsair: keyUseOf(cpoe, 'attest'),
  });
  // If the user already trusts keys for this issuer, a different root may attest only those keys. Otherwise any trusted
  // issuer could attest a key of its own in the name of any other.
  const pinned = rootName === cpoe.issuer ? [] : keysOf(cpoe.issuer, keyring);
  if (vouched.length > 0 && attested && pinned.length > 0 && !pinned.some((held) => sameKey(held.key, attested))) {
    const message = `${WHAT} is for a key that is not among those you trust for ${quote(cpoe.issuer ?? '')}.`;
    const next = { text: 'If the issuer has a new key, trust its current did.json.', action: 'open-trust' } as const;
    return { checks: [missing(`${ATTESTATION}-conflict`, message, next)] };
  }
  const signer = { ...signers[0], role: 'attester', ...(rootName && { claimedName: rootName }) };
  return {
    checks: checks.map((check) => ({ ...check, message: `${WHAT}: ${check.message}` })),
    ...(signer.standing !== 'unknown' && { root: { signers: [signer], vouched } }),
  };
}

function keysOf(did: string | undefined, keyring: Keyring): HeldKey[] {
  return keyring.keysForRole('issuer').filter(({ dids }) => did !== undefined && dids.includes(did));
}

function unknownRoot(name: string | undefined): Check {
  const url = didWebUrl(name);
  const message = `No key that you trust signed the key attestation: ${quote(name ?? '')} is unknown to you, or the attestation was changed.`;
  const text = `If you rely on that root, add its key to your trusted keys${url ? `, from ${url}` : ''}.`;
  return missing(`${ATTESTATION}-root`, message, { text, action: 'open-trust' });
}
