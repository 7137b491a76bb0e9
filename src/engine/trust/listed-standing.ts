// The judge's rules for Sigstore: the authorities and logs that a root lists, and the identities that they certify.
// Each function returns the `grant` that vouches, if any. If several roots list a service, a revocation in one applies
// to all.
import { type PublicKey, sameKey } from '../crypto/public-key.ts';
import { quote } from '../encoding/wording.ts';
import { pass, unverified } from '../report/checks.ts';
import type { NextStep, Signer } from '../report/result.ts';
import type { TrustEntry } from '../report/trust-entry.ts';
import { describeChain } from './chain-standing.ts';
import { type JudgedChain, bestChain, isRevoked, isTrustedChain } from './chain.ts';
import { toEntry } from './entry.ts';
import type { Judgement } from './judge.ts';
import { SIGSTORE_ROOT } from './known-issuers.ts';
import { type ListedAuthority, type Listing, type Listings, listingsOf } from './listings.ts';
import { type Identity, identityMaterial } from './readers/identity.ts';
import { type KeyUse, type Objection, objectionTo, outsideWindow } from './rules.ts';
import type { Signing } from './signing.ts';
import { describeObjection, signerOf, trustedName } from './standing.ts';
import { type Grant, type Trust, allowsRole } from './trust.ts';
import type { Certificate } from './x509/certificate.ts';

/** `times` are all the times that trusted logs and timestamps give. */
export type ListedSigning = Pick<Signing, 'key' | 'role' | 'codes' | 'scheme'> & { times: Date[] };

export interface TrustScope {
  trust: Trust;
  at: Date;
  /** Finds a revocation or a period of the user's that rules out a key, wherever in a chain the key appears. */
  objectionToLink: (key: PublicKey, use: KeyUse) => Promise<Objection | undefined>;
}

type Ruling = Omit<Judgement, 'vouched'> & { grant?: Grant };

/** One root's listing of the service, with the result of checking the signature against that listing. */
interface ListingMatch {
  grant: Grant;
  root: Listings;
  listing: Listing;
  objection: Objection | undefined;
  chain?: JudgedChain;
  at?: Date;
}

const NOUNS = { issuer: 'certificate authority', log: 'log', timestamps: 'timestamp authority' };
const TRUST_PUBLIC_ROOT: NextStep = {
  text: 'Trust Sigstore’s public root, which Sealcheck has built in.',
  action: 'trust-signer',
};
export const GET_ROOT: NextStep = {
  text: 'Your Sigstore root may be too old, or this is from another instance. “gh attestation trusted-root > trusted_root.jsonl” saves the current public root and GitHub’s: add that to your trusted keys.',
  action: 'open-trust',
};

export async function judgeListedAuthority(
  signing: ListedSigning,
  leaf: Certificate,
  scope: TrustScope,
): Promise<Ruling & { roots: Listings[] }> {
  const listed = (root: Listings): ListedAuthority[] =>
    root.authorities[signing.role === 'timestamps' ? 'timestamps' : 'issuer'];
  const times = timesOf(signing, leaf);
  const use = { ...signing, times, at: scope.at };

  async function chainUnder(
    entry: TrustEntry,
    { certificates }: ListedAuthority,
  ): Promise<Pick<ListingMatch, 'chain' | 'at'>> {
    const [given, anchors] = [
      { leaves: [leaf], chain: [], bag: certificates },
      [{ entry, certificate: certificates.at(-1) }],
    ];
    let result = {};
    for (const at of times) {
      const chain = await bestChain(given, signing.scheme, anchors, scope.trust, at, (key) =>
        scope.objectionToLink(key, use),
      );
      if (!chain?.anchor || chain.path[0]?.fingerprint !== leaf.fingerprint) return {};
      result = { chain, at };
      if (!isTrustedChain(chain)) break;
    }
    return result;
  }

  const matches: ListingMatch[] = [];
  for (const grant of scope.trust.sigstoreRoots) {
    const root = await listingsOf(grant.entry);
    for (const listing of listed(root)) {
      const found = await chainUnder(grant.entry, listing);
      if (found.chain)
        matches.push({
          grant,
          root,
          listing,
          ...found,
          objection: objectionTo([grant], use) ?? outsideWindow(grant, listing, times),
        });
    }
  }
  const best = bestOf(matches, signing);
  if (!best?.chain || !best.at) {
    const known = await Promise.all(
      listed(await listingsOf(SIGSTORE_ROOT)).map((listing) => chainUnder(SIGSTORE_ROOT, listing)),
    );
    return {
      ...describeUnlisted(
        signing,
        known.some(({ chain }) => chain),
        scope,
      ),
      roots: [],
    };
  }
  const ruling = isTrustedChain(best.chain)
    ? describeListed(signing, best)
    : describeChain(signing, best.chain, { at: best.at, isWitnessed: true });
  return { ...ruling, chain: best.chain, roots: matches.map(({ root }) => root) };
}

export async function judgeListedLog(
  signing: ListedSigning,
  list: 'logs' | 'certificateLogs',
  scope: TrustScope,
): Promise<Ruling & { name: string; roots: Listings[] }> {
  const use = { ...signing, at: scope.at };
  const own = await scope.objectionToLink(signing.key, use);
  const matches: ListingMatch[] = [];
  for (const grant of scope.trust.sigstoreRoots) {
    const root = await listingsOf(grant.entry);
    for (const listing of root[list].filter(({ key }) => sameKey(key, signing.key))) {
      matches.push({
        grant,
        root,
        listing,
        objection: own ?? objectionTo([grant], use) ?? outsideWindow(grant, listing, signing.times),
      });
    }
  }
  const best = bestOf(matches, signing);
  const isPublic = async (): Promise<boolean> =>
    (await listingsOf(SIGSTORE_ROOT))[list].some(({ key }) => sameKey(key, signing.key));
  const ruling = best ? describeListed(signing, best) : describeUnlisted(signing, await isPublic(), scope);
  return { ...ruling, name: best?.listing.name ?? '', roots: matches.map(({ root }) => root) };
}

export function judgeIdentity(
  signing: ListedSigning,
  leaf: Certificate,
  identities: readonly Identity[],
  { trust, at }: TrustScope,
): Ruling {
  const materials = identities.map(identityMaterial);
  const grants = trust.identities.filter(({ entry }) => materials.some(({ data }) => data === entry.data));
  const objection = objectionTo(grants, { ...signing, times: timesOf(signing, leaf), at });
  const grant = grants.find(({ limits }) => allowsRole(limits, 'issuer'));
  const [offered] = materials;
  const fingerprint = (objection?.grant ?? grant)?.entry.fingerprint ?? offered?.fingerprint;
  const signers = (signer: Signer): [Signer] => [{ ...signer, fingerprint, claimedName: offered?.name }];
  if (objection) return describeRejected(signing, objection, signers);
  if (grant) {
    const checks = [pass(signing.codes.trust, `You trust the signer, ${trustedName(grant.entry)}.`)];
    return { checks, signers: signers(signerOf(signing, 'trusted', grant.entry)), notChecked: [], grant };
  }
  const unknown = signerOf(signing, 'unknown');
  if (!offered)
    return {
      checks: [unverified(signing.codes.trust, 'Its certificate names no signer that could be trusted.')],
      signers: [unknown],
      notChecked: [],
    };
  const message = `It is signed as ${quote(offered.name)}, which you have not chosen to trust.`;
  const text =
    'Anyone can sign with Sigstore. If that is, to the letter, where you expect this file to come from, trust it.';
  return {
    checks: [unverified(signing.codes.trust, message, { text, action: 'trust-signer' })],
    signers: signers({ ...unknown, offer: toEntry(offered, offered.name) }),
    notChecked: [],
  };
}

/**
 * Returns the verified times or, if there are none, the certificate's `notBefore`. Evidence without a verified time
 * cannot pass anyway, and this way its report still shows who issued the certificate.
 */
function timesOf({ times }: ListedSigning, leaf: Certificate): Date[] {
  return times.length > 0 ? times : [leaf.notBefore];
}

/** `show` adapts the signer, so that the report shows the root or identity and not the signing key. */
function describeRejected(signing: ListedSigning, objection: Objection, show: (signer: Signer) => [Signer]): Ruling {
  const { checks, signers } = describeObjection(signing, objection);
  return { checks, signers: show(signers[0]), notChecked: [] };
}

function bestOf(matches: readonly ListingMatch[], { role }: ListedSigning): ListingMatch | undefined {
  const inRole = matches.filter(({ grant }) => allowsRole(grant.limits, role));
  return (
    matches.find(({ objection, chain }) => objection?.reason === 'revoked' || (chain && isRevoked(chain))) ??
    inRole.find(({ objection, chain }) => !objection && (!chain || isTrustedChain(chain))) ??
    inRole[0]
  );
}

function describeListed(signing: ListedSigning, { grant, listing, objection }: ListingMatch): Ruling {
  const asRoot = (signer: Signer): [Signer] => [
    { ...signer, fingerprint: (objection?.grant ?? grant).entry.fingerprint },
  ];
  if (objection) return describeRejected(signing, objection, asRoot);
  const message = `The ${NOUNS[signing.role]} ${quote(listing.name)} is listed for that time by a root that you trust, ${trustedName(grant.entry)}.`;
  return {
    checks: [pass(signing.codes.trust, message)],
    signers: asRoot(signerOf(signing, 'trusted', grant.entry)),
    notChecked: [],
    grant,
  };
}

/** Describes a service that no trusted root lists. The built-in root is offered only if it lists the service. */
function describeUnlisted({ role, codes }: ListedSigning, isPublic: boolean, { trust }: TrustScope): Ruling {
  const offer =
    isPublic && !trust.sigstoreRoots.some(({ entry }) => entry.data === SIGSTORE_ROOT.data) ? SIGSTORE_ROOT : undefined;
  const message = offer
    ? `Its ${NOUNS[role]} belongs to Sigstore’s public root, which you have not chosen to trust.`
    : `Its ${NOUNS[role]} is in no Sigstore root that you trust.`;
  return {
    checks: [unverified(codes.trust, message, offer ? TRUST_PUBLIC_ROOT : GET_ROOT)],
    signers: [{ role, standing: 'unknown', ...(offer && { offer, fingerprint: offer.fingerprint, name: offer.name }) }],
    notChecked: [],
  };
}
