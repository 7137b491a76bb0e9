import type { PublicKey } from '../crypto/public-key.ts';
import type { Json, JsonObject } from '../encoding/json.ts';
import { earliest } from '../encoding/time.ts';
import type { Vouched } from '../trust/judge.ts';
import { type Witness, otherThan } from '../trust/signing.ts';

/** What the evidence says, as far as a trusted signature covers it. A rule that needs an absent fact does not pass. */
export interface StatedFacts {
  issuer?: string;
  subject?: string;
  audience?: string[];
  issuedAt?: Date;
  /** The signed content with its media type, parsed on demand. Undefined where it is not JSON. */
  payload?: { contentType?: string; json(): Promise<Json | undefined> };
  /** Facts that only one vendor's policy language asks for, by format name. */
  vendor?: Record<string, JsonObject>;
}

/** What a policy may ask about a piece of evidence. */
export interface Facts extends StatedFacts {
  issuerKey?: PublicKey;
  /** The common name of the signer's certificate. */
  commonName?: string;
  /** Of each trusted key that signed as an issuer, and of whatever vouches for it. */
  fingerprints: string[];
  /** One for each receipt of a trusted log that is not the signer itself. */
  receipts: { log?: string; fingerprint: string }[];
}

export function factsOf(stated: StatedFacts, vouched: readonly Vouched[], witnesses: readonly Witness[]): Facts {
  const issuers = vouched.filter(({ role }) => role === 'issuer');
  const others = otherThan(
    issuers.flatMap(({ keys }) => keys),
    witnesses,
  );
  return {
    ...stated,
    issuerKey: issuers[0]?.keys[0],
    commonName: issuers[0]?.commonName,
    fingerprints: issuers.flatMap(({ fingerprints }) => fingerprints),
    // The earliest counts, since anyone can have old evidence logged again.
    issuedAt: earliest([stated.issuedAt, ...others.map(({ time }) => time)]),
    receipts: others
      .filter(({ by }) => by.role !== 'timestamps')
      .map(({ log, by }) => ({ log, fingerprint: by.fingerprints[0] ?? '' })),
  };
}
