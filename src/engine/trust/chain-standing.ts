// Writes the checks and the signer entry for a signature whose trust depends on a certificate chain.
import { ASK_FOR_ANOTHER } from '../cose/check-headers.ts';
import { type Moment, validityFailure } from '../cose/claims.ts';
import { formatTime } from '../encoding/time.ts';
import { quote, quoteAll, singularOrPlural } from '../encoding/wording.ts';
import { fail, missing, note, pass, unverified } from '../report/checks.ts';
import type { CheckCode } from '../report/codes.ts';
import type { Check, Omission, Signer, Standing } from '../report/result.ts';
import { type JudgedChain, isDateProblem, isRevoked, isTrustedChain } from './chain.ts';
import { toEntry } from './entry.ts';
import type { Judgement } from './judge.ts';
import { certificateMaterial } from './readers/x509.ts';
import type { Signing } from './signing.ts';
import { type Description, describeObjection, signerOf, trustedName } from './standing.ts';
import { type Certificate, isSelfIssued, nameOf } from './x509/certificate.ts';
import { commonNameOf } from './x509/name.ts';
import { type Problem, describeProblem } from './x509/validate.ts';

export function describeChain(
  signing: Signing,
  chain: JudgedChain,
  moment: Moment,
): Description & Pick<Judgement, 'notChecked'> {
  const { path, anchor, problems, objection } = chain;
  const [leaf, top] = [path[0], path.at(-1)];
  if (!leaf || !top) throw new Error('a path is never empty');
  const signers: [Signer] = [{ ...chainSigner(signing, leaf, top, chain), claimedName: nameOf(leaf) }];

  if (!anchor && !objection) {
    // Without a trust anchor, only a revocation affects the verdict. Other problems are reported as notes.
    const remarks = problems.map((problem) =>
      problem.kind === 'revoked' ? checkOf(problem, moment) : note(`x509.${problem.kind}`, sentence(problem)),
    );
    return { signers, checks: [unanchored(signing.codes.trust, top), ...remarks], notChecked: [] };
  }
  const notChecked = revocationGaps(chain);
  const failures = [
    ...(objection ? describeObjection(signing, objection).checks : []),
    ...problems.map((problem) => checkOf(problem, moment)),
  ];
  if (!anchor || failures.length > 0) return { signers, checks: failures, notChecked };

  const isPinned = path.length === 1;
  const how = isPinned ? 'You trust the signer’s certificate' : 'The signer’s certificate leads to one that you trust';
  const checks = [
    pass(signing.codes.trust, `${how}, ${trustedName(anchor)}.`),
    pass('x509.path', `The certificate chain is valid on ${formatTime(moment.at)}.`),
    ...(isPinned || notChecked.length > 0 ? [] : [pass('x509.revocation', 'No certificate is listed as revoked.')]),
  ];
  return { signers, checks, notChecked };
}

/**
 * The check for a revocation list that cannot be read. It lowers the verdict, because the list may revoke the signer.
 */
export function describeUnreadCrl(path: string, { message }: Error): Check {
  return missing(
    'x509.revocation-unreadable',
    `The revocation list ${quote(path)} may be about the signer, and cannot be applied: ${message}.`,
    { text: 'Ask the certificate’s authority whether it is revoked, or for a list in the usual form.' },
  );
}

/** The signer to report. Its fingerprint is that of the certificate which the user trusts, or would have to trust. */
function chainSigner(signing: Signing, leaf: Certificate, top: Certificate, chain: JudgedChain): Signer {
  const { role } = signing;
  const { problems, objection } = chain;
  const entry = objection?.grant.entry ?? chain.anchor;
  if (!entry) {
    const offer = { ...toEntry(certificateMaterial(top), nameOf(top)), ...(role !== 'issuer' && { role }) };
    return { ...signerOf(signing, 'unknown'), fingerprint: top.fingerprint, offer };
  }
  const under = (standing: Standing): Signer => ({
    ...signerOf(signing, standing, entry),
    fingerprint: entry.fingerprint,
  });
  if (isTrustedChain(chain)) return under('trusted');
  if (isRevoked(chain)) return under('revoked');
  if (objection ?? problems.every(isDateProblem)) return under('outside-period');
  // Do not show the root's name: anyone can make a broken chain that ends at a trusted root.
  return { role, standing: 'unknown', fingerprint: leaf.fingerprint };
}

function unanchored(code: CheckCode, top: Certificate): Check {
  const name = quote(nameOf(top));
  const compare = `Get the fingerprint of ${name} from its owner, by a route other than this file. If it is the same, trust that certificate.`;
  if (isSelfIssued(top)) {
    const message = `It is signed, but under the certificate ${name}, which you have not chosen to trust.`;
    return unverified(code, message, { text: compare, action: 'trust-signer' });
  }
  const issuer = commonNameOf(top.issuer);
  return unverified(code, `It is signed, but its chain stops at ${name}, short of any certificate that you trust.`, {
    text: `Add the certificate that issued it${issuer ? `, ${quote(issuer)}` : ''}. Or: ${compare}`,
    action: 'trust-signer',
  });
}

function checkOf(problem: Problem, moment: Moment): Check {
  const code: CheckCode = `x509.${problem.kind}`;
  if (isDateProblem(problem)) return validityFailure(code, describeProblem(problem), moment, true);
  return (problem.kind === 'unsupported' ? unverified : fail)(code, sentence(problem), ASK_FOR_ANOTHER);
}

function sentence(problem: Problem): string {
  return `In the signer’s chain, ${describeProblem(problem)}.`;
}

function revocationGaps({ path, revocations }: JudgedChain): Omission[] {
  const gap = (status: 'unchecked' | 'stale', code: CheckCode, why: string): Omission[] => {
    // Leave out the last certificate, whose issuer is not on the path, unless it is the signer's own.
    const names = path.slice(0, Math.max(1, path.length - 1)).filter((_, index) => revocations[index] === status);
    if (names.length === 0) return [];
    return [
      {
        code,
        message: `Whether ${quoteAll(names.map(nameOf))} ${singularOrPlural(names.length, 'has', 'have')} been revoked: ${why}.`,
      },
    ];
  };
  return [
    ...gap('unchecked', 'x509.revocation', 'that takes a full revocation list from the issuing authority'),
    ...gap('stale', 'x509.revocation-stale', 'your revocation list says no, but is out of date'),
  ];
}
