// Validates each path from a signer's certificate to the user's trust anchors, and picks the one to report.
import type { PublicKey } from '../crypto/public-key.ts';
import type { Scheme } from '../crypto/signature.ts';
import { formatTime } from '../encoding/time.ts';
import type { TrustEntry } from '../report/trust-entry.ts';
import type { Objection } from './rules.ts';
import type { SignerCertificates } from './signing.ts';
import type { Trust } from './trust.ts';
import { buildPaths } from './x509/build.ts';
import { type Certificate, certificatesOf } from './x509/certificate.ts';
import type { Revocation } from './x509/revocation.ts';
import { type Problem, signingProblems, validatePath } from './x509/validate.ts';

export interface JudgedChain {
  /** From the signer to the anchor, or as far as it goes where there is none. */
  path: Certificate[];
  anchor: TrustEntry | undefined;
  problems: Problem[];
  /** The revocation status of each certificate in `path`. */
  revocations: Revocation['status'][];
  /**
   * A limit of the user's that a key on the path breaks. It applies under any anchor, and a revocation even with none.
   */
  objection: (Objection & { certificate: Certificate }) | undefined;
}

/**
 * The first trusted path, or else the most informative failing one. Undefined if no certificate may be the signer's.
 */
export async function bestChain(
  { leaves, chain, bag }: SignerCertificates,
  scheme: Scheme | undefined,
  anchors: readonly { entry: TrustEntry; certificate?: Certificate | undefined }[],
  trust: Trust,
  at: Date,
  objectionTo: (key: PublicKey) => Promise<Objection | undefined>,
): Promise<JudgedChain | undefined> {
  if (leaves.length === 0) return undefined;
  const others = [...bag, ...certificatesOf(trust.supplied)];

  async function judgePath(path: Certificate[]): Promise<JudgedChain> {
    const anchor = anchors.find(({ certificate }) => certificate === path.at(-1))?.entry;
    const problems: Problem[] = [];
    const revocations: JudgedChain['revocations'] = [];
    let objection: JudgedChain['objection'];
    for (const certificate of path) {
      const listed = await trust.revocationOf(certificate, at, [...chain, ...bag]);
      revocations.push(listed.status);
      if (listed.status === 'revoked') {
        problems.push({ kind: 'revoked', certificate, clause: `was revoked on ${formatTime(listed.since)}` });
        continue;
      }
      const own = certificate.key && (await objectionTo(certificate.key));
      if (own?.reason === 'revoked' || (own && anchor && !objection)) objection = { ...own, certificate };
    }
    problems.push(
      ...path.slice(0, 1).flatMap((leaf) => signingProblems(leaf, scheme)),
      ...(await validatePath(path, at)),
    );
    return { path, anchor, problems, revocations, objection };
  }

  let best: JudgedChain | undefined;
  for (const path of await buildPaths(leaves, { anchors: certificatesOf(anchors), stated: chain, others })) {
    const next = await judgePath(path);
    if (isTrustedChain(next)) return next;
    if (!best || rankOf(next) < rankOf(best)) best = next;
  }
  return best;
}

export function isDateProblem({ kind }: Problem): boolean {
  return kind === 'expired' || kind === 'not-yet-valid';
}

/** Whether the chain reaches a trust anchor with no problem and no objection. */
export function isTrustedChain({ anchor, problems, objection }: JudgedChain): boolean {
  return !!anchor && !objection && problems.length === 0;
}

export function isRevoked({ revocations, objection }: JudgedChain): boolean {
  return objection?.reason === 'revoked' || revocations.includes('revoked');
}

/**
 * Ranks failing paths, the most informative lowest. A revoked path comes first because trust in the bare key overrides
 * every other fault, so reporting a merely expired path instead would hide the revocation.
 */
function rankOf(chain: JudgedChain): number {
  if (isRevoked(chain)) return 0;
  if (!chain.anchor) return 4;
  if (chain.objection) return 3;
  return chain.problems.every(isDateProblem) ? 1 : 2;
}
