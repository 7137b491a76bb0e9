// Whether the user trusts the key that made a good signature: for itself, or through a certificate chain.
import { unique } from '../../collections.ts';
import { ASK_FOR_ANOTHER } from '../../cose/check-headers.ts';
import { type Moment, untimely } from '../../cose/claims.ts';
import { type PublicKey, fingerprintOf } from '../../crypto/public-key.ts';
import { formatTime } from '../../encoding/time.ts';
import { agree, quote, quoteAll } from '../../encoding/wording.ts';
import { limitOf } from '../../limits.ts';
import { fail, note, pass, unverified } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Check, Omission, Signer } from '../../report/result.ts';
import { type JudgedChain, isRevoked, isSound, isUntimely, judgeChain } from '../../trust/chain.ts';
import { toEntry } from '../../trust/entry.ts';
import { certificateMaterial } from '../../trust/readers/x509.ts';
import { signerOf, standingCheck, trustedName } from '../../trust/standing.ts';
import { type Certificate, holdsKey, isSelfIssued, nameOf } from '../../trust/x509/certificate.ts';
import { commonNameOf } from '../../trust/x509/name.ts';
import { type Problem, describeProblem } from '../../trust/x509/validate.ts';
import { type Keyring, certificatesOf } from './keyring.ts';
import { CERTIFICATE_MISSING, type Candidates } from './signer.ts';

export interface TrustOutcome {
  signer: Signer;
  checks: Check[];
  notChecked: Omission[];
  chain?: JudgedChain;
  /** Present only where something that the user trusts vouches for the key, with nothing amiss. */
  vouched?: { name: string; key: PublicKey; fingerprints: string[]; commonName?: string };
}

export async function checkTrust(
  key: PublicKey,
  candidates: Candidates,
  keyring: Keyring,
  moment: Moment,
  signedAt: Date | undefined,
): Promise<TrustOutcome> {
  const chain = await judgeChain(leavesOf(key, candidates, keyring), candidates, keyring, moment.at, signedAt);
  const own = keyring.trust.judgeKey(key, 'issuer', signedAt, moment.at);

  // The user's word on the key itself stands, unless a sound chain says more or something on the chain is revoked.
  if (chain && (own.standing === 'unknown' || (own.standing === 'trusted' && (isRevoked(chain) || isSound(chain))))) {
    return throughChain(key, chain, moment, signedAt);
  }
  const signer = signerOf('issuer', key, own);
  const checks = [standingCheck('cose.trust', own, signedAt)];
  if (own.standing === 'unknown' && candidates.isLeafAbsent) checks.unshift(CERTIFICATE_MISSING);
  if (own.standing !== 'trusted') return { signer, checks, notChecked: [], chain };
  const message = 'You trust the key itself, so its certificate’s names and dates were not relied on.';
  const notChecked: Omission[] = chain ? [{ code: 'x509.chain', message }] : [];
  const vouched = { name: own.entry.name, key, fingerprints: [own.entry.fingerprint] };
  return { signer, checks, notChecked, chain, vouched };
}

/**
 * The certificates that may be the signer's: the one that the headers name, or else any that holds its key. A thumbprint
 * is there so that nobody can put another name to the key (RFC 9360, section 5), so only the user's own copy stands in.
 */
function leavesOf(key: PublicKey, { leaf, bag, isLeafAbsent }: Candidates, keyring: Keyring): Certificate[] {
  if (leaf) return [leaf];
  const known = isLeafAbsent
    ? certificatesOf(keyring.serving('issuer'))
    : [...bag, ...certificatesOf([...keyring.trusted, ...keyring.dropped])];
  return unique(known.filter((certificate) => holdsKey(certificate, key))).slice(0, limitOf('certificates'));
}

function throughChain(key: PublicKey, chain: JudgedChain, moment: Moment, signedAt: Date | undefined): TrustOutcome {
  const { path, problems, judgement } = chain;
  const [leaf, top] = [path[0], path.at(-1)];
  if (!leaf || !top) throw new Error('a path is never empty');
  const signer = { ...chainSigner(key, leaf, top, chain), claimedName: nameOf(leaf) };
  if (judgement.standing === 'unknown') {
    // What the user's own lists say holds even without a path. The rest is told, but decides nothing yet.
    const remarks = problems.map((problem) =>
      problem.kind === 'revoked' ? checkOf(problem, moment) : note(`x509.${problem.kind}`, sentence(problem)),
    );
    return { signer, checks: [unanchored(top), ...remarks], notChecked: [], chain };
  }

  const notChecked = revocationGaps(chain);
  const failures = problems.map((problem) => checkOf(problem, moment));
  if (judgement.standing !== 'trusted') failures.unshift(standingCheck('cose.trust', judgement, signedAt));
  if (failures.length > 0) return { signer, checks: failures, notChecked, chain };

  const isPinned = path.length === 1;
  const how = isPinned ? 'You trust the signer’s certificate' : 'The signer’s certificate leads to one that you trust';
  const checks = [
    pass('cose.trust', `${how}, ${trustedName(judgement.entry)}.`),
    pass('x509.path', `The certificate chain is valid on ${formatTime(moment.at)}.`),
  ];
  if (!isPinned && notChecked.length === 0)
    checks.push(pass('x509.revocation', 'No certificate is listed as revoked.'));
  const fingerprints = [fingerprintOf(key), ...path.map(({ fingerprint }) => fingerprint)];
  const vouched = { name: nameOf(leaf), key, fingerprints, commonName: commonNameOf(leaf.subject) };
  return { signer, checks, notChecked, chain, vouched };
}

/** The fingerprint to compare is that of the certificate which the user trusts, or would have to. */
function chainSigner(key: PublicKey, leaf: Certificate, top: Certificate, chain: JudgedChain): Signer {
  const { problems, revocations, judgement } = chain;
  const signer = signerOf('issuer', key, judgement);
  if (judgement.standing === 'unknown') {
    return { ...signer, fingerprint: top.fingerprint, offer: toEntry(certificateMaterial(top), nameOf(top)) };
  }
  const anchored = { ...signer, fingerprint: judgement.entry.fingerprint };
  if (judgement.standing !== 'trusted' || problems.length === 0) return anchored;
  if (revocations.includes('revoked')) return { ...anchored, standing: 'revoked' };
  if (problems.every(isUntimely)) return { ...anchored, standing: 'outside-period' };
  // Anyone can make a broken chain that ends at a trusted root, so it must not borrow that root's name.
  return { role: 'issuer', standing: 'unknown', fingerprint: leaf.fingerprint };
}

function unanchored(top: Certificate): Check {
  const name = quote(nameOf(top));
  const compare = `Get the fingerprint of ${name} from its owner, by a route other than this file. If it is the same, trust that certificate.`;
  if (isSelfIssued(top)) {
    const message = `It is signed, but under the certificate ${name}, which you have not chosen to trust.`;
    return unverified('cose.trust', message, { text: compare, action: 'trust-signer' });
  }
  const issuer = commonNameOf(top.issuer);
  return unverified(
    'cose.trust',
    `It is signed, but its chain stops at ${name}, short of any certificate that you trust.`,
    {
      text: `Add the certificate that issued it${issuer ? `, ${quote(issuer)}` : ''}. Or: ${compare}`,
      action: 'trust-signer',
    },
  );
}

function checkOf(problem: Problem, moment: Moment): Check {
  const code: CheckCode = `x509.${problem.kind}`;
  if (isUntimely(problem)) return untimely(code, describeProblem(problem), moment, true);
  return (problem.kind === 'unsupported' ? unverified : fail)(code, sentence(problem), ASK_FOR_ANOTHER);
}

function sentence(problem: Problem): string {
  return `In the signer’s chain, ${describeProblem(problem)}.`;
}

function revocationGaps({ path, revocations }: JudgedChain): Omission[] {
  const gap = (status: 'unchecked' | 'stale', code: CheckCode, why: string): Omission[] => {
    // Nobody above an anchor is asked, unless the anchor is the signer's own certificate.
    const names = path.slice(0, Math.max(1, path.length - 1)).filter((_, index) => revocations[index] === status);
    if (names.length === 0) return [];
    return [
      {
        code,
        message: `Whether ${quoteAll(names.map(nameOf))} ${agree(names.length, 'has', 'have')} been revoked: ${why}.`,
      },
    ];
  };
  return [
    ...gap('unchecked', 'x509.revocation', 'that takes a full revocation list from the issuing authority'),
    ...gap('stale', 'x509.revocation-stale', 'your revocation list says no, but is out of date'),
  ];
}
