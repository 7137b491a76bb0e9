import { groupBy } from '../../collections.ts';
import { sha256Hex } from '../../crypto/hash.ts';
import { type PublicKey, spkiOf } from '../../crypto/public-key.ts';
import { writePem } from '../../encoding/pem.ts';
import type { TrustEntry, TrustRole } from '../../trust/entry.ts';
import type { Judgement, Trust, TrustedKey } from '../../trust/trust.ts';
import { didOf } from './did.ts';
import { type Signed, signedBy } from './signed.ts';

/** The Ed25519 keys of a trust store, by the names that Corsair gives them. */
export class Keyring {
  readonly trust: Trust;
  readonly all: readonly TrustedKey[];
  /** Keys whose id ties them to no DID. They are tried whatever key a token names. */
  readonly bare: readonly TrustedKey[];
  readonly #role: TrustRole;
  readonly #byKid: Map<string | undefined, TrustedKey[]>;
  readonly #byDid: Map<string | undefined, TrustedKey[]>;
  readonly #byFragment: Map<string, TrustedKey[]>;
  readonly #byData: Map<string, TrustedKey[]>;

  constructor(trust: Trust, role: TrustRole) {
    this.trust = trust;
    this.#role = role;
    this.all = trust.keys(role).filter(({ key }) => key.type === 'Ed25519');
    this.bare = this.all.filter(({ entry }) => didsOf(entry).length === 0);
    this.#byKid = groupBy(this.all, ({ entry }) => entry.kid);
    this.#byDid = groupBy(this.all, ({ entry }) => didOf(entry.kid));
    this.#byFragment = groupBy(this.bare, ({ key }) => fragmentOf(key));
    this.#byData = groupBy(this.all, ({ entry }) => entry.data);
  }

  /** The keys that a `kid` names. A signature that fails under these is known to be wrong. */
  named(kid: string | undefined): TrustedKey[] {
    if (!kid) return [];
    return [...(this.#byKid.get(kid) ?? []), ...(this.#byFragment.get(kid.slice(kid.indexOf('#'))) ?? [])];
  }

  of(did: string | undefined): TrustedKey[] {
    return did === undefined ? [] : (this.#byDid.get(did) ?? []);
  }

  /** In this ring's role, so that a period which the user set for the other role neither lifts nor adds a limit. */
  judge(entry: TrustEntry, signedAt: Date | undefined): Judgement {
    return this.trust.judge(entry, signedAt, this.#role);
  }

  /** Every entry that holds the same key. */
  copiesOf({ data }: TrustEntry): TrustEntry[] {
    return this.#byData.get(data)?.map(({ entry }) => entry) ?? [];
  }
}

/** The DIDs for which an entry speaks: that in its key's id, and that of the document which listed it. */
export function didsOf({ kid, attributes }: TrustEntry): string[] {
  return [didOf(kid), attributes?.did].filter((did) => typeof did === 'string');
}

/** The first key of the first list under which the signature verifies. */
export async function findSigner(signed: Signed, ...lists: (readonly TrustedKey[])[]): Promise<TrustedKey | undefined> {
  for (const list of lists) for (const candidate of list) if (await signedBy(candidate.key, signed)) return candidate;
  return undefined;
}

/** Corsair ends a key's id with the start of the hash of its PEM text. */
function fragmentOf(key: PublicKey): string {
  return `#key-${sha256Hex(writePem('PUBLIC KEY', spkiOf(key))).slice(0, 16)}`;
}
