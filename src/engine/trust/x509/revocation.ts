// What revocation lists say of a certificate (RFC 5280, section 6.3).
import { filterConcurrently } from '../../collections.ts';
import { type PathMaterial, buildPaths } from './build.ts';
import { type Certificate, checkIssuance, holdsKey } from './certificate.ts';
import type { Crl } from './crl.ts';
import { allows } from './extensions.ts';
import { type SignatureState, checkSigned } from './signed.ts';
import { validatePath } from './validate.ts';

/** `stale`: the certificate is not listed, but every full list is past its `nextUpdate`. */
export type Revocation = { status: 'revoked'; since: Date } | { status: 'good' | 'stale' | 'unchecked' };

/** A revocation list with a good signature by the certificate's authority, and the certificate that signed it. */
interface VerifiedCrl {
  crl: Crl;
  signer: Certificate;
}

const signatures = new WeakMap<Crl, Map<string, Promise<SignatureState>>>();

/**
 * A certificate's revocation status. `material` holds the user's anchors, and other certificates that may have signed a
 * list.
 */
export async function revocationOf(
  certificate: Certificate,
  crls: readonly Crl[],
  material: PathMaterial,
  at: Date,
): Promise<Revocation> {
  const { serial } = certificate;
  const lists = await listsFor(certificate, crls, material);
  for (const list of lists) {
    const entry = list.crl.entries.get(serial);
    const isHeld = entry?.state === 'held' && !lists.some((later) => releases(later, list, serial));
    if (entry?.state === 'revoked' || isHeld) return { status: 'revoked', since: entry.since };
  }
  const full = lists.filter(({ crl, signer }) => !crl.scope && allows(signer, 'cRLSign'));
  if (full.length === 0) return { status: 'unchecked' };
  return { status: full.every(({ crl }) => crl.nextUpdate && crl.nextUpdate < at) ? 'stale' : 'good' };
}

/**
 * Whether a list ends a hold: it is under the same key, and either releases the hold, or is later and omits it although
 * its scope covers it.
 */
function releases({ crl, signer }: VerifiedCrl, hold: VerifiedCrl, serial: string): boolean {
  if (!holdsKey(signer, hold.signer.key)) return false;
  const entry = crl.entries.get(serial);
  if (entry) return entry.state === 'released' && crl.thisUpdate >= hold.crl.thisUpdate;
  return crl.thisUpdate > hold.crl.thisUpdate && ['', hold.crl.scope].includes(crl.scope);
}

async function listsFor(
  certificate: Certificate,
  crls: readonly Crl[],
  material: PathMaterial,
  takesOtherKeys = true,
): Promise<VerifiedCrl[]> {
  const named = crls.filter(({ issuer }) => issuer.id === certificate.issuer.id);
  if (named.length === 0) return [];
  const sameNameCertificates = [...material.others, ...material.anchors].filter(
    ({ subject }) => subject.id === certificate.issuer.id,
  );
  const issuers = await filterConcurrently(
    sameNameCertificates,
    async (each) => (await checkIssuance(certificate, each)) === 'good',
  );
  const lists: VerifiedCrl[] = [];
  for (const crl of issuers.length > 0 ? named : []) {
    for (const signer of new Set([...issuers, ...(takesOtherKeys ? sameNameCertificates : [])])) {
      if ((await checkCrl(crl, signer)) !== 'good') continue;
      if (!issuers.includes(signer) && !(await isOtherKeyOf(issuers, signer, crls, material))) continue;
      lists.push({ crl, signer });
      break;
    }
  }
  return lists;
}

/**
 * Whether `signer` holds another key of the same authority, which may sign its lists with a newer key or a dedicated
 * one (6.3.3 f). Anyone can copy the authority's name, so that key must be certified by the authority itself or lead to
 * the same trusted certificate, and must not be revoked.
 */
async function isOtherKeyOf(
  issuers: Certificate[],
  signer: Certificate,
  crls: readonly Crl[],
  material: PathMaterial,
): Promise<boolean> {
  const above = await listsFor(signer, crls, material, false);
  const isRevoked = above.some(({ crl }) => crl.entries.get(signer.serial)?.state === 'revoked');
  if (isRevoked || !allows(signer, 'cRLSign')) return false;
  const reached = async (from: Certificate[], anchors: readonly Certificate[]): Promise<Certificate[]> => {
    const paths = await buildPaths(from, { ...material, anchors });
    const valid = await filterConcurrently(paths, async (path) => (await validatePath(path, undefined)).length === 0);
    return anchors.filter((anchor) => valid.some((path) => path.at(-1) === anchor));
  };
  return (await reached([signer], [...issuers, ...(await reached(issuers, material.anchors))])).length > 0;
}

function checkCrl(crl: Crl, issuer: Certificate): Promise<SignatureState> {
  const byIssuer = signatures.get(crl) ?? new Map<string, Promise<SignatureState>>();
  const state = byIssuer.get(issuer.fingerprint) ?? checkSigned(crl.signed, issuer.key);
  signatures.set(crl, byIssuer.set(issuer.fingerprint, state));
  return state;
}
