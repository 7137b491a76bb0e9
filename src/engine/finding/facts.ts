import type { PublicKey } from '../crypto/public-key.ts';
import type { Json, JsonObject } from '../encoding/json.ts';

/**
 * What a policy may ask about a piece of evidence. A format states only what a trusted signature covers, and leaves
 * out the rest: a rule that needs an absent fact does not pass.
 */
export interface Facts {
  issuer?: string;
  subject?: string;
  /** The common name of the signer's certificate. */
  commonName?: string;
  /** Of each trusted key that signed as an issuer, and of the certificate that vouches for it. */
  fingerprints?: string[];
  issuerKey?: PublicKey;
  /** The earliest of the signer's own claim and a verified log's time, since anyone can have old evidence logged anew. */
  issuedAt?: Date;
  /** One for each receipt that verified under a trusted log key. */
  receipts?: { log?: string; fingerprint: string }[];
  /** The signed content with its media type, parsed on demand. Undefined where it is not JSON. */
  payload?: { contentType?: string; json(): Promise<Json | undefined> };
  /** Facts that only one vendor's policy language asks for, by format name. */
  vendor?: Record<string, JsonObject>;
}
