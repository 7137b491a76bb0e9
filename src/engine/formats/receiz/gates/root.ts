// Which of the user's keys vouches for a device, and for which pulses.
import { type PublicKey, keyFromSpki } from '../../../crypto/public-key.ts';
import { quote } from '../../../encoding/wording.ts';
import { fail, unverified } from '../../../report/checks.ts';
import type { Check } from '../../../report/result.ts';
import type { TrustEntry } from '../../../trust/entry.ts';
import { KNOWN_ISSUERS, type KnownIssuer } from '../../../trust/known-issuers.ts';
import { type Trust, type TrustedKey, dataOf } from '../../../trust/trust.ts';
import { pulseOf } from '../values.ts';
import type { Certificate } from './certificate.ts';

export interface Root extends TrustedKey {
  /** Whether it signed the certificate. A root that the certificate names may not have. */
  certifies: boolean;
}

export interface PublishedRoot {
  issuer: KnownIssuer;
  entry: TrustEntry;
  key: PublicKey;
}

const CURRENT_ROOT = { text: 'Ask the issuer to seal the file again under a root key that is in use.' };

/**
 * A key with a `kid` serves only under that name, and of several with one name the last. A key without one serves
 * wherever it signed the certificate. A revoked key is found under any name, so that the report can say so.
 */
export async function findRoot(certificate: Certificate, trust: Trust): Promise<Root | undefined> {
  const keys = trust.keys('issuer').filter(({ key, entry }) => key.type === 'Ed25519' && wasEverActive(entry));
  const named = keys.findLast(({ entry }) => entry.kid === certificate.issuerKid);
  const others = keys.filter(({ entry }) => entry.kid === undefined || entry.revoked);
  for (const root of named ? [named, ...others] : others) {
    if (await certificate.isSignedBy(root.key)) return { ...root, certifies: true };
  }
  return named && { ...named, certifies: false };
}

/** The known issuer's key that the certificate names, if it did sign the certificate. */
export async function findPublishedRoot(certificate: Certificate): Promise<PublishedRoot | undefined> {
  for (const issuer of KNOWN_ISSUERS) {
    const entry = issuer.entries.find(({ kid }) => kid === certificate.issuerKid);
    const key = entry && keyFromSpki(dataOf(entry));
    if (entry && key && (await certificate.isSignedBy(key))) return { issuer, entry, key };
  }
  return undefined;
}

/** Undefined where the root was in use at this pulse. Both ends of its life are included. */
export function checkLifecycle(entry: TrustEntry, pulse: bigint | undefined): Check | undefined {
  const { from, until } = lifeOf(entry);
  const name = quote(entry.name);
  if (pulse === undefined) return fail('receiz.root-inactive', 'The seal has no pulse by which to judge its root key.');
  if (from !== undefined && pulse < from) {
    return fail('receiz.root-inactive', `The seal is dated before its root key, ${name}, came into use.`);
  }
  if (until === undefined && entry.attributes?.status === 'retired') {
    return unverified(
      'receiz.root-retired',
      `The root key ${name} is retired, and does not say since when.`,
      CURRENT_ROOT,
    );
  }
  if (until === undefined || pulse <= until) return undefined;
  return unverified('receiz.root-retired', `The seal is dated after its root key, ${name}, was retired.`, CURRENT_ROOT);
}

function lifeOf({ attributes }: TrustEntry): { from: bigint | undefined; until: bigint | undefined } {
  return { from: pulseOf(attributes?.activeFromPulse), until: pulseOf(attributes?.retiredAtPulse) };
}

function wasEverActive(entry: TrustEntry): boolean {
  const { from, until } = lifeOf(entry);
  return from === undefined || until === undefined || from <= until;
}
