// Trust entries: the form in which the user's trust is stored, exported, and offered by a report.
import type { JsonObject } from '../encoding/json.ts';

export const TRUST_KINDS = ['key', 'certificate', 'crl', 'log-root', 'sigstore-root', 'identity'] as const;
export type TrustKind = (typeof TRUST_KINDS)[number];

export const TRUST_ROLES = ['issuer', 'log', 'timestamps'] as const;
export type TrustRole = (typeof TRUST_ROLES)[number];

/** What a trust file says, before the user names or limits it. */
export interface TrustMaterial {
  kind: TrustKind;
  /**
   * In base64: a key's SPKI, the DER of a certificate or CRL, a log's root hash, or the JSON of a root or an identity.
   */
  data: string;
  /** What the user compares with the issuer: see `fingerprintOf` for a key; otherwise the SHA-256 of `data`. */
  fingerprint: string;
  /** For display, such as `Ed25519 key`. */
  description: string;
  /** The name by which evidence refers to the key. */
  kid?: string;
  /** Whatever else the file says about the key, such as a JWK's other members. `readLimits` parses the limits in it. */
  attributes?: JsonObject;
}

/** One thing that the user trusts, as plain data. This is what is stored and exported. */
export interface TrustEntry extends TrustMaterial {
  /** Equal for the same material under the same `kid`. */
  id: string;
  name: string;
  /** ISO 8601. It vouches only for evidence issued in this period, both ends included. */
  validFrom?: string;
  validUntil?: string;
  revoked?: boolean;
  /** Where set, it vouches in this role alone. */
  role?: TrustRole;
  /** Trusted for the built-in samples alone. Never stored. */
  sample?: boolean;
}
