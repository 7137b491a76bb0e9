// The facts about a piece of evidence that policy rules can test.
import type { PublicKey } from '../crypto/public-key.ts';
import type { Json, JsonObject } from '../encoding/json.ts';
import { earliest } from '../encoding/time.ts';
import type { Vouched } from '../trust/judge.ts';
import { type Witness, independentWitnesses } from '../trust/signing.ts';

/** What the evidence states under a trusted signature. A policy rule that needs an absent fact does not pass. */
export interface StatedFacts {
  issuer?: string;
  subject?: string;
  audience?: string[];
  issuedAt?: Date;
  /** The signed content and its media type. `json` parses on demand, and gives undefined if the content is not JSON. */
  payload?: { contentType?: string; json(): Promise<Json | undefined> };
  /** Facts that only one vendor's policy language asks for, by format name. */
  vendor?: Record<string, JsonObject>;
}

/** What a policy may ask about a piece of evidence. */
export interface Facts extends StatedFacts {
  issuerKey?: PublicKey;
  /** The common name of the signer's certificate. */
  commonName?: string;
  /** The fingerprints of each trusted key that signed as an issuer, and of whatever vouches for that key. */
  fingerprints: string[];
  /** One for each receipt of a trusted log that is not the signer itself. */
  receipts: { log?: string; fingerprint: string }[];
}

/** Combines the facts that a format stated with those that follow from the trusted signers and witnesses. */
export function factsOf(stated: StatedFacts, vouched: readonly Vouched[], witnesses: readonly Witness[]): Facts {
  const issuers = vouched.filter(({ role }) => role === 'issuer');
  const others = independentWitnesses(
    issuers.flatMap(({ keys }) => keys),
    witnesses,
  );
  return {
    ...stated,
    issuerKey: issuers[0]?.keys[0],
    commonName: issuers[0]?.commonName,
    fingerprints: issuers.flatMap(({ fingerprints }) => fingerprints),
    // Use the earliest time, so that logging old evidence again cannot make it look recent.
    issuedAt: earliest([stated.issuedAt, ...others.map(({ time }) => time)]),
    receipts: others
      .filter(({ by }) => by.role !== 'timestamps')
      .map(({ log, by }) => ({ log, fingerprint: by.fingerprints[0] ?? '' })),
  };
}
