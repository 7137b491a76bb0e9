// Path validation (RFC 5280, section 6.1). The anchor's own dates, flags, path length and name constraints bind too.
import type { Scheme } from '../../crypto/signature.ts';
import { formatTime } from '../../encoding/time.ts';
import { quote } from '../../encoding/wording.ts';
import { type Certificate, checkIssuance, isSelfIssued, nameOf } from './certificate.ts';
import { allows } from './extensions.ts';
import { forbiddenName } from './name-constraints.ts';
import { formatGeneralName } from './name.ts';
import { policyBreach } from './policies.ts';

type ProblemKind =
  | 'signature'
  | 'unsupported'
  | 'not-ca'
  | 'key-usage'
  | 'path-length'
  | 'name-constraints'
  | 'policy'
  | 'critical-extension'
  | 'expired'
  | 'not-yet-valid'
  | 'revoked';

export interface Problem {
  kind: ProblemKind;
  certificate: Certificate;
  /** Completes "The certificate …". */
  clause: string;
}

/** Everything that is wrong with a path from a leaf to its anchor, dates last. Without `at`, dates are not judged. */
export async function validatePath(path: readonly Certificate[], at: Date | undefined): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const [index, certificate] of path.entries()) {
    const issuer = path[index + 1];
    if (issuer) {
      problems.push(
        ...(await issuanceProblems(certificate, issuer)),
        ...paddingProblems(issuer, certificate.signed.scheme),
      );
    }
    if (index > 0) problems.push(...authorityProblems(certificate, path.slice(0, index), !issuer));
    if (certificate.unknownCritical) {
      const clause = `has a critical extension that Sealcheck does not know (${certificate.unknownCritical})`;
      problems.push({ kind: 'critical-extension', certificate, clause });
    }
  }
  const breach = policyBreach(path);
  if (breach) problems.push({ kind: 'policy', certificate: breach, clause: 'lacks a policy that its chain demands' });
  return at ? [...problems, ...path.flatMap((certificate) => dateProblems(certificate, at))] : problems;
}

/** Checks that a leaf may sign. `nonRepudiation` is enough, since qualified certificates often have only that usage. */
export function signingProblems(certificate: Certificate, scheme: Scheme | undefined): Problem[] {
  if (allows(certificate, 'digitalSignature') || allows(certificate, 'nonRepudiation'))
    return paddingProblems(certificate, scheme);
  return [{ kind: 'key-usage', certificate, clause: 'is not meant for making signatures' }];
}

function paddingProblems(certificate: Certificate, scheme: Scheme | undefined): Problem[] {
  if (!certificate.isPssOnly || !scheme || scheme.family === 'RSA-PSS') return [];
  return [{ kind: 'key-usage', certificate, clause: 'may be used with RSA-PSS alone' }];
}

export function describeProblem({ certificate, clause }: Problem): string {
  return `the certificate ${quote(nameOf(certificate))} ${clause}`;
}

async function issuanceProblems(certificate: Certificate, issuer: Certificate): Promise<Problem[]> {
  const state = await checkIssuance(certificate, issuer);
  if (state === 'good') return [];
  if (state === 'bad') {
    return [{ kind: 'signature', certificate, clause: `does not bear a good signature by ${quote(nameOf(issuer))}` }];
  }
  const clause = 'is signed with an algorithm or a key that is too weak, or that Sealcheck does not know';
  return [{ kind: 'unsupported', certificate, clause }];
}

/** `below` starts with the leaf. */
function authorityProblems(certificate: Certificate, below: readonly Certificate[], isAnchor: boolean): Problem[] {
  const problems: Problem[] = [];
  if (!certificate.isCa || (certificate.isVersion1 && !isAnchor)) {
    problems.push({ kind: 'not-ca', certificate, clause: 'issued another, but is not a certificate authority' });
  } else if (!allows(certificate, 'keyCertSign')) {
    problems.push({ kind: 'key-usage', certificate, clause: 'is not meant for signing certificates' });
  }
  // Self-issued certificates, as for an authority's new key, are exempt from path length and name constraints (6.1.3 b,
  // 6.1.4 l).
  const bound = below.filter((lower, index) => index === 0 || !isSelfIssued(lower));
  if (bound.length - 1 > (certificate.pathLength ?? Infinity)) {
    problems.push({ kind: 'path-length', certificate, clause: 'has more authorities below it than it allows' });
  }
  for (const lower of bound) {
    const name = forbiddenName(lower, certificate);
    if (!name) continue;
    const clause = `names ${quote(formatGeneralName(name))}, for which ${quote(nameOf(certificate))} may not vouch`;
    problems.push({ kind: 'name-constraints', certificate: lower, clause });
  }
  return problems;
}

/** Both ends of the validity period are included, to the second (4.1.2.5). */
function dateProblems(certificate: Certificate, at: Date): Problem[] {
  const { notBefore, notAfter } = certificate;
  if (at < notBefore) {
    return [{ kind: 'not-yet-valid', certificate, clause: `starts only on ${formatTime(notBefore)}` }];
  }
  if (at.getTime() < notAfter.getTime() + 1000) return [];
  return [{ kind: 'expired', certificate, clause: `expired on ${formatTime(notAfter)}` }];
}
