// The input to the judge, and helpers for witnesses.
import type { Moment } from '../cose/claims.ts';
import { type PublicKey, sameKey } from '../crypto/public-key.ts';
import type { Scheme } from '../crypto/signature.ts';
import { earliest } from '../encoding/time.ts';
import type { CheckCode } from '../report/codes.ts';
import type { TrustRole } from '../report/trust-entry.ts';
import type { Vouched } from './judge.ts';
import type { Reason } from './rules.ts';
import type { Certificate } from './x509/certificate.ts';

/** What a format tells the judge about a signature that has verified. */
export interface Signing {
  key: PublicKey;
  role: TrustRole;
  /**
   * `trust` is the code of the check that reports the judge's decision. The others override it for one kind of
   * objection.
   */
  codes: { trust: CheckCode } & Partial<Record<Reason, CheckCode>>;
  /** The signature algorithm. The default is Ed25519. */
  scheme?: Scheme;
  /** A key that signed on the authority of `key`, such as a device or a log's node. */
  delegate?: PublicKey;
  /** A trusted root that vouches for `key`, in place of the user's own entry. */
  attestedBy?: Vouched;
  /** The signer's X.509 certificates. Without this, no certificate can vouch for an issuer or a timestamp authority. */
  certificates?: SignerCertificates;
  /** The names that the evidence gives its issuer, which are compared with the key's DID. */
  claimedIssuers?: readonly (string | undefined)[];
  /** When the evidence says that it was signed. */
  claimedTime?: Date | undefined;
  witnesses?: readonly Witness[];
  /** Set these only for that vendor's evidence. They turn on the vendor's own limits. */
  corsair?: CorsairUse;
  receiz?: { pulse: bigint | undefined };
}

export interface SignerCertificates {
  /** The certificates that may be the signer's own. */
  leaves: readonly Certificate[];
  /** The chain, in the order in which the signer gave it. */
  chain: readonly Certificate[];
  /** Further certificates, in no order, that may help to build a path. */
  bag: readonly Certificate[];
}

export interface CorsairUse {
  purpose: 'sign' | 'attest';
  source: string;
  /** Undefined if the holder has not disclosed the frameworks. */
  frameworks: string[] | undefined;
}

/** A verified statement by a trusted log or timestamp authority that it has seen the evidence. */
export interface Witness {
  by: Vouched;
  /** What the log calls itself. */
  log: string | undefined;
  time: Date | undefined;
}

/** Drops the witnesses that share a key with the signer, since a signer cannot witness its own evidence. */
export function independentWitnesses<T extends Witness>(
  signerKeys: readonly PublicKey[],
  witnesses: readonly T[],
): T[] {
  return witnesses.filter(({ by }) => !by.keys.some((key) => signerKeys.some((own) => sameKey(own, key))));
}

/** The time at which periods of validity are judged: the earliest that a witness gives, else the evaluation time. */
export function validationMoment(witnesses: readonly Witness[], at: Date): Moment {
  const witnessed = earliest(witnesses.map(({ time }) => time));
  return { at: witnessed ?? at, isWitnessed: witnessed !== undefined };
}
