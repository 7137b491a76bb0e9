// The part of the signature gate that depends on what the user trusts.
import { unique } from '../../../collections.ts';
import { keyFromSpki } from '../../../crypto/public-key.ts';
import { asBigCount } from '../../../encoding/json-path.ts';
import type { JsonObject } from '../../../encoding/json.ts';
import { quote } from '../../../encoding/wording.ts';
import { fail, pass, unverified } from '../../../report/checks.ts';
import type { Check, Signer } from '../../../report/result.ts';
import type { TrustEntry } from '../../../report/trust-entry.ts';
import { dataOf } from '../../../trust/entry.ts';
import type { Vouched } from '../../../trust/judge.ts';
import { KNOWN_ISSUERS, type KnownIssuer } from '../../../trust/known-issuers.ts';
import type { Context } from '../../format.ts';
import type { Certificate } from './certificate.ts';
import { createdAt } from './fields.ts';

export interface RootStanding {
  checks: Check[];
  /** The root that certified the device, as far as it is known. */
  signer?: Signer;
  vouched: Vouched[];
}

const ROOT_CODES = {
  trust: 'receiz.trust',
  'not-active': 'receiz.root-inactive',
  retired: 'receiz.root-retired',
} as const;

export async function checkStanding(
  bundle: JsonObject,
  certificate: Certificate,
  { keyring, judge }: Context,
): Promise<RootStanding> {
  const { device, issuerKid } = certificate;
  const signing = { role: 'issuer', claimedTime: createdAt(bundle) } as const;
  // If the user has revoked the device's key, fail under any root, with a separate check code.
  const ofDevice = await judge.assessSigning({ ...signing, key: device, codes: { trust: 'receiz.device' } });
  const revoked = ofDevice.signers[0].standing === 'revoked' ? ofDevice.checks : [];

  const keys = keyring.keysForRole('issuer').filter(({ key, certificate }) => key.type === 'Ed25519' && !certificate);
  const named = keys.filter(({ kid }) => kid === issuerKid);
  for (const { key, name, kid } of unique([...named, ...keys.filter(({ kid }) => kid === undefined), ...keys])) {
    if (!(await certificate.isSignedBy(key))) continue;
    const receiz = { pulse: asBigCount(bundle.kaiPulseEternal) };
    const delegate = revoked.length > 0 ? undefined : device;
    const { checks, signers, vouched } = await judge.assessSigning({
      ...signing,
      key,
      delegate,
      receiz,
      codes: ROOT_CODES,
    });
    // Accept a key that has a `kid` only if the certificate names that `kid`. Report a revoked key whatever the name.
    if (kid !== undefined && kid !== issuerKid && signers[0].standing !== 'revoked') break;
    const certified = pass('receiz.certificate', `The device’s certificate is signed by ${quote(name)}.`);
    return {
      checks: [...revoked, certified, ...checks],
      signer: { ...signers[0], claimedName: issuerKid },
      vouched: revoked.length > 0 ? [] : vouched,
    };
  }
  if (named[0]) {
    const message = `The device’s certificate names ${quote(named[0].name)}, but that key did not sign it.`;
    return { checks: [fail('receiz.certificate', message)], vouched: [] };
  }
  const { check, signer } = await unknownRoot(certificate);
  return { checks: [...revoked, check], signer, vouched: [] };
}

/**
 * A certificate has its root's name but not its key, so a key is offered for trust only if a known issuer signed it.
 */
async function unknownRoot(certificate: Certificate): Promise<{ check: Check; signer: Signer }> {
  const claimedName = certificate.issuerKid;
  const signer: Signer = { role: 'issuer', standing: 'unknown', algorithm: 'Ed25519', claimedName };
  const published = await findPublishedRoot(certificate);
  if (!published) {
    const message = `It is signed by a device whose certificate names ${quote(claimedName)}, a root key that you have not chosen to trust.`;
    const text =
      'Get the root key of that name from its owner, by a route other than this file, and add it to your trusted keys.';
    return { check: unverified('receiz.trust', message, { text, action: 'open-trust' }), signer };
  }
  const { issuer, entry } = published;
  const message = `It is signed by a device enrolled under ${issuer.name}’s published root key, which you have not chosen to trust.`;
  const text = `To accept every device that ${issuer.name} has enrolled, trust its published root, known:${issuer.id}.`;
  return {
    check: unverified('receiz.trust', message, { text, action: 'trust-signer' }),
    signer: { ...signer, fingerprint: entry.fingerprint, offer: entry, keyUrl: issuer.source },
  };
}

/** The known issuer's key that the certificate names, if it did sign the certificate. */
async function findPublishedRoot(
  certificate: Certificate,
): Promise<{ issuer: KnownIssuer; entry: TrustEntry } | undefined> {
  for (const issuer of KNOWN_ISSUERS) {
    const entry = issuer.entries.find(({ kid }) => kid === certificate.issuerKid);
    if (entry && (await certificate.isSignedBy(keyFromSpki(dataOf(entry))))) return { issuer, entry };
  }
  return undefined;
}
