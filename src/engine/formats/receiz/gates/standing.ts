// The part of the signature gate that depends on what the user trusts.
import { fingerprintOf } from '../../../crypto/public-key.ts';
import type { JsonObject } from '../../../encoding/json.ts';
import { quote } from '../../../encoding/wording.ts';
import { fail, pass, unverified } from '../../../report/checks.ts';
import type { Check, Signer } from '../../../report/result.ts';
import { signerOf, standingCheck } from '../../../trust/standing.ts';
import type { Trust } from '../../../trust/trust.ts';
import { pulseOf } from '../values.ts';
import type { Certificate } from './certificate.ts';
import { createdAt } from './fields.ts';
import { type Root, checkLifecycle, findPublishedRoot, findRoot } from './root.ts';

export interface RootStanding {
  checks: Check[];
  /** The root that certified the device, as far as it is known. */
  signer?: Signer;
  /** Set where a trusted root vouches for the device. */
  root?: Root;
}

export async function checkStanding(bundle: JsonObject, certificate: Certificate, trust: Trust): Promise<RootStanding> {
  const at = createdAt(bundle);
  const device = trust.judgeKey(certificate.device, 'issuer', at);
  const revoked = device.standing === 'revoked' ? [standingCheck('receiz.device', device, at)] : [];
  const root = await findRoot(certificate, trust);
  if (!root) {
    const { check, signer } = await unknownRoot(certificate);
    return { checks: [...revoked, check], signer };
  }

  const name = quote(root.entry.name);
  if (!root.certifies) {
    return {
      checks: [fail('receiz.certificate', `The device’s certificate names ${name}, but that key did not sign it.`)],
    };
  }
  const judgement = trust.judge(root.entry, at, 'issuer');
  const lapse = checkLifecycle(root.entry, pulseOf(bundle.kaiPulseEternal));
  const trusted = judgement.standing === 'trusted';
  const checks = [
    ...revoked,
    pass('receiz.certificate', `The device’s certificate is signed by ${name}.`),
    ...(lapse ? [lapse] : []),
    ...(lapse && trusted ? [] : [standingCheck('receiz.trust', judgement, at)]),
  ];
  const standing = lapse && trusted ? ({ standing: 'outside-period', entry: root.entry } as const) : judgement;
  const signer = { ...signerOf('issuer', root.key, standing), claimedName: certificate.issuerKid };
  return { checks, signer, ...(checks.every(({ status }) => status === 'pass') && { root }) };
}

/** A certificate holds only its root's name, so there is a key to offer only where a known issuer signed it. */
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
  const { issuer, entry, key } = published;
  const message = `It is signed by a device enrolled under ${issuer.name}’s published root key, which you have not chosen to trust.`;
  const text = `To accept every device that ${issuer.name} has enrolled, trust its published root, known:${issuer.id}.`;
  return {
    check: unverified('receiz.trust', message, { text, action: 'trust-signer' }),
    signer: { ...signer, fingerprint: fingerprintOf(key), offer: entry, keyUrl: issuer.source },
  };
}
