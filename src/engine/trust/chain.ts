// Picks, from the ways in which a signer's certificates lead to the user's anchors, the one that speaks best for it.
import { formatTime } from '../encoding/time.ts';
import { type Holder, type Keyring, certificatesOf } from '../formats/cose/keyring.ts';
import type { Candidates } from '../formats/cose/signer.ts';
import type { Judgement, Trust } from './trust.ts';
import { buildPaths } from './x509/build.ts';
import type { Certificate } from './x509/certificate.ts';
import { type Revocation, revocationOf } from './x509/revocation.ts';
import { type Problem, signingProblems, validatePath } from './x509/validate.ts';

export interface JudgedChain {
  /** From the signer to an anchor, or as far as it goes where `judgement` is unknown. */
  path: Certificate[];
  problems: Problem[];
  /** For each certificate of `path`. */
  revocations: Revocation['status'][];
  judgement: Judgement;
}

/** `leaves` hold the signer's key. Undefined where there are none. */
export async function judgeChain(
  leaves: readonly Certificate[],
  { chain, bag }: Candidates,
  keyring: Keyring,
  at: Date,
  signedAt: Date | undefined,
): Promise<JudgedChain | undefined> {
  if (leaves.length === 0) return undefined;
  const holders = keyring.serving('issuer');
  const anchors = certificatesOf(holders);
  const others = [...bag, ...certificatesOf(keyring.dropped)];
  const paths = await buildPaths(leaves, { anchors, stated: chain, others });
  const authorities = [...chain, ...certificatesOf(keyring.trusted), ...others];
  const crls = keyring.crls.map(({ crl }) => crl);

  async function judge(path: Certificate[]): Promise<JudgedChain> {
    const problems: Problem[] = [];
    const revocations: JudgedChain['revocations'] = [];
    for (const certificate of path) {
      const revocation = await revocationOf(certificate, crls, authorities, at);
      revocations.push(revocation.status);
      if (revocation.status !== 'revoked') continue;
      problems.push({ kind: 'revoked', certificate, clause: `was revoked on ${formatTime(revocation.since)}` });
    }
    problems.push(...path.slice(0, 1).flatMap(signingProblems), ...(await validatePath(path, at)));
    const anchor = holders.find(({ certificate }) => certificate === path.at(-1));
    return { path, problems, revocations, judgement: standingOf(path, anchor, keyring.trust, signedAt) };
  }

  let best: JudgedChain | undefined;
  for (const path of paths) {
    const next = await judge(path);
    if (isSound(next)) return next;
    if (!best || rankOf(next) < rankOf(best)) best = next;
  }
  return best;
}

/** The user's limits on any key of the path hold, whichever anchor it reaches. A revocation holds even without one. */
function standingOf(
  path: readonly Certificate[],
  anchor: Holder | undefined,
  trust: Trust,
  signedAt: Date | undefined,
): Judgement {
  const judgements = path.flatMap(({ key }) => (key ? trust.judgeKey(key, 'issuer', signedAt) : []));
  const revoked = judgements.find(({ standing }) => standing === 'revoked');
  if (revoked) return revoked;
  if (!anchor) return { standing: 'unknown' };
  const lapsed = judgements.find(({ standing }) => standing === 'outside-period');
  return lapsed ?? { standing: 'trusted', entry: anchor.entry };
}

export function isUntimely({ kind }: Problem): boolean {
  return kind === 'expired' || kind === 'not-yet-valid';
}

export function isSound({ problems, judgement }: JudgedChain): boolean {
  return judgement.standing === 'trusted' && problems.length === 0;
}

export function isRevoked({ revocations, judgement }: JudgedChain): boolean {
  return judgement.standing === 'revoked' || revocations.includes('revoked');
}

/**
 * Orders unsound paths by how much they tell. A revocation comes first: trust in the bare key outweighs any other
 * fault, so a merely expired path must not hide it.
 */
function rankOf(chain: JudgedChain): number {
  const { problems, judgement } = chain;
  if (isRevoked(chain)) return 0;
  if (judgement.standing === 'trusted') return problems.every(isUntimely) ? 1 : 2;
  return judgement.standing === 'unknown' ? 4 : 3;
}
