// Picks, from the ways in which a certificate leads to the user's anchors, the one that speaks best for it.
import { formatTime } from '../../encoding/time.ts';
import type { Judgement, Trust } from '../../trust/trust.ts';
import { buildPaths } from '../../x509/build.ts';
import type { Certificate } from '../../x509/certificate.ts';
import { type Revocation, revocationOf } from '../../x509/revocation.ts';
import { type Problem, signingProblems, validatePath } from '../../x509/validate.ts';
import { type Holder, type Keyring, certificatesOf } from './keyring.ts';
import type { Candidates } from './signer.ts';

export interface JudgedChain {
  /** From the signer to an anchor, or as far as it goes where `judgement` is unknown. */
  path: Certificate[];
  problems: Problem[];
  /** For each certificate of `path`. */
  revocations: Revocation['status'][];
  judgement: Judgement;
}

export async function judgeChain(
  leaf: Certificate,
  { chain, bag }: Candidates,
  keyring: Keyring,
  at: Date,
  signedAt: Date | undefined,
): Promise<JudgedChain> {
  const holders = keyring.serving('issuer');
  const anchors = certificatesOf(holders);
  const others = [...bag, ...certificatesOf(keyring.dropped)];
  const { anchored, longest } = await buildPaths(leaf, { anchors, stated: chain, others });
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
    problems.push(...signingProblems(path[0] ?? leaf), ...(await validatePath(path, at)));
    const anchor = holders.find(({ certificate }) => certificate === path.at(-1));
    return { path, problems, revocations, judgement: standingOf(path, anchor, keyring.trust, signedAt) };
  }

  let best = await judge(anchored[0] ?? longest);
  for (const path of anchored.slice(1)) {
    if (gravity(best) === 0) break;
    const next = await judge(path);
    if (gravity(next) < gravity(best)) best = next;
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

/** From 0, for a path with nothing amiss. */
function gravity({ problems, judgement }: JudgedChain): number {
  if (judgement.standing !== 'trusted') return 3;
  if (problems.length === 0) return 0;
  return problems.every(isUntimely) ? 1 : 2;
}
