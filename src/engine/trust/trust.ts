import { groupBy } from '../collections.ts';
import { type PublicKey, keyFromSpki, spkiOf } from '../crypto/public-key.ts';
import { fromBase64, toBase64 } from '../encoding/bytes.ts';
import { parseTime } from '../encoding/time.ts';
import type { Standing } from '../report/result.ts';
import type { TrustEntry, TrustKind, TrustRole } from './entry.ts';
import { subjectKeyOf } from './x509/subject-key.ts';

export interface TrustedKey {
  key: PublicKey;
  entry: TrustEntry;
}

/** How far the user trusts a signer, and the entry that says so. */
export type Judgement = { standing: 'unknown' } | { standing: Exclude<Standing, 'unknown'>; entry: TrustEntry };

/**
 * The user's choices, as formats consult them. The strictest word on a key stands, whether an entry holds it bare or in
 * a certificate: revoking one copy revokes all, and a copy without a period does not lift another's.
 */
export class Trust {
  readonly #entries: readonly TrustEntry[];
  readonly #keys: readonly TrustedKey[];
  /** The entries that are about the same thing, by `subjectOf`. */
  readonly #copies: Map<string, TrustEntry[]>;

  constructor(entries: readonly TrustEntry[]) {
    this.#entries = entries;
    this.#keys = this.entries('key').map((entry) => ({ entry, key: keyFromSpki(dataOf(entry)) }));
    this.#copies = groupBy(entries, subjectOf);
  }

  /** Revoked and lapsed entries are included, so that a report can say so: ask `judge` before relying on one. */
  entries(kind: TrustKind, role?: TrustRole): TrustEntry[] {
    return this.#entries.filter((entry) => entry.kind === kind && serves(entry, role));
  }

  /** The bare keys among `entries`. */
  keys(role: TrustRole): TrustedKey[] {
    return this.#keys.filter(({ entry }) => serves(entry, role));
  }

  /** Every entry that holds a key, bare or in a certificate, in any role. */
  holding(key: PublicKey): readonly TrustEntry[] {
    return this.#copies.get(spell(key)) ?? [];
  }

  /**
   * Judges a key for something that it signed at `signedAt`. A certificate vouches for an issuer only through a valid
   * chain, which is not judged here. A log's certificate merely carries its key, and counts. `now` is the evaluation
   * time, for formats whose evidence may honestly be undated.
   */
  judgeKey(key: PublicKey, role: TrustRole, signedAt: Date | undefined, now?: Date): Judgement {
    const copies = this.holding(key);
    const serving = copies.filter((copy) => serves(copy, role));
    const entry = serving.find(({ kind }) => kind === 'key') ?? (role === 'log' ? serving[0] : undefined);
    return objection(copies, role, signedAt, now) ?? (entry ? { standing: 'trusted', entry } : { standing: 'unknown' });
  }

  /** Judges one entry. Where the time of signing is unknown, it lies in no period. */
  judge(entry: TrustEntry, signedAt: Date | undefined, role: TrustRole): Judgement {
    return objection(this.#copies.get(subjectOf(entry)) ?? [], role, signedAt) ?? { standing: 'trusted', entry };
  }
}

export function dataOf(entry: TrustEntry): Uint8Array {
  return fromBase64(entry.data) ?? new Uint8Array();
}

/** The key that an entry holds, bare or in a certificate. */
export function keyOf(entry: TrustEntry): PublicKey | undefined {
  if (entry.kind === 'key') return keyFromSpki(dataOf(entry));
  return entry.kind === 'certificate' ? subjectKeyOf(dataOf(entry)) : undefined;
}

export function serves(entry: TrustEntry, role: TrustRole | undefined): boolean {
  return !role || !entry.role || entry.role === role;
}

/** What an entry is about: its key where it holds one, and otherwise its very data. */
function subjectOf(entry: TrustEntry): string {
  const key = keyOf(entry);
  return key ? spell(key) : entry.data;
}

function spell(key: PublicKey): string {
  return toBase64(spkiOf(key));
}

/** A revocation holds in every role, and a period in its own. Of several periods, one must cover the time. */
function objection(
  copies: readonly TrustEntry[],
  role: TrustRole | undefined,
  signedAt: Date | undefined,
  now?: Date,
): Judgement | undefined {
  const revoked = copies.find((copy) => copy.revoked);
  if (revoked) return { standing: 'revoked', entry: revoked };
  const limited = copies.filter((copy) => serves(copy, role) && (copy.validFrom ?? copy.validUntil));
  const timeFor = (copy: TrustEntry): Date | undefined => signedAt ?? (merelyExpires(copy) ? now : undefined);
  if (!limited[0] || limited.some((copy) => covers(copy, timeFor(copy)))) return undefined;
  return { standing: 'outside-period', entry: limited[0] };
}

/** The period is only the expiry that the key's owner published. Until that day, even undated evidence predates it. */
function merelyExpires({ validFrom, validUntil, attributes }: TrustEntry): boolean {
  return !validFrom && !!attributes?.did && validUntil === attributes.expires;
}

function covers({ validFrom, validUntil }: TrustEntry, time: Date | undefined): boolean {
  const at = time?.getTime() ?? NaN;
  const bound = (text: string): number => parseTime(text)?.getTime() ?? NaN;
  return (!validFrom || at >= bound(validFrom)) && (!validUntil || at <= bound(validUntil));
}
