import { type PublicKey, keyFromSpki, sameKey } from '../crypto/public-key.ts';
import { fromBase64 } from '../encoding/bytes.ts';
import { parseTime } from '../encoding/time.ts';
import type { Standing } from '../report/result.ts';
import type { TrustEntry, TrustKind, TrustRole } from './entry.ts';

export interface TrustedKey {
  key: PublicKey;
  entry: TrustEntry;
}

/** How far the user trusts a signer, and the entry that says so. */
export type Judgement = { standing: 'unknown' } | { standing: Exclude<Standing, 'unknown'>; entry: TrustEntry };

/** The user's choices, as formats consult them. */
export class Trust {
  readonly #entries: readonly TrustEntry[];
  readonly #keys: readonly TrustedKey[];

  constructor(entries: readonly TrustEntry[]) {
    this.#entries = entries;
    this.#keys = this.entries('key').map((entry) => ({ entry, key: keyFromSpki(dataOf(entry)) }));
  }

  /** Revoked and lapsed entries are included, so that a report can say so: ask `judge` before relying on one. */
  entries(kind: TrustKind, role?: TrustRole): TrustEntry[] {
    return this.#entries.filter((entry) => entry.kind === kind && serves(entry, role));
  }

  /** The bare keys among `entries`. */
  keys(role: TrustRole): TrustedKey[] {
    return this.#keys.filter(({ entry }) => serves(entry, role));
  }

  /** Judges a key for something that it signed at `signedAt`, under whichever entries hold it. */
  judgeKey(key: PublicKey, role: TrustRole, signedAt: Date | undefined): Judgement {
    const holders = this.#keys.filter((trusted) => sameKey(trusted.key, key)).map(({ entry }) => entry);
    const serving = holders.filter((entry) => entry.revoked === true || serves(entry, role));
    const judgements = serving.map((entry) => this.judge(entry, signedAt, role));
    return judgements.find(({ standing }) => standing === 'trusted') ?? judgements[0] ?? { standing: 'unknown' };
  }

  /**
   * Judges one entry. The strictest word on the same material stands: revoking one copy revokes all, and a copy
   * without a period does not lift another's. Where the time of signing is unknown, it lies in no period.
   */
  judge(entry: TrustEntry, signedAt: Date | undefined, role = entry.role): Judgement {
    const copies = this.#entries.filter(({ data }) => data === entry.data);
    const revoked = copies.find((copy) => copy.revoked);
    if (revoked) return { standing: 'revoked', entry: revoked };
    const limited = copies.filter((copy) => serves(copy, role) && (copy.validFrom ?? copy.validUntil));
    const [lapsed] = limited.some((copy) => covers(copy, signedAt)) ? [] : limited;
    return lapsed ? { standing: 'outside-period', entry: lapsed } : { standing: 'trusted', entry };
  }
}

export function dataOf(entry: TrustEntry): Uint8Array {
  return fromBase64(entry.data) ?? new Uint8Array();
}

export function serves(entry: TrustEntry, role: TrustRole | undefined): boolean {
  return !role || !entry.role || entry.role === role;
}

function covers({ validFrom, validUntil }: TrustEntry, time: Date | undefined): boolean {
  const at = time?.getTime() ?? NaN;
  const bound = (text: string): number => parseTime(text)?.getTime() ?? NaN;
  return (!validFrom || at >= bound(validFrom)) && (!validUntil || at <= bound(validUntil));
}
