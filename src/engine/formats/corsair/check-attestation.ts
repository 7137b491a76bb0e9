// Key attestations: a trusted root vouches for an issuer's key, which it names by its thumbprint.
import { type PublicKey, sameKey } from '../../crypto/public-key.ts';
import { thumbprintOf } from '../../crypto/thumbprint.ts';
import { toHex } from '../../encoding/bytes.ts';
import { asString, isJsonObject } from '../../encoding/json.ts';
import { numberAt, objectAt, shown } from '../../encoding/json-path.ts';
import { MalformedError, orUndefined } from '../../errors.ts';
import { fail, missing, pass, unverified } from '../../report/checks.ts';
import type { Check, Signer } from '../../report/result.ts';
import { quote } from '../../report/wording.ts';
import { signerOf, standingCheck } from '../../trust/standing.ts';
import { refuseHeader } from './check-claims.ts';
import { ASK_FOR_PROPER_KEY, INTACT, type Keys, type Signing, TRUST, judgeSigner } from './check-signer.ts';
import type { Attestation } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { didWebUrl } from './did.ts';
import { beyondFrameworks, beyondLimits, hiddenFrameworks } from './key-limits.ts';
import { findSigner } from './keyring.ts';
import type { Jws } from './signed.ts';
import { checkTimes } from './times.ts';

interface Attesting {
  checks: Check[];
  /** The trusted key that signed the attestation. */
  root?: Signer;
}

const CODE = 'corsair.attestation';
const WHAT = 'The key attestation';

/** Adds the attestations' checks to `signing`, and lets a sound one vouch for a key that came with the evidence. */
export async function withAttestations(
  signing: Signing,
  cpoe: Cpoe,
  attestations: readonly Attestation[],
  keys: Keys,
  at: Date,
): Promise<Signing> {
  // An issuer that has changed keys may pass on the attestations of all of them.
  const { key, supplied } = signing;
  const fitting = attestations.filter(({ jws }) => key && namesKey(orUndefined(jws), key));
  const broken = attestations.filter(({ jws }) => jws instanceof MalformedError);
  const results = await Promise.all(
    (fitting.length > 0 ? [...fitting, ...broken] : attestations).map(({ jws }) =>
      checkAttestation(jws, cpoe, key, keys, at),
    ),
  );
  const checks = results.flatMap((result) => result.checks);
  const roots = results.flatMap(({ root }) => root ?? []);
  const [signer] = signing.signers;
  const root = results.find((result) => result.checks.every(({ status }) => status === 'pass'))?.root;
  if (!root || !supplied || signer?.standing !== 'unknown') {
    return { ...signing, checks: [...signing.checks, ...checks], signers: [...signing.signers, ...roots] };
  }

  // The issuer's own document is not trusted, but its limits hold.
  const use = { issuer: cpoe.issuer, subject: cpoe.subject, purpose: 'sign' } as const;
  const own = judgeSigner(supplied, keys.supplied, use, cpoe.issuedAt);
  // So do those of the user's own copy of the key, under whatever name the token gives it.
  const copies = keys.issuers.of(cpoe.issuer).filter((known) => sameKey(known.key, supplied.key));
  const judged = [own, ...copies.map((known) => judgeSigner(known, keys.issuers, use, cpoe.issuedAt))];
  const objections = judged.flatMap((each) => each.checks).filter(({ status }) => status !== 'pass');
  const vouched = pass(TRUST, `You trust ${quote(root.name ?? '')}, which attests the signer’s key.`);
  return {
    ...signing,
    checks: [INTACT, ...(objections.length > 0 ? objections : [vouched]), ...checks],
    signers: [...own.signers.map((issuer) => ({ ...issuer, name: root.name })), ...roots],
  };
}

function namesKey(jws: Jws | undefined, key: PublicKey): boolean {
  return asString(jws?.claims.orgKeyFingerprint)?.toLowerCase() === toHex(thumbprintOf(key));
}

async function checkAttestation(
  jws: Jws | MalformedError,
  cpoe: Cpoe,
  key: PublicKey | undefined,
  { issuers }: Keys,
  at: Date,
): Promise<Attesting> {
  if (jws instanceof MalformedError) return { checks: [fail(CODE, `${WHAT} cannot be read: ${jws.message}.`)] };
  const refusal = refuseHeader(jws, WHAT);
  if (refusal) return { checks: [refusal] };

  const { exp, nbf, iat, iss } = jws.claims;
  const { validFrom, validUntil } = objectAt(jws.claims, 'scope');
  const checks = [
    checkTerms(jws, cpoe, key),
    checkTimes(`${CODE}-`, WHAT, { exp, nbf, iat, validFrom, validUntil }, at).check,
  ];
  // Corsair names the root's key by an id that its DID document does not list, so each of the root's keys is tried.
  const issuer = asString(iss);
  const named = issuers.named(asString(jws.header.kid));
  const found = await findSigner(jws, named, issuers.of(issuer), issuers.bare);
  if (!found) return { checks: [...checks, unconfirmed(issuer, named.length > 0)] };

  const seconds = numberAt(jws.claims, 'iat');
  const signedAt = seconds === undefined ? undefined : new Date(seconds * 1000);
  const judgement = issuers.trust.judge(found.entry, signedAt);
  const beyond = beyondLimits(issuers, found.entry, { issuer, purpose: 'attest', subject: cpoe.subject });
  if (beyond) {
    const message = `${WHAT} is signed by a key that ${beyond}.`;
    return { checks: [...checks, unverified(`${CODE}-limits`, message, ASK_FOR_PROPER_KEY)] };
  }
  // Otherwise any issuer that the user trusts could attest a key of its own in the name of any other.
  const pinned = issuers.of(cpoe.issuer);
  if (key && issuer !== cpoe.issuer && pinned.length > 0 && !pinned.some((known) => sameKey(known.key, key))) {
    const message = `${WHAT} is for a key that is not among those you trust for ${quote(cpoe.issuer ?? '')}.`;
    const next = { text: 'If the issuer has a new key, trust its current did.json.', action: 'open-trust' } as const;
    return { checks: [...checks, missing(`${CODE}-conflict`, message, next)] };
  }
  const standing = standingCheck(`${CODE}-root`, judgement, signedAt);
  return {
    checks: [...checks, { ...standing, message: `${WHAT}: ${standing.message}` }],
    root: { ...signerOf('attester', found.key, judgement), ...(issuer && { claimedName: issuer }) },
  };
}

function checkTerms(jws: Jws, { issuer, subject }: Cpoe, key: PublicKey | undefined): Check {
  const { type, scope, sub, orgKeyFingerprint } = jws.claims;
  if (type !== 'CorsairKeyAttestation' || !isJsonObject(scope) || !asString(orgKeyFingerprint)) {
    return fail(CODE, `${WHAT} lacks its type, its scope or the key’s fingerprint.`);
  }
  if (sub === undefined || sub !== issuer) {
    return fail(`${CODE}-subject`, `${WHAT} is for ${quote(shown(sub))}, but the CPOE is from ${quote(issuer ?? '')}.`);
  }
  const beyond = beyondFrameworks(scope, subject);
  if (beyond) return fail(`${CODE}-scope`, `${WHAT} ${beyond}.`);
  const hidden = hiddenFrameworks(scope, subject);
  if (hidden)
    return missing(`${CODE}-scope`, `${WHAT} ${hidden}.`, { text: 'Ask for the CPOE with its frameworks disclosed.' });
  if (!key) {
    const next = { text: 'Add the issuer’s did.json to the files.', action: 'add-files' } as const;
    return missing(`${CODE}-key`, `${WHAT} does not hold the key itself, and none that was supplied fits.`, next);
  }
  if (!namesKey(jws, key)) return fail(`${CODE}-key`, `${WHAT} is for another key than the one that signed the CPOE.`);
  return pass(CODE, `${WHAT} names this issuer and its key, and covers these frameworks.`);
}

function unconfirmed(issuer: string | undefined, namesTrustedKey: boolean): Check {
  const code = `${CODE}-root`;
  if (namesTrustedKey) return fail(code, `${WHAT} was changed after signing, or is forged.`);
  const url = didWebUrl(issuer);
  const message = `No key that you trust signed the key attestation: ${quote(issuer ?? '')} is unknown to you, or the attestation was changed.`;
  const text = `If you rely on that root, add its key to your trusted keys${url ? `, from ${url}` : ''}.`;
  return missing(code, message, { text, action: 'open-trust' });
}
