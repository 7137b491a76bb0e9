import { type Certificate, checkIssuance } from './certificate.ts';
import type { Crl } from './crl.ts';
import { allows } from './extensions.ts';
import { type SignatureState, checkSigned } from './signed.ts';

/** `stale`: not listed, but by a list that was due for replacement. */
export type Revocation = { status: 'revoked'; since: Date } | { status: 'good' | 'stale' | 'unchecked' };

const signatures = new WeakMap<Crl, Map<string, Promise<SignatureState>>>();

/**
 * What the lists say of a certificate. A list counts only where the key that signed it also signed the certificate;
 * `authorities` are the certificates in which to look for that key.
 */
export async function revocationOf(
  certificate: Certificate,
  crls: readonly Crl[],
  authorities: readonly Certificate[],
  at: Date,
): Promise<Revocation> {
  const named = crls.filter(({ issuer }) => issuer.id === certificate.issuer.id);
  const issuer = named.length > 0 ? await findIssuer(certificate, authorities) : undefined;
  if (!issuer) return { status: 'unchecked' };

  let status: Revocation['status'] = 'unchecked';
  for (const crl of named) {
    if ((await checkCrl(crl, issuer)) !== 'good') continue;
    const since = crl.revoked.get(certificate.serial);
    if (since) return { status: 'revoked', since };
    if (!crl.complete || !allows(issuer, 'cRLSign') || status === 'good') continue;
    status = crl.nextUpdate && crl.nextUpdate < at ? 'stale' : 'good';
  }
  return { status };
}

async function findIssuer(
  certificate: Certificate,
  authorities: readonly Certificate[],
): Promise<Certificate | undefined> {
  for (const authority of authorities) {
    if (authority.subject.id !== certificate.issuer.id) continue;
    if ((await checkIssuance(certificate, authority)) === 'good') return authority;
  }
  return undefined;
}

function checkCrl(crl: Crl, issuer: Certificate): Promise<SignatureState> {
  const byIssuer = signatures.get(crl) ?? new Map<string, Promise<SignatureState>>();
  const state = byIssuer.get(issuer.fingerprint) ?? checkSigned(crl.signed, issuer.key);
  signatures.set(crl, byIssuer.set(issuer.fingerprint, state));
  return state;
}
