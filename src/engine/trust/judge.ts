// The one place that says whether a key vouches, in a role and at a time.
import { unique } from '../collections.ts';
import { type PublicKey, fingerprintOf, sameKey } from '../crypto/public-key.ts';
import { toBase64 } from '../encoding/bytes.ts';
import { textAt } from '../encoding/json-path.ts';
import { formatTime, parseTime } from '../encoding/time.ts';
import { quote } from '../encoding/wording.ts';
import type { Check, Omission, Signer } from '../report/result.ts';
import type { TrustRole } from '../report/trust-entry.ts';
import { describeChain, describeUnreadCrl } from './chain-standing.ts';
import { type JudgedChain, bestChain, isRevoked, isSound } from './chain.ts';
import {
  type ListedSigning,
  type TrustScope,
  judgeIdentity,
  judgeListedAuthority,
  judgeListedLog,
} from './listed-standing.ts';
import type { Listings } from './listings.ts';
import type { Identity } from './readers/identity.ts';
import { type Objection, type Use, objectionTo, period, revocation } from './rules.ts';
import { type Signing, momentOf, otherThan } from './signing.ts';
import { STANDINGS, describeAttested, describeObjection, describeTrusted, describeUnknown } from './standing.ts';
import { type Trust, serves } from './trust.ts';
import { type Certificate, certificatesOf, nameOf } from './x509/certificate.ts';
import { commonNameOf } from './x509/name.ts';

/** The judge's word that something the user trusts vouches. No other module can make one. */
class Vouched {
  readonly #fingerprints: readonly string[];
  readonly role: TrustRole;
  readonly name: string;
  /** The key that vouches, and then any that signed on its authority. */
  readonly keys: readonly PublicKey[];
  readonly commonName: string | undefined;

  constructor(parts: Pick<Vouched, 'role' | 'name' | 'keys'> & { commonName?: string }, above: readonly string[] = []) {
    ({ role: this.role, name: this.name, keys: this.keys, commonName: this.commonName } = parts);
    this.#fingerprints = [...parts.keys.map(fingerprintOf), ...above];
  }

  /** Of its keys, and of the certificates or the root that vouch for them. */
  get fingerprints(): readonly string[] {
    return this.#fingerprints;
  }

  /** For evidence in two parts: only what vouches for both. */
  sharedWith(other: Vouched | undefined): Vouched {
    const keys = this.keys.filter((key) => other?.keys.some((each) => sameKey(each, key)));
    return new Vouched({ role: this.role, name: this.name, keys });
  }
}

export type { Vouched };

/** The judge's share of a finding. `vouched` holds one, or none. */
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

export class Judge {
  readonly #trust: Trust;
  readonly #at: Date;

  constructor(trust: Trust, at: Date) {
    this.#trust = trust;
    this.#at = at;
  }

  async signing(signing: Signing): Promise<Judgement> {
    return this.#completed(signing, await this.#standingOf(signing));
  }

  /** A certificate of an authority that a Sigstore root lists. It must hold at every one of the verified `times`. */
  async listedAuthority(signing: ListedSigning, leaf: Certificate): Promise<ListedJudgement> {
    const { grant, chain, roots, ...words } = await judgeListedAuthority(signing, leaf, this.#scope);
    const above = [...(chain?.path.map(({ fingerprint }) => fingerprint) ?? []), grant?.entry.fingerprint ?? ''];
    const vouched = grant ? [new Vouched({ role: signing.role, keys: [signing.key], name: nameOf(leaf) }, above)] : [];
    return { ...this.#completed(signing, { ...words, chain, vouched }), roots };
  }

  /** The key of a log that a Sigstore root lists, for entries or for certificates. */
  async listedLog(signing: ListedSigning, list: 'logs' | 'certificateLogs'): Promise<ListedJudgement> {
    const { grant, name, roots, ...words } = await judgeListedLog(signing, list, this.#scope);
    const vouched = grant ? [new Vouched({ role: 'log', keys: [signing.key], name }, [grant.entry.fingerprint])] : [];
    return { ...this.#completed(signing, { ...words, vouched }), roots };
  }

  /** Anyone can get a Sigstore certificate, so the user must trust one of the identities in it. The first is offered. */
  identity(signing: ListedSigning, identities: readonly Identity[], certified: Vouched | undefined): Judgement {
    const { grant, ...words } = judgeIdentity(signing, identities, this.#scope);
    const vouched =
      grant && certified
        ? [
            new Vouched({ role: 'issuer', keys: [signing.key], name: grant.entry.name }, [
              grant.entry.fingerprint,
              ...certified.fingerprints,
            ]),
          ]
        : [];
    return this.#completed(signing, { ...words, vouched });
  }

  get #scope(): TrustScope {
    return { trust: this.#trust, at: this.#at, objectionToLink: (key, use) => this.#objectionToLink(key, use) };
  }

  async #objectionToLink(link: PublicKey, use: Use): Promise<Objection | undefined> {
    return (await this.#revocationOf([link])) ?? period(this.#trust.holding(link), use);
  }

  #completed(signing: Signing, judgement: Judgement): Judgement {
    const certificates = [...(judgement.chain?.path ?? []), ...certificatesOf(this.#trust.holding(signing.key))];
    const gaps = this.#trust.unreadCrlsFor(certificates).map(({ file, error }) => describeUnreadCrl(file.path, error));
    const [signer] = judgement.signers;
    const keys = [...judgement.vouched.flatMap((each) => each.keys), ...certificates.flatMap(({ key }) => key ?? [])];
    const restsOn = unique([
      ...judgement.vouched.flatMap(({ fingerprints }) => fingerprints),
      ...keys.flatMap((key) => [fingerprintOf(key), ...this.#trust.holding(key).map(({ entry }) => entry.fingerprint)]),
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
    // A timestamp authority is trusted for its word on the time, so its own certificate is judged at that time.
    const moment =
      role === 'timestamps' && claimedTime
        ? { at: claimedTime, byLog: true }
        : momentOf(otherThan(keys, witnesses), this.#at);
    const times = [claimedTime, moment.byLog ? moment.at : undefined].filter((time) => time !== undefined);
    const use = { ...signing, times, at: this.#at };

    const grants = this.#trust.holding(key);
    // What an attested issuer says of its own key gives no trust, but its limits hold.
    const stated = attestedBy ? this.#trust.supplied.filter((held) => sameKey(held.key, key)) : [];
    const objection = (await this.#revocationOf(keys)) ?? objectionTo(grants, use) ?? objectionTo(stated, use);
    // A certificate vouches for an issuer only through a valid chain. A log's merely carries its key.
    const own =
      grants.find((held) => serves(held, role) && !held.certificate) ??
      grants.find((held) => role === 'log' && serves(held, role));

    const chain =
      certificates &&
      (await bestChain(certificates, signing.scheme, this.#trust.serving(role), this.#trust, moment.at, (link) =>
        this.#objectionToLink(link, use),
      ));
    // The user's word on the key itself stands, unless a sound chain says more or something on the chain is revoked.
    if (chain && (isRevoked(chain) || (!objection && (!own || isSound(chain))))) {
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
   * A saved root vouches as a log's key does, and is dated by its own time. Undefined for one that the user has not
   * saved. The size must agree too: under another, an inner node or the root itself could pose as an entry.
   */
  savedRoot(root: Uint8Array, size: number): Pick<Judgement, 'vouched' | 'signers'> | undefined {
    const grants = this.#trust.roots.filter(({ entry }) => entry.data === toBase64(root));
    const saved = grants.filter(({ entry }) => serves(entry, 'log') && entry.attributes?.logSize === size);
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

  /** The user's own, or a list's on a trusted certificate for one of these keys. */
  async #revocationOf(keys: readonly PublicKey[]): Promise<Objection | undefined> {
    const grants = keys.flatMap((key) => this.#trust.holding(key));
    const byUser = revocation(grants);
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
  if (!leaf || !isSound(chain)) return [];
  const parts = { role, keys, name: nameOf(leaf), commonName: commonNameOf(leaf.subject) };
  return [
    new Vouched(
      parts,
      chain.path.map(({ fingerprint }) => fingerprint),
    ),
  ];
}
