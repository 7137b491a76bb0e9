// What a format tells the judge of a signature that has verified.
import type { Moment } from '../cose/claims.ts';
import { type PublicKey, sameKey } from '../crypto/public-key.ts';
import type { Scheme } from '../crypto/signature.ts';
import { earliest } from '../encoding/time.ts';
import type { CheckCode } from '../report/codes.ts';
import type { TrustRole } from '../report/trust-entry.ts';
import type { Vouched } from './judge.ts';
import type { Reason } from './rules.ts';
import type { Certificate } from './x509/certificate.ts';

export interface Signing {
  key: PublicKey;
  role: TrustRole;
  /** The code of the check that gives the judge's word. A format may have its own for some objections. */
  codes: { trust: CheckCode } & Partial<Record<Reason, CheckCode>>;
  /** The default is the only one that an Ed25519 key has. */
  scheme?: Scheme;
  /** A key that signed on the authority of `key`, such as a device or a log's node. */
  delegate?: PublicKey;
  /** A trusted root that vouches for `key`, in place of the user's own entry. */
  attestedBy?: Vouched;
  /** Only where the format knows X.509 can a certificate vouch for an issuer or a timestamp authority. */
  certificates?: SignerCertificates;
  claimedIssuers?: readonly (string | undefined)[];
  claimedTime?: Date | undefined;
  witnesses?: readonly Witness[];
  /** The evidence in one vendor's terms, where that vendor's limits bind it. */
  corsair?: CorsairUse;
  receiz?: { pulse: bigint | undefined };
}

export interface SignerCertificates {
  /** Those that may be the signer's own. */
  leaves: readonly Certificate[];
  /** In the signer's order. */
  chain: readonly Certificate[];
  bag: readonly Certificate[];
}

export interface CorsairUse {
  purpose: 'sign' | 'attest';
  source: string;
  /** Undefined where the holder withholds them. */
  frameworks: string[] | undefined;
}

/** A trusted log's or timestamp authority's word that it has seen the evidence. */
export interface Witness {
  by: Vouched;
  /** What the log calls itself. */
  log: string | undefined;
  time: Date | undefined;
}

/** A witness that is the signer counts for nothing. */
export function otherThan<T extends Witness>(signerKeys: readonly PublicKey[], witnesses: readonly T[]): T[] {
  return witnesses.filter(({ by }) => !by.keys.some((key) => signerKeys.some((own) => sameKey(own, key))));
}

/** The time at which periods of validity are judged: the earliest that a witness gives, else the evaluation time. */
export function momentOf(witnesses: readonly Witness[], at: Date): Moment {
  const witnessed = earliest(witnesses.map(({ time }) => time));
  return { at: witnessed ?? at, byLog: witnessed !== undefined };
}
