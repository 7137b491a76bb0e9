// The judge decides whether a key is trusted, in a given role and at a given time. A format verifies a signature itself
// and then asks the judge, which applies every limit in `rules.ts`. No other code makes this decision.
import { unique } from '../collections.ts';
import { type PublicKey, fingerprintOf, sameKey } from '../crypto/public-key.ts';
import { toBase64 } from '../encoding/bytes.ts';
import { textAt } from '../encoding/json-path.ts';
import { formatTime, parseTime } from '../encoding/time.ts';
import { quote } from '../encoding/wording.ts';
import type { Check, Omission, Signer } from '../report/result.ts';
import type { TrustRole } from '../report/trust-entry.ts';
import { describeChain, describeUnreadCrl } from './chain-standing.ts';
import { type JudgedChain, bestChain, isRevoked, isTrustedChain } from './chain.ts';
import {
  type ListedSigning,
  type TrustScope,
  judgeIdentity,
  judgeListedAuthority,
  judgeListedLog,
} from './listed-standing.ts';
import type { Listings } from './listings.ts';
import type { Identity } from './readers/identity.ts';
import { type KeyUse, type Objection, objectionTo, periodRule, revocationRule } from './rules.ts';
import { type Signing, independentWitnesses, validationMoment } from './signing.ts';
import { STANDINGS, describeAttested, describeObjection, describeTrusted, describeUnknown } from './standing.ts';
import { type Trust, allowsRole } from './trust.ts';
import { type Certificate, certificatesOf, nameOf } from './x509/certificate.ts';
import { commonNameOf } from './x509/name.ts';

/**
 * Proof that something which the user trusts vouches for a signature. A finding needs one to be PARTIAL or VERIFIED.
 * Only the type is exported, so no other module can make one.
 */
class Vouched {
  readonly #fingerprints: readonly string[];
  readonly role: TrustRole;
  readonly name: string;
  /** The key that vouches, followed by any key that signed on its authority. */
  readonly keys: readonly PublicKey[];
  readonly commonName: string | undefined;

  constructor(parts: Pick<Vouched, 'role' | 'name' | 'keys'> & { commonName?: string }, above: readonly string[] = []) {
    ({ role: this.role, name: this.name, keys: this.keys, commonName: this.commonName } = parts);
    this.#fingerprints = [...parts.keys.map(fingerprintOf), ...above];
  }

  /** The fingerprints of `keys`, and of the certificates or the root that vouch for them. */
  get fingerprints(): readonly string[] {
    return this.#fingerprints;
  }

  /** A copy with only the keys that `other` also has, for evidence in two parts that must both be vouched for. */
  sharedWith(other: Vouched | undefined): Vouched {
    const keys = this.keys.filter((key) => other?.keys.some((each) => sameKey(each, key)));
    return new Vouched({ role: this.role, name: this.name, keys });
  }
}

export type { Vouched };

/** The judge's decision, as parts to merge into a finding. `vouched` has one item if the key is trusted, else none. */
export interface Judgement {
  vouched: Vouched[];
  signers: [Signer];
  checks: Check[];
  notChecked: Omission[];
  chain?: JudgedChain;
}

export interface ListedJudgement extends Judgement {
  /** The trusted roots that list the authority or the log. */
  roots: Listings[];
}

/** Makes the trust decisions for one check. Formats get it as `context.judge`. */
export class Judge {
  readonly #trust: Trust;
  readonly #at: Date;

  constructor(trust: Trust, at: Date) {
    this.#trust = trust;
    this.#at = at;
  }

  /** Decides whether the key of a signature is trusted. Call it only after the signature has verified. */
  async assessSigning(signing: Signing): Promise<Judgement> {
    return this.#completed(signing, await this.#standingOf(signing));
  }

  /** Decides whether `leaf` chains to an authority that a trusted Sigstore root lists, at each of `signing.times`. */
  async assessListedAuthority(signing: ListedSigning, leaf: Certificate): Promise<ListedJudgement> {
    const { grant, chain, roots, ...description } = await judgeListedAuthority(signing, leaf, this.#scope);
    const above = [...(chain?.path.map(({ fingerprint }) => fingerprint) ?? []), grant?.entry.fingerprint ?? ''];
    const vouched = grant ? [new Vouched({ role: signing.role, keys: [signing.key], name: nameOf(leaf) }, above)] : [];
    return { ...this.#completed(signing, { ...description, chain, vouched }), roots };
  }

  /**
   * Decides whether a timestamp authority is trusted, through a Sigstore root or through the user's certificates.
   * Either is enough, unless the other says that the authority is revoked.
   */
  async assessTimestampAuthority(signing: ListedSigning, leaf: Certificate, bag: Certificate[]): Promise<Judgement> {
    const listed = await this.assessListedAuthority(signing, leaf);
    const certificates = { leaves: [leaf], chain: [], bag };
    const own = await this.assessSigning({ ...signing, claimedTime: signing.times[0], certificates });
    const both = [listed, own];
    return (
      both.find(({ signers: [{ standing }] }) => standing === 'revoked') ??
      both.find(({ vouched }) => vouched.length > 0) ??
      ((listed.chain ?? listed.signers[0].offer) ? listed : own)
    );
  }

  /** Decides whether a trusted Sigstore root lists the key as that of a transparency log or a certificate log. */
  async assessListedLog(signing: ListedSigning, list: 'logs' | 'certificateLogs'): Promise<ListedJudgement> {
    const { grant, name, roots, ...description } = await judgeListedLog(signing, list, this.#scope);
    const vouched = grant ? [new Vouched({ role: 'log', keys: [signing.key], name }, [grant.entry.fingerprint])] : [];
    return { ...this.#completed(signing, { ...description, vouched }), roots };
  }

  /**
   * Decides whether the user trusts one of the identities in a Sigstore certificate, since anyone can get such a
   * certificate. If none is trusted, the first is offered. `certified` is the result of `assessListedAuthority`.
   */
  assessIdentity(
    signing: ListedSigning,
    leaf: Certificate,
    identities: readonly Identity[],
    certified: Vouched | undefined,
  ): Judgement {
    const { grant, ...description } = judgeIdentity(signing, leaf, identities, this.#scope);
    const vouched =
      grant && certified
        ? [
            new Vouched({ role: 'issuer', keys: [signing.key], name: grant.entry.name }, [
              grant.entry.fingerprint,
              ...certified.fingerprints,
            ]),
          ]
        : [];
    return this.#completed(signing, { ...description, vouched });
  }

  get #scope(): TrustScope {
    return { trust: this.#trust, at: this.#at, objectionToLink: (key, use) => this.#objectionToLink(key, use) };
  }

  async #objectionToLink(link: PublicKey, use: KeyUse): Promise<Objection | undefined> {
    return (await this.#revocationOf([link])) ?? periodRule(this.#trust.grantsForKey(link), use);
  }

  /** Adds the signer's `restsOn`, and a check for each unreadable revocation list that may be about the signer. */
  #completed(signing: Signing, judgement: Judgement): Judgement {
    const certificates = [...(judgement.chain?.path ?? []), ...certificatesOf(this.#trust.grantsForKey(signing.key))];
    const gaps = this.#trust.unreadCrlsFor(certificates).map(({ file, error }) => describeUnreadCrl(file.path, error));
    const [signer] = judgement.signers;
    const keys = [...judgement.vouched.flatMap((each) => each.keys), ...certificates.flatMap(({ key }) => key ?? [])];
    const restsOn = unique([
      ...judgement.vouched.flatMap(({ fingerprints }) => fingerprints),
      ...keys.flatMap((key) => [
        fingerprintOf(key),
        ...this.#trust.grantsForKey(key).map(({ entry }) => entry.fingerprint),
      ]),
    ]);
    return {
      ...judgement,
      signers: [judgement.vouched.length > 0 ? { ...signer, restsOn } : signer],
      checks: [...judgement.checks, ...gaps],
    };
  }

  async #standingOf(signing: Signing): Promise<Judgement> {
    const { key, role, delegate, attestedBy, certificates, claimedTime, witnesses = [] } = signing;
    const keys = delegate ? [key, delegate] : [key];
    // A timestamp authority is trusted to state the time, so its certificate is validated at the time that it states.
    const moment =
      role === 'timestamps' && claimedTime
        ? { at: claimedTime, isWitnessed: true }
        : validationMoment(independentWitnesses(keys, witnesses), this.#at);
    const times = [claimedTime, moment.isWitnessed ? moment.at : undefined].filter((time) => time !== undefined);
    const use = { ...signing, times, at: this.#at };

    const grants = this.#trust.grantsForKey(key);
    // A dropped key file gives no trust, but for an attested issuer the limits that it states still apply.
    const stated = attestedBy ? this.#trust.supplied.filter((held) => sameKey(held.key, key)) : [];
    const objection = (await this.#revocationOf(keys)) ?? objectionTo(grants, use) ?? objectionTo(stated, use);
    // A trusted certificate vouches for an issuer only through a valid chain. For a log, it counts as a bare key.
    const own =
      grants.find((held) => allowsRole(held, role) && !held.certificate) ??
      grants.find((held) => role === 'log' && allowsRole(held, role));

    const chain =
      certificates &&
      (await bestChain(certificates, signing.scheme, this.#trust.keysForRole(role), this.#trust, moment.at, (link) =>
        this.#objectionToLink(link, use),
      ));
    // The chain decides if something on it is revoked. Otherwise the user's entries for the key itself decide, except
    // that the chain is used if there is no objection and either the chain is trusted or the key itself is not.
    if (chain && (isRevoked(chain) || (!objection && (!own || isTrustedChain(chain))))) {
      return { ...describeChain(signing, chain, moment), vouched: vouchedThrough(chain, role, keys), chain };
    }
    if (objection) return { ...describeObjection(signing, objection), vouched: [], notChecked: [], chain };
    if (own) {
      const vouched = [new Vouched({ role, keys, name: own.name })];
      return { ...describeTrusted(signing, own.entry), vouched, notChecked: chain ? [CHAIN_UNUSED] : [], chain };
    }
    if (!attestedBy) return { ...describeUnknown(signing), vouched: [], notChecked: [] };
    const vouched = [new Vouched({ role, keys, name: attestedBy.name }, attestedBy.fingerprints)];
    return { ...describeAttested(signing, attestedBy.name), vouched, notChecked: [] };
  }

  /**
   * Decides whether a Merkle root that the user saved is trusted. It vouches like a log's key, and its limits are
   * judged at its own timestamp. Returns undefined if the user has not saved this root with this tree size. The size
   * must match because, with another size, an inner node or the root itself could pass as an entry.
   */
  assessSavedRoot(root: Uint8Array, size: number): Pick<Judgement, 'vouched' | 'signers'> | undefined {
    const grants = this.#trust.savedLogRoots.filter(({ entry }) => entry.data === toBase64(root));
    const saved = grants.filter(({ entry }) => allowsRole(entry, 'log') && entry.attributes?.logSize === size);
    if (!saved[0]) return undefined;
    const { name, fingerprint } = saved[0].entry;
    const times = saved.flatMap(({ entry }) => parseTime(textAt(entry.attributes, 'timestamp') ?? '') ?? []);
    const objection = objectionTo(grants, { role: 'log', times, at: this.#at });
    return {
      vouched: objection ? [] : [new Vouched({ role: 'log', name, keys: [] }, [fingerprint])],
      signers: [
        {
          role: 'log',
          name,
          fingerprint,
          ...(objection ? { standing: STANDINGS[objection.reason] } : { standing: 'trusted', restsOn: [fingerprint] }),
        },
      ],
    };
  }

  /**
   * Finds a revocation of one of the keys: by the user, or by a revocation list on a trusted certificate for the key.
   */
  async #revocationOf(keys: readonly PublicKey[]): Promise<Objection | undefined> {
    const grants = keys.flatMap((key) => this.#trust.grantsForKey(key));
    const byUser = revocationRule(grants);
    if (byUser || this.#trust.crls.length === 0) return byUser;
    for (const grant of grants) {
      const listed = grant.certificate && (await this.#trust.revocationOf(grant.certificate, this.#at));
      if (listed?.status !== 'revoked') continue;
      const clause = `is signed by ${quote(grant.name)}, whose certificate was revoked on ${formatTime(listed.since)}`;
      return { reason: 'revoked', grant, clause };
    }
    return undefined;
  }
}

const CHAIN_UNUSED: Omission = {
  code: 'x509.chain',
  message: 'You trust the key itself, so its certificate’s names and dates were not relied on.',
};

function vouchedThrough(chain: JudgedChain, role: TrustRole, keys: readonly PublicKey[]): Vouched[] {
  const [leaf] = chain.path;
  if (!leaf || !isTrustedChain(chain)) return [];
  const parts = { role, keys, name: nameOf(leaf), commonName: commonNameOf(leaf.subject) };
  return [
    new Vouched(
      parts,
      chain.path.map(({ fingerprint }) => fingerprint),
    ),
  ];
}
